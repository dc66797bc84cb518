package tables

import (
	"bytes"
	"errors"
	"fmt"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/japanese"
	"golang.org/x/text/encoding/korean"
	"golang.org/x/text/encoding/simplifiedchinese"
	"golang.org/x/text/encoding/traditionalchinese"
)

// A codePage can tell how much of a sample is like the text that people write in it.
type codePage struct {
	name     string
	encoding encoding.Encoding
	weigh    func(raw []byte, text string) (usual, all int)
}

var codePages = []codePage{
	// The Hangul and the signs of KS X 1001.
	{"cp949", korean.EUCKR, pairs(func(lead, trail byte) bool {
		return trail >= 0xa1 && (within(lead, 0xb0, 0xc8) || within(lead, 0xa1, 0xa3))
	})},
	// Signs, and the characters in frequent use.
	{"big5", traditionalchinese.Big5, pairs(func(lead, _ byte) bool { return within(lead, 0xa1, 0xc6) })},
	// Signs, and the first level of GB 2312.
	{"gbk", simplifiedchinese.GBK, pairs(func(lead, trail byte) bool {
		return trail >= 0xa1 && (within(lead, 0xb0, 0xd7) || within(lead, 0xa1, 0xa3))
	})},
	// Signs, kana and the first level of kanji.
	{"shift-jis", japanese.ShiftJIS, pairs(func(lead, _ byte) bool { return within(lead, 0x81, 0x83) || within(lead, 0x87, 0x98) })},
	{"windows-1251", charmap.Windows1251, words(isRussian)},
	{"windows-1252", charmap.Windows1252, words(isWestern)},
}

// ErrCodePage is wrapped by the error for a file whose code page has to be named.
var ErrCodePage = errors.New("the file is not UTF-8, and its code page is in doubt")

// guessCodePage answers only when a wanted column's name, or the look of the text, leaves one page.
func guessCodePage(sample []byte, names []string) (charset, error) {
	var plausible []charset
	var readings []string
	for _, page := range codePages {
		decoded, _ := page.encoding.NewDecoder().Bytes(sample) // a decoder replaces what it cannot read
		text, set := string(decoded), charset{name: page.name, encoding: page.encoding}
		if holdsName(Key(text), names) {
			return set, nil
		}
		if strings.ContainsRune(strings.TrimSuffix(text, "\ufffd"), utf8.RuneError) {
			continue
		}
		readings = append(readings, fmt.Sprintf("--encoding %s reads %q", page.name, firstWord(text)))
		usual, all := page.weigh(sample, text)
		if usual*10 < all*9 {
			continue
		}
		set.guessed = true
		// Korean is also plausible Chinese, but half of Chinese characters lie outside the Hangul.
		if page.name == "cp949" && all >= 16 {
			return set, nil
		}
		plausible = append(plausible, set)
	}
	switch {
	case len(plausible) == 1:
		return plausible[0], nil
	case len(readings) == 0:
		return charset{}, fmt.Errorf("%w; name it with --encoding", ErrCodePage)
	}
	return charset{}, fmt.Errorf("%w: %s", ErrCodePage, strings.Join(readings, ", "))
}

func holdsName(key string, names []string) bool {
	return slices.ContainsFunc(names, func(name string) bool {
		name = Key(name)
		return strings.ContainsFunc(name, isWide) && utf8.RuneCountInString(name) > 1 && strings.Contains(key, name)
	})
}

func firstWord(text string) string {
	for word := range strings.FieldsFuncSeq(text, func(r rune) bool { return !isWide(r) && !unicode.IsLetter(r) }) {
		if strings.ContainsFunc(word, isWide) {
			return fmt.Sprintf("%.12s", word)
		}
	}
	return ""
}

func pairs(isUsual func(lead, trail byte) bool) func([]byte, string) (int, int) {
	return func(raw []byte, _ string) (usual, all int) {
		different := map[[2]byte]bool{}
		for i := 0; i+1 < len(raw); i++ {
			if raw[i] >= utf8.RuneSelf {
				different[[2]byte(raw[i:])] = true
				i++
			}
		}
		for pair := range different {
			if isUsual(pair[0], pair[1]) {
				usual++
			}
		}
		return usual, len(different)
	}
}

// Signs that both Windows pages share, and that stand between words.
const sharedSigns = "\u00a0«»–—‘’“”„…№€£§©®™°"

func words(isUsual func(word []rune) bool) func([]byte, string) (int, int) {
	return func(_ []byte, text string) (usual, all int) {
		apart := func(r rune) bool { return !isWide(r) && !unicode.IsLetter(r) || strings.ContainsRune(sharedSigns, r) }
		for word := range bytes.FieldsFuncSeq([]byte(text), apart) {
			if bytes.ContainsFunc(word, isWide) {
				all++
				if isUsual(bytes.Runes(word)) {
					usual++
				}
			}
		}
		return usual, all
	}
}

func isRussian(word []rune) bool {
	return !slices.ContainsFunc(word, func(r rune) bool { return (r < 'А' || r > 'я') && r != 'Ё' && r != 'ё' })
}

// isWestern wants letters of which at least half have no accent, or the one letter of "à" or "é".
func isWestern(word []rune) bool {
	accented := 0
	for i, r := range word {
		if !unicode.IsLetter(r) || r == 'ƒ' || isWide(r) && i > 0 && unicode.IsUpper(r) && unicode.IsLower(word[i-1]) {
			return false
		}
		if isWide(r) {
			accented++
		}
	}
	return 2*accented <= len(word)+1
}

func isWide(r rune) bool { return r >= utf8.RuneSelf }

func within(b, low, high byte) bool { return b >= low && b <= high }
