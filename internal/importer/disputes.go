package importer

import (
	"fmt"
	"hash/maphash"
	"slices"
	"strings"

	"github.com/floatbook/floatbook/internal/importer/tables"
)

// soleFigures are, for the kinds that have one figure a day, the fields that give it.
var soleFigures = map[Kind][]Field{
	Prices: {fieldPrice}, Floats: {fieldFreeFloat, fieldFloatShares}, Shares: {fieldIssued}, Holdings: {fieldShares, fieldPercent},
	Splits: {fieldNew, fieldOld, fieldRatio}, FX: {fieldUSD, fieldPerUSD, fieldRate},
}

// disputes are the rows of one file that give different figures for one thing, such as a share's and a bond's close under one symbol.
// Neither is written, because nothing says which is meant.
type disputes struct {
	figures map[uint64]uint64 // by what they are about; both are hashes
	first   map[uint64]*tables.Row
}

func (p *plan) about(row tables.Row) uint64 {
	var about [7]string
	for i, name := range [...]Field{p.subject, fieldDate, fieldEffective, fieldTime, fieldHolder, fieldBase, fieldQuote} {
		about[i] = p.text(row, name)
	}
	return maphash.Comparable(repeatSeed, about)
}

// observeFigure is called for each row of the first reading.
func (p *plan) observeFigure(row tables.Row) {
	var figure string
	for _, name := range soleFigures[p.kind] {
		text := p.text(row, name)
		if strings.Count(text, ".") == 1 && !strings.Contains(text, ",") {
			text = strings.TrimSuffix(strings.TrimRight(text, "0"), ".")
		}
		figure += text + " "
	}
	if !strings.ContainsAny(figure, "0123456789") {
		return
	}
	d, about, hash := &p.disputes, p.about(row), maphash.String(repeatSeed, figure)
	if d.figures == nil || len(d.figures) == mostRemembered {
		d.figures = map[uint64]uint64{}
	}
	if earlier, seen := d.figures[about]; seen && earlier != hash && len(d.first) < mostRemembered {
		d.first[about] = nil
	}
	d.figures[about] = hash
}

// disputed reports whether a row must not be written. The fault comes with the second row, which shows how the two differ.
func (p *plan) disputed(row tables.Row) (bool, *Fault) {
	if len(p.disputes.first) == 0 {
		return false, nil
	}
	about := p.about(row)
	first, isDisputed := p.disputes.first[about]
	if !isDisputed {
		return false, nil
	}
	if first == nil {
		p.disputes.first[about] = &row
		return true, nil
	}
	way := "keep one row"
	for i, h := range p.header {
		mine := first.Cell(i).Text
		if mine != row.Cell(i).Text && !isFigure(mine) && !slices.ContainsFunc(p.columns, func(c *column) bool { return c.index == i && c.form.isNumber() }) {
			way = fmt.Sprintf("choose among them, as with --where '%.40s=%.40s'", h.text, mine)
			break
		}
	}
	return true, place{p, row.Number}.fault("", fmt.Errorf("%.40q has different figures for one date, here and at %s, so none is written; %s",
		p.text(row, p.subject), place{p, first.Number}, way))
}
