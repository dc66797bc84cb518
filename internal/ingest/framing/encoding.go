package framing

import (
	"bufio"
	"bytes"
	"io"

	"golang.org/x/text/encoding/unicode"
)

var byteOrderMark = []byte("\xef\xbb\xbf")

// toUTF8 undoes UTF-16. Other bytes pass unchanged, so that a legacy code page
// is rejected by name instead of being read as replacement characters.
func toUTF8(r io.Reader) io.Reader {
	buffered := bufio.NewReader(r)
	head, _ := buffered.Peek(2) // a read error comes again with the first read
	order := unicode.LittleEndian
	switch {
	case len(head) < 2:
		return buffered
	// JSON starts with an ASCII character, so a zero byte beside it shows UTF-16 without its mark.
	case bytes.Equal(head, []byte{0xff, 0xfe}), head[0] != 0 && head[1] == 0:
	case bytes.Equal(head, []byte{0xfe, 0xff}), head[0] == 0 && head[1] != 0:
		order = unicode.BigEndian
	default:
		return buffered
	}
	return unicode.UTF16(order, unicode.UseBOM).NewDecoder().Reader(buffered)
}

// lineFeeds makes one LF of each CRLF, and of the lone CR that old Mac programs write. In JSON both are only space.
type lineFeeds struct {
	io.Reader
	afterCR bool
}

func (l *lineFeeds) Read(p []byte) (int, error) {
	n, err := l.Reader.Read(p)
	if !l.afterCR && bytes.IndexByte(p[:n], '\r') < 0 {
		return n, err
	}
	out := p[:0]
	for _, c := range p[:n] {
		if c == '\r' {
			out = append(out, '\n')
		} else if c != '\n' || !l.afterCR {
			out = append(out, c)
		}
		l.afterCR = c == '\r'
	}
	return len(out), err
}
