package importer

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"strings"

	"github.com/floatbook/floatbook/internal/importer/tables"
)

// evidence is what a whole column shows of the way in which it is written.
type evidence struct {
	marks    votes
	doubtful witness // the first number that reads two ways

	signed, aboveOne, upToOne int     // ratios with a per cent sign, and bare ones other than 0
	small                     witness // the first of upToOne
	places                    int32   // the most decimal places of a ratio, as written

	unfit [len(dateOrders)]bool    // some date is none in this order
	split [len(dateOrders)]witness // the first date on which the other two orders disagree
}

type witness struct {
	row  int
	text string
}

func (w *witness) note(row int, text string) { *w = cmp.Or(*w, witness{row, text}) }

type votes struct{ point, comma int }

func (v *votes) add(mark DecimalMark) {
	switch mark {
	case Point:
		v.point++
	case Comma:
		v.comma++
	}
}

// winner wants four votes to one, so that a slip is outvoted and a real mixture is not.
func (v votes) winner() DecimalMark {
	switch {
	case v.point > 0 && v.point >= 4*v.comma:
		return Point
	case v.comma > 0 && v.comma >= 4*v.point:
		return Comma
	}
	return ""
}

// bystanderRows is how far the columns that are not imported are searched for a decimal mark.
const bystanderRows = 1000

// survey reads the whole table once before any event is written, and settles its marks, units and dates.
func (im *Importer) survey(ctx context.Context, p *plan) error {
	rows := 0
	var bystanders votes
	for row, err := range p.rows() {
		if err = cmp.Or(err, ctx.Err()); err != nil {
			return err
		}
		im.OnSurveyed()
		rows++
		switch what := p.aside(row); {
		case what == footnotes:
			err = im.checkStatedUnit(p, "note", strings.Join(row.Filled(), " "))
		case what == "" && row.Fault == nil:
			err = cmp.Or(p.observe(row, rows <= bystanderRows, &bystanders), im.observeUnread(p, row))
		}
		if err != nil {
			return err
		}
	}
	return cmp.Or(p.checkFlags(), im.settleMarks(p, bystanders.winner()), im.settleUnits(p), im.settleDates(p))
}

func (p *plan) observe(row tables.Row, whole bool, bystanders *votes) error {
	for _, c := range p.columns {
		c.observe(row.Number, row.Cell(c.index))
	}
	if whole {
		for _, cell := range row.Cells {
			bystanders.add(numeralOf(cell, asAmount).only())
		}
	}
	p.observeFigure(row)
	return p.checkRate(row)
}

func (c *column) observe(row int, cell tables.Cell) {
	switch {
	case cell.Text == "":
	case c.form.isNumber():
		c.observeNumber(row, cell)
	case c.form == asDay || c.form == asDayOrTruth || c.form == asInstant:
		r := readingsOf(cell.Text)
		for order := range r {
			c.unfit[order] = c.unfit[order] || r[order] == 0 && r != readings{}
			if len(r.days(func(other int) bool { return other != order })) > 1 {
				c.split[order].note(row, cell.Text)
			}
		}
	}
}

func (c *column) observeNumber(row int, cell tables.Cell) {
	n := numeralOf(cell, c.form)
	if n.inDoubt() {
		c.doubtful.note(row, cell.Text)
	}
	number, ok := n.under("")
	if !ok || c.isWhole() && n.unit == "" && !number.IsInteger() {
		return
	}
	c.marks.add(n.only())
	if c.form != asRatio {
		return
	}
	c.places = max(c.places, -number.Exponent())
	switch {
	case n.percent:
		c.signed++
	case !number.IsPositive() || number.GreaterThan(hundred):
	case number.GreaterThan(one):
		c.aboveOne++
	default:
		c.upToOne++
		c.small.note(row, cell.Text)
	}
}

func (c *column) isWhole() bool { return c.form == asCount && c.unit.power() == 0 }

func (im *Importer) settleMarks(p *plan, ofBystanders DecimalMark) error {
	var ofTable, ofCounts votes
	for _, c := range p.columns {
		ofTable.add(c.marks.winner())
		if c.isWhole() && c.doubtful.text != "" && numeralOf(tables.Cell{Text: c.doubtful.text}, asCount).unit == "" { // a count has no fraction, so its mark is for thousands
			ofCounts.add(markThatMakesWhole(c.doubtful.text))
		}
	}
	// A file that keeps the comma for cells or members comes from a program that writes a decimal point.
	var ofFormat DecimalMark
	if p.table.Separator == ',' || p.table.Format == "JSON" {
		ofFormat = Point
	}
	for _, c := range p.columns {
		if c.decimal != "" || !c.form.isNumber() || c.form == asRatio {
			continue
		}
		c.decimal = c.marks.winner()
		if c.doubtful.text == "" {
			continue
		}
		if c.marks == (votes{}) {
			c.decimal = cmp.Or(ofTable.winner(), ofBystanders, ofFormat, ofCounts.winner())
		}
		n := numeralOf(tables.Cell{Text: c.doubtful.text}, c.form)
		point, _ := n.under(Point)
		comma, _ := n.under(Comma)
		if c.decimal == "" {
			return p.doubt(c, c.doubtful, fmt.Errorf("%q is ambiguous; give --decimal point for %s or --decimal comma for %s", c.doubtful.text, point, comma))
		}
		if meant, _ := n.under(c.decimal); c.marks == (votes{}) && (!c.isWhole() || c.decimal == markThatMakesWhole(c.doubtful.text)) {
			im.notes.say(Assumed, "%s in column %q is %s; --decimal changes it", c.doubtful.text, c.heading, meant)
		}
	}
	return nil
}

func markThatMakesWhole(doubtful string) DecimalMark {
	if n := numeralOf(tables.Cell{Text: doubtful}, asCount); isDigits(n.point) {
		return Point
	}
	return Comma
}

// neverTiny are the ratios that no market sets at 1% or less throughout.
var neverTiny = []Field{fieldLimit, "permission_threshold", fieldFreeFloat}

// manyRatios is how many values, all of 1 or less, show a column of fractions.
const manyRatios = 20

func (im *Importer) settleUnits(p *plan) error {
	beside := map[Unit]bool{}
	var open []*column
	for _, c := range p.columns {
		switch {
		case c.form != asRatio || c.aboveOne+c.upToOne == 0:
			if c.unit.power() > 0 && p.mapping.Units[c.name] == "" {
				im.notes.say(Assumed, "column %q is in %s; --unit %s=ones changes it", c.heading, c.unit, im.schema.spoken(c.name))
			}
			continue
		case c.unit != "":
		// One 49 among fractions is more likely a slip than proof that the rest are under 1%.
		case c.aboveOne >= 3 || c.aboveOne > 0 && 3*c.aboveOne > c.upToOne && (c.upToOne == 0 || !slices.Contains(neverTiny, c.name) || c.aboveOne > c.upToOne):
			im.assumeUnit(c, Percent, "it has values above 1")
		case c.aboveOne == 0 && c.signed == 0 && slices.Contains(neverTiny, c.name):
			im.assumeUnit(c, Fraction, "no value is above 1")
		default:
			open = append(open, c)
			continue
		}
		beside[c.unit] = true
	}
	for _, c := range open {
		switch {
		case c.aboveOne == 0 && c.signed == 0 && !beside[Percent] && (beside[Fraction] || c.upToOne >= manyRatios):
			im.assumeUnit(c, Fraction, "no value is above 1")
		case c.aboveOne == 0 && !beside[Percent] && c.hasOwnName && (c.signed == 0 || slices.Contains(neverTiny, c.name)):
			im.assumeUnit(c, Fraction, "it has the name of an event's field")
		default:
			return p.doubt(c, c.small, fmt.Errorf("%q may be a percentage or a fraction; give --unit %s=percent or --unit %[2]s=fraction",
				c.small.text, im.schema.spoken(c.name)))
		}
	}
	return nil
}

func (im *Importer) assumeUnit(c *column, unit Unit, why string) {
	c.unit = unit
	im.notes.say(Assumed, "the unit of column %q is %s, as %s; --unit changes it", c.heading, unit, why)
}

// settleDates takes all the dates of a table to be in one order.
func (im *Importer) settleDates(p *plan) error {
	if p.mapping.Dates != "" {
		return nil
	}
	var fitting []int
	for order := range dateOrders {
		if !slices.ContainsFunc(p.columns, func(c *column) bool { return c.unfit[order] }) {
			fitting = append(fitting, order)
		}
	}
	for _, c := range p.columns {
		for third, w := range c.split {
			bothFit := len(slices.DeleteFunc(slices.Clone(fitting), func(order int) bool { return order == third })) == 2
			switch {
			case w.text == "":
			case bothFit || fitting == nil:
				return p.doubt(c, w, dateInDoubt(w.text, readingsOf(w.text)))
			default:
				c.order = dateOrders[fitting[0]]
				im.notes.say(Assumed, "the dates of column %q are in the order %s, which alone fits them all", c.heading, c.order)
			}
		}
	}
	return nil
}

func (p *plan) doubt(c *column, w witness, err error) error {
	return &Fault{File: p.file, Row: w.row, byLine: p.table.ByLine, Column: c.heading, Err: err}
}
