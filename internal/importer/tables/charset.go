package tables

import (
	"bufio"
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"io"
	"regexp"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/htmlindex"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"
)

const sampleBytes = 64 << 10

type charset struct {
	name     string
	encoding encoding.Encoding
	guessed  bool
}

// reader decodes the file from its start. Bytes that are not of the encoding become U+FFFD.
func (c charset) reader(file *io.SectionReader) io.Reader {
	return c.encoding.NewDecoder().Reader(io.NewSectionReader(file, 0, file.Size()))
}

var (
	plainUTF8 = charset{name: "utf-8", encoding: unicode.UTF8BOM}
	utf16LE   = charset{name: "utf-16le", encoding: unicode.UTF16(unicode.LittleEndian, unicode.UseBOM)}
	utf16BE   = charset{name: "utf-16be", encoding: unicode.UTF16(unicode.BigEndian, unicode.UseBOM)}
)

var marks = []struct {
	bytes string
	charset
}{
	{"\xef\xbb\xbf", plainUTF8},
	{"\xff\xfe\x00\x00", charset{name: "utf-32le", encoding: utf32.UTF32(utf32.LittleEndian, utf32.UseBOM)}},
	{"\xff\xfe", utf16LE},
	{"\xfe\xff", utf16BE},
}

// windowsNames are names in common use that the WHATWG Encoding Standard lacks, by Key.
var windowsNames = map[string]string{
	"cp949": "euc-kr", "ms949": "euc-kr", "uhc": "euc-kr", "euckr": "euc-kr", "cp950": "big5", "ms950": "big5",
	"cp932": "shift_jis", "shiftjis": "shift_jis", "cp936": "gbk", "utf8sig": "utf-8", "utf16": "utf-16le",
	"utf16le": "utf-16le", "utf16be": "utf-16be", "win1251": "cp1251", "win1252": "cp1252",
	"windows1251": "cp1251", "windows1252": "cp1252", "latin1": "latin1",
}

// CheckEncoding returns an error unless name is that of an encoding.
func CheckEncoding(name string) error {
	_, err := namedCharset(name)
	return err
}

func namedCharset(name string) (charset, error) {
	found, err := htmlindex.Get(cmp.Or(windowsNames[Key(name)], name))
	if err != nil {
		return charset{}, fmt.Errorf("%.40q is not an encoding; write one such as utf-8, big5, cp949, shift-jis, windows-1251 or windows-1252", name)
	}
	return charset{name: strings.ToLower(name), encoding: found}, nil
}

var declaredCharset = regexp.MustCompile(`(?i)<(?:meta[^>]+charset|\?xml[^>]+encoding)\s*=\s*["']?([\w-]+)`)

// chooseCharset trusts, in order: a byte-order mark, plain evidence of UTF-8, the user, the file's own word.
func chooseCharset(file *io.SectionReader, head []byte, options Options) (charset, error) {
	for _, mark := range marks {
		if bytes.HasPrefix(head, []byte(mark.bytes)) {
			return mark.charset, nil
		}
	}
	if set, found := unmarkedUTF16(head); found {
		return set, nil
	}
	census, err := takeCensus(file)
	const beyondChance = 4 // sequences of UTF-8, which a code page does not form by accident
	switch {
	case err != nil:
		return charset{}, err
	case options.Encoding != "" && (census.invalid > 0 || census.valid < beyondChance):
		return namedCharset(options.Encoding)
	case census.invalid == 0, census.valid >= 4*census.invalid:
		return plainUTF8, nil
	case isBinary(head):
		return plainUTF8, nil // not text, as the caller will find
	}
	if declared := declaredCharset.FindSubmatch(head); declared != nil && !strings.HasPrefix(Key(string(declared[1])), "utf") {
		return namedCharset(string(declared[1]))
	}
	if options.CodePage != "" {
		return namedCharset(options.CodePage)
	}
	return guessCodePage(census.sample, options.Names)
}

// unmarkedUTF16 looks for the zero bytes that stand beside digits and separators.
func unmarkedUTF16(head []byte) (charset, bool) {
	var zeros [2]int
	for i, b := range head {
		if b == 0 {
			zeros[i%2]++
		}
	}
	switch enough := len(head) / 8; {
	case zeros[1] > enough && zeros[1] > 8*zeros[0]:
		return utf16LE, true
	case zeros[0] > enough && zeros[0] > 8*zeros[1]:
		return utf16BE, true
	}
	return charset{}, false
}

// A census counts a whole file's characters beyond ASCII: the first may come on its last line.
type census struct {
	valid, invalid int // as UTF-8
	sample         []byte
}

func takeCensus(file *io.SectionReader) (census, error) {
	var c census
	lines := bufio.NewReaderSize(io.NewSectionReader(file, 0, file.Size()), sampleBytes)
	for {
		line, err := lines.ReadSlice('\n')
		if c.count(line) && len(c.sample) < sampleBytes {
			c.sample = append(c.sample, line...)
		}
		switch {
		case errors.Is(err, io.EOF):
			return c, nil
		case err != nil && !errors.Is(err, bufio.ErrBufferFull):
			return c, err
		}
	}
}

func (c *census) count(line []byte) (beyondASCII bool) {
	for i := 0; i < len(line); i++ {
		if line[i] < utf8.RuneSelf {
			continue
		}
		beyondASCII = true
		if _, size := utf8.DecodeRune(line[i:]); size > 1 {
			c.valid++
			i += size - 1
		} else {
			c.invalid++
		}
	}
	return beyondASCII
}
