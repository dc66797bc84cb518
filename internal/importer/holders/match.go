package holders

import (
	"fmt"
	"html"
	"regexp"
	"strings"
	"unicode"
	"unicode/utf8"

	"golang.org/x/text/unicode/norm"
)

// A folded name has only small letters and digits, with the places at which its words began and ended.
type folded struct {
	text   string
	breaks []bool // for each byte of text, and for its end
}

// Registers write katakana with or without small letters and long vowels, and some firms keep old forms of kanji.
var variants = strings.NewReplacer(
	"ァ", "ア", "ィ", "イ", "ゥ", "ウ", "ェ", "エ", "ォ", "オ", "ッ", "ツ", "ャ", "ヤ", "ュ", "ユ", "ョ", "ヨ", "ヴ", "ブ", "ー", "",
	"證", "証", "&", " and ", "(株)", "株式会社", "(有)", "有限会社", "(同)", "合同会社", "(相)", "相互会社",
	"(財)", "財団法人", "(公財)", "公益財団法人", "(一財)", "一般財団法人",
)

func fold(name string) folded {
	var text []byte
	var breaks []bool
	inWord := false
	for _, r := range variants.Replace(norm.NFKC.String(name)) {
		if !unicode.IsLetter(r) && !unicode.IsDigit(r) && !unicode.IsMark(r) {
			inWord = false
			continue
		}
		// Only scripts with letter case put spaces between words. In the others, a word may begin anywhere.
		r = unicode.ToLower(r)
		cased := unicode.IsLower(r)
		text = utf8.AppendRune(text, r)
		breaks = append(breaks, !inWord || !cased)
		breaks = append(breaks, make([]bool, len(text)-len(breaks))...)
		inWord = cased
	}
	return folded{string(text), append(breaks, true)}
}

// remarks matches a footnote's mark, and the standing proxy that follows a foreign holder's name in a Japanese report.
// The proxy is a bank or broker that only acts for the holder.
var remarks = regexp.MustCompile(`(?is)(常\s*任\s*代\s*理|\(\s*常代|standing\s*proxy).*|\(\s*注[\s\d,、]*\)[\s\d,、.]*|[※*]\s*\w?\b`)

func withoutRemarks(name string) string {
	name = html.UnescapeString(norm.NFKC.String(name))
	if bare := remarks.ReplaceAllString(name, " "); strings.ContainsFunc(bare, unicode.IsLetter) {
		return bare
	}
	return name
}

// A pattern is phrases that must come in order.
type pattern struct {
	phrases        []string
	atStart, atEnd bool
}

// longPhrase is the length from which a phrase is too long to stand inside other words by chance.
const longPhrase = 8

func parsePatterns(texts []string) ([]pattern, error) {
	patterns := make([]pattern, len(texts))
	for i, text := range texts {
		p := &patterns[i]
		p.atStart = strings.HasPrefix(text, "^")
		p.atEnd = strings.HasSuffix(text, "$")
		for part := range strings.SplitSeq(text, "*") {
			phrase := fold(part).text
			if phrase == "" {
				return nil, fmt.Errorf("%.40q lacks a phrase; a phrase matches anywhere in a name, so write * only between two", text)
			}
			p.phrases = append(p.phrases, phrase)
		}
	}
	return patterns, nil
}

func (f folded) matchesAny(patterns []pattern) bool {
	for i := range patterns {
		if f.matches(&patterns[i]) {
			return true
		}
	}
	return false
}

func (f folded) matches(p *pattern) bool {
	from := 0
	for i, phrase := range p.phrases {
		if p.atEnd && i == len(p.phrases)-1 {
			from = max(from, len(f.text)-len(phrase))
		}
		at := f.find(phrase, from)
		if at < 0 || (p.atStart && i == 0 && at > 0) {
			return false
		}
		from = at + len(phrase)
	}
	return true
}

// find returns the first place of a phrase from an offset on, or -1. A short phrase must be whole words.
func (f folded) find(phrase string, from int) int {
	for {
		i := strings.Index(f.text[from:], phrase)
		if i < 0 {
			return -1
		}
		at := from + i
		if (f.breaks[at] && f.breaks[at+len(phrase)]) || utf8.RuneCountInString(phrase) >= longPhrase {
			return at
		}
		from = at + 1
	}
}

// legalForms spells each form one way. The forms must agree, because a parent often differs from its listed subsidiary
// in nothing else. Every listed Japanese company is a 株式会社, so that form says nothing.
var legalForms = strings.NewReplacer(
	"publiclimitedcompany", "plc", "limited", "ltd", "corporation", "corp", "incorporated", "inc", "company", "co", "株式会社", "",
)

func isIssuer(holder folded, issuer string) bool {
	own := legalForms.Replace(fold(issuer).text)
	return own != "" && own == legalForms.Replace(holder.text)
}
