package importer

import (
	"cmp"
	"errors"
	"fmt"
	"maps"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/shopspring/decimal"

	"github.com/floatbook/floatbook/calendar"
	"github.com/floatbook/floatbook/events"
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
	// known is when the fact could first be known, for a row that gives no time of day.
	known       time.Time
	issuedRange string // of derived shares in issue
	holding     *events.Holding
	typedByName bool        // some holder's category is not the row's own
	companyName events.Text // from a column whose heading does not say whose name it has
}

func (r *record) subject() string { return r.values[r.plan.subject].text }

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

// readRecord returns as much of a bad row as it could read, with the first fault.
func (im *Importer) readRecord(p *plan, row tables.Row) (*record, *Fault) {
	r, fault := p.readCells(row)
	if row.Fault != nil {
		return r, r.fault("", row.Fault)
	}
	if fault = cmp.Or(fault, im.mendCode(r), r.lacks(im.schema.needs), r.checkCurrency(row), im.date(r, row)); fault != nil {
		return r, fault
	}
	for _, c := range p.columns {
		im.noteCell(r, c, row.Cell(c.index))
	}
	return r, cmp.Or(im.checkStillListed(r), im.sharesFromPercent(r))
}

func (p *plan) readCells(row tables.Row) (r *record, first *Fault) {
	r = &record{place: place{p, row.Number}, values: make(values, len(p.columns)+len(p.settings))}
	maps.Copy(r.values, p.settings)
	for _, c := range p.columns {
		if v, err := c.read(row.Cell(c.index)); err != nil {
			first = cmp.Or(first, r.fault(c.name, err))
		} else if v.text != "" {
			r.values[c.name] = v
		}
	}
	return r, first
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

func (im *Importer) noteCell(r *record, c *column, cell tables.Cell) {
	switch {
	case c.form.isNumber() && !r.has(c.name):
		im.notes.count(Skipped, fmt.Sprintf("cells of column %q that hold no figure", c.heading), r.place, "")
	case c.form == asCount && cell.Kind == tables.Typed && hasExponent(cell.Text):
		im.notes.count(Warning, "counts with an exponent, which a spreadsheet may have rounded", r.place, cell.Text)
	case cell.Kind == tables.Null && c.name == fieldLimit:
		im.notes.count(Assumed, "limits of null, which lift the limit", r.place, "")
	}
}

func hasExponent(text string) bool {
	return strings.ContainsAny(text, "eE") && isDigits(text[len(text)-1:])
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
