package tables

import (
	"bufio"
	"bytes"
	"errors"
	"fmt"
	"io"
	"iter"
	"regexp"
	"strings"
)

// maxQuotedLines is how far a closing quote is sought before the opening one is taken for a slip.
const maxQuotedLines = 50

var separators = []struct {
	mark   byte
	format string
}{{',', "comma-separated"}, {';', "semicolon-separated"}, {'\t', "tab-separated"}, {'|', "bar-separated"}}

var separatorLine = regexp.MustCompile(`^"?sep=(.)"?[\r\n]`)

// delimitedSheets offers the text cut at each separator; the one that gives the best header wins.
func delimitedSheets(open func() io.Reader, head []byte) []sheet {
	declared := separatorLine.FindSubmatch(head)
	var sheets []sheet
	for _, s := range separators {
		if declared == nil || declared[1][0] == s.mark {
			sheets = append(sheets, sheet{format: s.format, separator: s.mark, byLine: true, rows: delimitedRows(open, s.mark)})
		}
	}
	return sheets
}

// delimitedRows does not use encoding/csv, in which one unclosed quote takes all
// later rows with it, and which knows neither a lone CR nor Excel's ="0050".
func delimitedRows(open func() io.Reader, separator byte) iter.Seq2[Row, error] {
	return func(yield func(Row, error) bool) {
		lines := &lookahead{Scanner: bufio.NewScanner(open())}
		lines.Buffer(make([]byte, 64<<10), MaxRowBytes)
		lines.Split(splitLines)
		number := 1
		for _, more := lines.peek(0); more; _, more = lines.peek(0) {
			row, used := lines.row(separator)
			row.Number = number
			if !yield(row, nil) {
				return
			}
			lines.ahead, number = lines.ahead[used:], number+used
		}
		if err := lines.Err(); errors.Is(err, bufio.ErrTooLong) {
			yield(Row{}, fmt.Errorf("line %d is over %d MiB; is this a table?", number, MaxRowBytes>>20))
		} else if err != nil {
			yield(Row{}, err)
		}
	}
}

func splitLines(data []byte, atEOF bool) (int, []byte, error) {
	end := bytes.IndexAny(data, "\r\n")
	switch {
	case end < 0 && atEOF && len(data) > 0:
		return len(data), data, nil
	case end < 0, data[end] == '\r' && end+1 == len(data) && !atEOF:
		return 0, nil, nil
	case bytes.HasPrefix(data[end:], []byte("\r\n")):
		return end + 2, data[:end], nil
	}
	return end + 1, data[:end], nil
}

type lookahead struct {
	*bufio.Scanner
	ahead []string
}

func (l *lookahead) peek(n int) (string, bool) {
	for len(l.ahead) <= n {
		if l.Err() != nil || !l.Scan() || l.Err() != nil { // a scanner that has failed still offers the line it cut short
			return "", false
		}
		l.ahead = append(l.ahead, l.Text())
	}
	return l.ahead[n], true
}

var errQuote = errors.New("a quote opens and does not close at the end of a cell; close it, and double any quote inside")

// row cuts the next row into cells, and says how many lines it took.
func (l *lookahead) row(separator byte) (row Row, used int) {
	rest, used := l.ahead[0], 1
	for more := true; more; {
		if len(row.Cells) == MaxColumns {
			row.Fault = errTooWide
			return row, used
		}
		var text string
		if inside, quoted := strings.CutPrefix(strings.TrimPrefix(strings.TrimLeft(rest, " "), "="), `"`); quoted {
			value, after, lines, closed := l.quoted(inside, used)
			tail, next, found := strings.Cut(after, string(separator))
			switch {
			case closed && strings.TrimSpace(tail) == "":
				row.Cells, rest, more, used = append(row.Cells, unguard(value)), next, found, lines
				continue
			case !closed || lines > used || strings.IndexByte(value, separator) >= 0:
				return Row{Cells: []Cell{typed(l.ahead[0])}, Fault: errQuote}, 1
			} // Otherwise the quotes belong to the text: "Gazprom" PJSC.
		}
		text, rest, more = strings.Cut(rest, string(separator))
		row.Cells = append(row.Cells, typed(text))
	}
	return row, used
}

// quoted reads up to the closing quote, going on into the lines after those used.
func (l *lookahead) quoted(text string, used int) (value, after string, lines int, closed bool) {
	var out strings.Builder
	for {
		part, rest, found := strings.Cut(text, `"`)
		out.WriteString(part)
		switch {
		case found && strings.HasPrefix(rest, `"`):
			out.WriteByte('"')
			text = rest[1:]
		case found:
			return out.String(), rest, used, true
		default:
			next, more := l.peek(used)
			if !more || used >= maxQuotedLines || out.Len() > MaxRowBytes {
				return "", "", used, false
			}
			out.WriteByte('\n')
			text, used = next, used+1
		}
	}
}

// unguard undoes ="0050", with which exports stop a spreadsheet from dropping zeros.
func unguard(text string) Cell {
	if inner, guarded := strings.CutPrefix(text, `="`); guarded && strings.HasSuffix(inner, `"`) {
		text = inner[:len(inner)-1]
	}
	return typed(text)
}
