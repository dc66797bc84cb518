package importer

import (
	"cmp"
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"time"
	"unicode"

	"github.com/shopspring/decimal"

	"github.com/floatbook/floatbook/calendar"
	"github.com/floatbook/floatbook/internal/tables"
)

// A place is a row of a file.
type place struct {
	plan *plan
	row  int
}

// A Fault is a row that was not imported, or the cell that stopped a whole file.
type Fault struct {
	File   string
	Row    int
	Column string // empty if the fault is the whole row's
	Err    error
	byLine bool
}

func (f *Fault) Error() string {
	where := locate(f.File, f.Row, f.byLine)
	if f.Column == "" {
		return fmt.Sprintf("%s: %s", where, f.Err)
	}
	return fmt.Sprintf("%s: column %.60q: %s", where, f.Column, f.Err)
}

func locate(file string, row int, byLine bool) string {
	if byLine {
		return fmt.Sprintf("%s:%d", file, row)
	}
	return fmt.Sprintf("%s: row %d", file, row)
}

func (at place) String() string { return locate(at.plan.file, at.row, at.plan.table.ByLine) }

func (at place) fault(name Field, err error) *Fault {
	f := &Fault{File: at.plan.file, Row: at.row, byLine: at.plan.table.ByLine, Err: err}
	if c := at.plan.column(name); c != nil {
		f.Column = c.heading
	}
	return f
}

// values are the fields of a row, or of an event's data.
type values map[Field]value

// A record is a row that has been read.
type record struct {
	place
	values
	when
	issuedRange string // of derived shares in issue
}

// when is an event's time, and the day from which it holds.
type when struct {
	time      time.Time
	effective calendar.Day
}

func (v values) has(name Field) bool { return v[name].text != "" }

// The values below have been through column.read, so they parse.

func (v values) count(name Field) int64 {
	n, _ := strconv.ParseInt(v[name].text, 10, 64)
	return n
}

func (v values) ratio(name Field) decimal.Decimal {
	ratio, _ := decimal.NewFromString(v[name].text)
	return ratio
}

func (v values) day(name Field) calendar.Day {
	if !v.has(name) {
		return 0
	}
	day, _ := calendar.ParseDay(v[name].text)
	return day
}

func (v values) only(fields []field) values {
	picked := values{}
	for _, f := range fields {
		if v.has(f.name) {
			picked[f.name] = v[f.name]
		}
	}
	return picked
}

func (im *Importer) readRecord(p *plan, row tables.Row) (*record, *Fault) {
	r := &record{place: place{p, row.Number}, values: make(values, len(p.columns)+len(p.settings))}
	if row.Fault != nil {
		return nil, r.fault("", row.Fault)
	}
	for name, v := range p.settings {
		r.values[name] = v
	}
	for _, c := range p.columns {
		cell := row.Cell(c.index)
		v, err := c.read(cell)
		switch {
		case err != nil:
			return nil, r.fault(c.name, err)
		case v.text != "":
			r.values[c.name] = v
			im.noteCell(r, c, cell)
		case c.form.isNumber() && !r.has(c.name):
			im.notes.count(Skipped, fmt.Sprintf("cells of column %q that hold no figure", c.heading), r.place, "")
		}
	}
	if code := r.values[fieldSecurity].text; isDigits(code) && len(code) < p.mapping.CodeDigits {
		r.values[fieldSecurity] = value{text: strings.Repeat("0", p.mapping.CodeDigits-len(code)) + code}
		im.notes.count(Assumed, fmt.Sprintf("codes given back their leading zeros, up to %d digits", p.mapping.CodeDigits), r.place, code)
	}
	if fault := r.lacks(im.schema.needs); fault != nil {
		return nil, fault
	}
	r.when = r.dated()
	return r, nil
}

func (im *Importer) noteCell(r *record, c *column, cell tables.Cell) {
	switch {
	case c.form == asCount && cell.Kind == tables.Typed && strings.ContainsAny(cell.Text, "eE"):
		im.notes.count(Warning, "counts with an exponent, which a spreadsheet may have rounded", r.place, cell.Text)
	case cell.Kind == tables.Null:
		im.notes.count(Assumed, "limits of null, which lift the limit", r.place, "")
	}
}

func (r *record) lacks(needs [][]Field) *Fault {
	for _, group := range needs {
		if slices.ContainsFunc(group, r.has) {
			continue
		}
		name := group[max(0, slices.IndexFunc(group, r.plan.has))]
		return r.fault(name, errors.New("the cell holds no "+string(name)+"; fill it in, or remove the row"))
	}
	return nil
}

// dated takes the time from the date and the effective day from the date, unless the row has its own.
func (r *record) dated() (w when) {
	w.effective = cmp.Or(r.day(fieldEffective), r.day(fieldDate))
	if r.has(fieldTime) {
		w.time, _ = time.Parse(time.RFC3339Nano, r.values[fieldTime].text) // readInstant wrote it
	} else if day := cmp.Or(r.day(fieldDate), w.effective); day != 0 {
		w.time = startOfNews(day)
	}
	return w
}

var (
	totalWord = regexp.MustCompile(`(?i)^((grand |sub-? ?)?totals?|sum|[合總総小] ?計|합 ?계|총계|소계|итого|всего|jumlah|summe|gesamt)\s*[:：]?$`)
	noteMark  = regexp.MustCompile("(?i)^(#\\D|\\*|※|//|```|\\(?\\d\\) |[(（]?(注|註|說明|備註|備考)|(notes?|sources?|remarks?|주|출처|источник|примечани.)\\s?\\d?[:：)])")
	codeLike  = regexp.MustCompile(`^([A-Z0-9][A-Za-z]?[A-Z0-9./_+-]*( [A-Z]{2}){0,2}|[a-z0-9./_-]+)$`)
)

// aside says what a row is if it is not data: a total or a note.
func (p *plan) aside(row tables.Row) string {
	filled := row.Filled()
	if len(filled) == 0 {
		return ""
	}
	full := len(filled) >= p.width
	first := filled[0]
	var labels []string
	for _, name := range []Field{fieldSecurity, fieldHolder, fieldDate} {
		if c := p.column(name); c != nil {
			labels = append(labels, cmp.Or(row.Cell(c.index).Text, first))
		}
	}
	// TOTAL in capitals, with all its figures, is somebody's ticker.
	if slices.ContainsFunc(labels, func(label string) bool { return totalWord.MatchString(label) && (label != "TOTAL" || !full) }) {
		return "totals"
	}
	switch {
	case noteMark.MatchString(first) && (!full || p.width == 1 || row.Fault != nil):
	case row.Fault != nil || full:
		return ""
	case len(filled) == 1 && strings.ContainsFunc(first, unicode.IsLetter) && !codeLike.MatchString(first):
	case len(row.Cells) < p.width && strings.Count(first, " ") >= 4:
	default:
		return ""
	}
	return "notes"
}
