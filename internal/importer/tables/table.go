// Package tables finds the table in a file, however it was saved, and yields its
// rows. It knows formats, encodings and layouts, and nothing of what cells mean.
package tables

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"iter"
	"slices"
	"strings"
	"unicode"

	"golang.org/x/text/unicode/norm"
)

// Limits. Delimited text and worksheets are streamed; JSON and HTML are read whole.
const (
	MaxRowBytes      = 1 << 20
	MaxColumns       = 1024
	MaxDocumentBytes = 128 << 20 // JSON, HTML, or the shared text of a workbook
	MaxSheetBytes    = 1 << 30   // a worksheet, unzipped
	MaxHeaderRow     = 100
)

// A CellKind is what the format itself says of a cell.
type CellKind uint8

// The kinds of cell.
const (
	Typed  CellKind = iota // as a person or a locale wrote it
	Number                 // stored as a number: a decimal point, and no thousands marks
	Null                   // JSON's null
)

// A Cell is one value, without the space around it.
type Cell struct {
	Text string
	Kind CellKind
}

// A Row is one line of a table.
type Row struct {
	Number int // the line of a text file, else the row of a sheet or the item of a list, from 1
	Cells  []Cell
	Merged []int // the columns whose cell is that of a row above, merged down to this one
	Fault  error // why the cells cannot be trusted; the rows around it can
}

// Cell returns the cell in a column, which is empty if the row stops short of it.
func (r Row) Cell(column int) Cell {
	if column < 0 || column >= len(r.Cells) {
		return Cell{}
	}
	return r.Cells[column]
}

// Filled returns the texts of the cells that have one.
func (r Row) Filled() []string {
	return slices.DeleteFunc(r.texts(), func(text string) bool { return text == "" })
}

func (r Row) texts() []string {
	texts := make([]string, len(r.Cells))
	for i, cell := range r.Cells {
		texts[i] = cell.Text
	}
	return texts
}

// A sheet is one way to read a file as rows: a worksheet, a list in JSON, text cut at one separator.
type sheet struct {
	name      string
	format    string
	separator byte
	byLine    bool
	header    []string // when the format keeps it apart from the rows
	titles    []string
	notes     []string
	facts     map[string]string
	from1904  bool
	rows      iter.Seq2[Row, error]
}

// Options say which table is wanted.
type Options struct {
	Encoding string // empty: as the file shows
	CodePage string // the publisher's own, for a file that turns out not to be UTF-8
	Sheet    string // a name, or a number from 1
	// Names are column names that the file may have. Finding one settles a code page.
	Names []string
	// Score counts the wanted columns in a row. The first row with the best score is the header.
	Score func(header []string) int
	// Nested reads JSON as the innermost of its lists, with the members around each item as further columns.
	Nested bool
	// Bare, if set, recognises an item of a one-column list, which needs no header.
	Bare func(text string) bool
}

// Open finds the table in a file.
func Open(file *io.SectionReader, options Options) (*Table, error) {
	sheets, charset, err := readSheets(file, options)
	if err != nil {
		return nil, err
	}
	if sheets, err = chooseSheet(sheets, options.Sheet); err != nil {
		return nil, err
	}
	table, err := findTable(sheets, options)
	if err != nil {
		return nil, err
	}
	table.Encoding, table.Guessed = charset.name, charset.guessed
	return table, nil
}

var errEmpty = errors.New("the file holds no table; export or download it again")

var unreadable = []struct{ magic, advice string }{
	{"\xd0\xcf\x11\xe0", "this is an old or password-protected Excel workbook; save it as .xlsx without a password, or as CSV"},
	{"%PDF-", "this is a PDF; download the table as CSV, xlsx, JSON or HTML"},
	{"\x1f\x8b", "this is compressed with gzip more than once; unpack it first"},
}

func readSheets(file *io.SectionReader, options Options) ([]sheet, charset, error) {
	head, err := io.ReadAll(io.NewSectionReader(file, 0, sampleBytes))
	if err != nil {
		return nil, charset{}, err
	}
	if bytes.HasPrefix(head, []byte("PK\x03\x04")) {
		sheets, err := workbookSheets(file)
		return sheets, charset{}, err
	}
	for _, format := range unreadable {
		if bytes.HasPrefix(head, []byte(format.magic)) {
			return nil, charset{}, errors.New(format.advice)
		}
	}
	set, err := chooseCharset(file, head, options)
	if err != nil {
		return nil, set, err
	}
	sheets, err := textSheets(func() io.Reader { return set.reader(file) }, options.Nested)
	return sheets, set, err
}

// textSheets goes by the content: many a site's ".xls" is HTML or tab-separated text.
func textSheets(open func() io.Reader, nested bool) ([]sheet, error) {
	head, err := io.ReadAll(io.LimitReader(open(), sampleBytes))
	if err != nil {
		return nil, err
	}
	var parse func([]byte) ([]sheet, error)
	switch start := bytes.TrimSpace(head); {
	case isBinary(head):
		return nil, errors.New("the file is not text; save the table as CSV, xlsx, JSON or HTML")
	case jsonStart.Match(start):
		parse = func(document []byte) ([]sheet, error) { return jsonSheets(document, nested) }
	case bytes.HasPrefix(start, []byte("<")) && htmlTag.Match(start):
		parse = htmlSheets
	default:
		return delimitedSheets(open, head), nil
	}
	document, err := io.ReadAll(io.LimitReader(open(), MaxDocumentBytes+1))
	if err != nil {
		return nil, err
	}
	if len(document) > MaxDocumentBytes {
		return nil, fmt.Errorf("the file is over %d MiB, the limit for JSON and HTML; split it, or save it as CSV", MaxDocumentBytes>>20)
	}
	return parse(document)
}

// isBinary lets a stray control character pass, to spoil only its own row.
func isBinary(head []byte) bool {
	controls := 0
	for _, b := range head {
		if b < ' ' && !unicode.IsSpace(rune(b)) && b != '\x1b' {
			controls++
		}
	}
	return controls > 1 && controls*50 > len(head)
}

// Key is what is left of a name when case, spacing, punctuation and character width do not count.
func Key(name string) string {
	return strings.Map(func(r rune) rune {
		if unicode.IsLetter(r) || unicode.IsDigit(r) || r == '%' {
			return unicode.ToLower(r)
		}
		return -1
	}, norm.NFKC.String(name))
}

func typed(text string) Cell {
	text = strings.TrimFunc(text, func(r rune) bool { return unicode.IsSpace(r) || r == '\ufeff' || r == '\u200b' })
	return Cell{Text: norm.NFC.String(text)}
}

var errTooWide = fmt.Errorf("the row has over %d columns; drop those that are not needed", MaxColumns)
