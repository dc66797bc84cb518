package filings

import (
	"bytes"
	"fmt"
	"io"
	"regexp"
	"slices"
	"strings"
	"time"
	"unicode/utf8"

	"golang.org/x/text/encoding/htmlindex"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/transform"

	"github.com/floatbook/floatbook/internal/importer/tables"
)

// A document is a file's content, parsed as far as can be done without knowing its format.
type document struct {
	root     *element  // of XML or HTML; never nil
	facts    *instance // of XBRL in any of its forms; never nil
	json     []byte
	accepted time.Time // by EDGAR, if the file has its header
	mended   bool
}

func parse(content []byte) (*document, error) {
	d := &document{root: &element{}, facts: newInstance()}
	text := bytes.TrimSpace(toUTF8(content))
	if submissionStart.Match(text[:min(len(text), headBytes)]) {
		text = d.unwrap(text)
	}
	var err error
	switch {
	case bytes.HasPrefix(text, []byte("{")):
		d.json = text
	case bytes.HasPrefix(text, []byte("<")):
		if err = d.parseXML(text); err == nil {
			d.facts.addElements(d.root)
		}
	default:
		err = d.facts.addTable(content)
	}
	return d, err
}

// headBytes is how far into a file its encoding or its wrapper is looked for.
const headBytes = 1024

var declaredEncoding = regexp.MustCompile(`<\?xml[^>]+encoding\s*=\s*["']([\w-]+)`)

// toUTF8 trusts a byte-order mark, then valid UTF-8, then the declaration. An editor that converts a file leaves that as it was.
func toUTF8(content []byte) []byte {
	fallback := transform.Transformer(transform.Nop)
	if declared := declaredEncoding.FindSubmatch(content[:min(len(content), headBytes)]); declared != nil && !utf8.Valid(content) {
		if encoding, err := htmlindex.Get(string(declared[1])); err == nil && encoding != unicode.UTF8 {
			fallback = encoding.NewDecoder()
		}
	}
	text, _, err := transform.Bytes(unicode.BOMOverride(fallback), content)
	if err != nil {
		return content // the parser will say where it is not text
	}
	return text
}

var (
	submissionStart = regexp.MustCompile(`(?m)^<(SEC-DOCUMENT|SEC-HEADER|SUBMISSION|DOCUMENT)>`)
	acceptance      = regexp.MustCompile(`<ACCEPTANCE-DATETIME>(\d{14})`)
)

// unwrap returns the first document of an EDGAR submission, which is the form itself. The rest are exhibits.
func (d *document) unwrap(submission []byte) []byte {
	header, text, _ := bytes.Cut(submission, []byte("<TEXT>"))
	if stamp := acceptance.FindSubmatch(header); stamp != nil {
		d.accepted, _ = time.ParseInLocation("20060102150405", string(stamp[1]), usa.location()) // else the form's own date stands
	}
	text, _, _ = bytes.Cut(text, []byte("</TEXT>"))
	text = bytes.TrimSpace(text)
	for _, tag := range []string{"XML>", "XBRL>"} {
		text = bytes.TrimSuffix(bytes.TrimPrefix(text, []byte("<"+tag)), []byte("</"+tag))
	}
	return bytes.TrimSpace(text)
}

// factColumns are the element, the context and the value in EDINET's CSV form of XBRL.
var factColumns = []string{"要素ID", "コンテキストID", "値"}

// addTable adds the facts of EDINET's CSV, and none for any other content.
func (x *instance) addTable(content []byte) error {
	table, columns := openTable(io.NewSectionReader(bytes.NewReader(content), 0, int64(len(content))), factColumns)
	if table == nil || slices.Contains(columns, -1) {
		return nil
	}
	for row, err := range table.Rows() {
		if err != nil {
			return err
		}
		if row.Fault != nil {
			return fmt.Errorf("row %d: %w", row.Number, row.Fault)
		}
		_, name, _ := strings.Cut(row.Cell(columns[0]).Text, ":")
		x.add(fact{name: name, context: row.Cell(columns[1]).Text, value: row.Cell(columns[2]).Text})
	}
	return nil
}

// openTable returns a file's table with the place of each heading, or -1. It returns nil if there is no table.
func openTable(file *io.SectionReader, headings []string) (*tables.Table, []int) {
	places := func(header []string) (columns []int) {
		for _, heading := range headings {
			key := tables.Key(heading)
			columns = append(columns, slices.IndexFunc(header, func(text string) bool { return tables.Key(text) == key }))
		}
		return columns
	}
	score := func(header []string) int {
		return len(slices.DeleteFunc(places(header), func(column int) bool { return column < 0 }))
	}
	table, err := tables.Open(file, tables.Options{Names: headings, Score: score})
	if err != nil {
		return nil, nil
	}
	return table, places(table.Header)
}
