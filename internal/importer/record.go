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

	"github.com/shopspring/decimal"

	"github.com/floatbook/floatbook/calendar"
	"github.com/floatbook/floatbook/internal/importer/tables"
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
	if fault := cmp.Or(im.mendCode(r), r.lacks(im.schema.needs), r.checkCurrency()); fault != nil {
		return nil, fault
	}
	r.when = r.dated()
	return r, nil
}

var (
	dressedCode = regexp.MustCompile(`^'(\d\w*)$|^(\d+)\.0$`)
	roundedCode = regexp.MustCompile(`^\d([.,]\d+)?[eE]\+\d+$`)
)

// mendCode undoes what spreadsheets and data frames do to a code that looks like a number.
func (im *Importer) mendCode(r *record) *Fault {
	code, digits := r.values[fieldSecurity].text, r.plan.mapping.CodeDigits
	if roundedCode.MatchString(code) {
		return r.fault(fieldSecurity, fmt.Errorf("a spreadsheet has made the number %.40s of this code; export the column as text", code))
	}
	if parts := dressedCode.FindStringSubmatch(code); parts != nil {
		im.notes.count(Assumed, "codes read without a spreadsheet's ' or .0", r.place, code)
		code = parts[1] + parts[2]
		r.values[fieldSecurity] = value{text: code}
	}
	if isDigits(code) && len(code) < digits {
		r.values[fieldSecurity] = value{text: strings.Repeat("0", digits-len(code)) + code}
		im.notes.count(Assumed, fmt.Sprintf("codes given back their leading zeros, up to %d digits", digits), r.place, code)
	}
	return nil
}

// checkCurrency keeps a price in pence from being taken for one in pounds.
func (r *record) checkCurrency() *Fault {
	if headed, given := r.plan.currency, r.values[fieldCurrency].text; headed != "" && headed != given {
		return r.fault(fieldPrice, fmt.Errorf("the heading says %s and the currency is %.40s; correct either", headed, given))
	}
	return nil
}

func (im *Importer) noteCell(r *record, c *column, cell tables.Cell) {
	switch {
	case c.form == asCount && cell.Kind == tables.Typed && strings.ContainsAny(cell.Text, "eE"):
		im.notes.count(Warning, "counts with an exponent, which a spreadsheet may have rounded", r.place, cell.Text)
	case c.form == asDay && strings.HasSuffix(cell.Text, "Z") && !strings.Contains(cell.Text, "00:00:00"):
		im.notes.count(Warning, "dates taken from a time in UTC, which may be another day at the exchange", r.place, cell.Text)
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
