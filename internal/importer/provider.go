package importer

import (
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/shopspring/decimal"

	"github.com/floatbook/floatbook/calendar"
	"github.com/floatbook/floatbook/events"
	"github.com/floatbook/floatbook/internal/importer/tables"
	"github.com/floatbook/floatbook/internal/reconcile"
)

// provider is the kind of an index provider's own figures. They give no events, so --as does not offer it.
const provider Kind = "a provider's table"

const (
	fieldProvidedTicker      Field = "ticker"
	fieldProvidedISIN        Field = "isin"
	fieldProvidedMethodology Field = "methodology"
	fieldProvidedMember      Field = "member"
	fieldWeight              Field = "weight"
	fieldIndexShares         Field = "index_shares"
	fieldIndexWeight         Field = "index_weight"
)

func providerSchema() *schema {
	s := &schema{kind: provider, subject: fieldSecurity, needs: [][]Field{{fieldSecurity, fieldProvidedTicker, fieldProvidedISIN}}, headings: map[Field]string{
		fieldSecurity: "id, cons code, constituent code, local code, コード, 銘柄コード, код, " + usualHeadings[fieldSecurity],
		fieldDate:     "日付, " + usualHeadings[fieldDate],
		fieldWeight: "investability weight, investability weighting, investability, investability factor, investible weight factor, " +
			"investable weight factor, iwf, free float weight, ffw, weighting, 浮動株比率",
		fieldFreeFloat:      "free float factor, float factor, float, коэффициент free-float",
		fieldIndexShares:    "shares in index, shares in issue, shares, number of shares, shares outstanding, 指数用上場株式数, количество акций",
		fieldIndexWeight:    "weight in index, index weighting, weightage, wt, topixに占める個別銘柄のウエイト, вес",
		fieldProvidedTicker: "symbol",
		fieldProvidedISIN:   "isin code",
		fieldProvidedMember: "constituent, in index, is member",
	}}
	s.add([]field{
		{name: fieldSecurity}, {name: fieldProvidedTicker}, {name: fieldProvidedISIN}, {name: fieldDate, form: asDay}, {name: fieldProvidedMethodology},
		{name: fieldWeight, form: asRatio}, {name: fieldFreeFloat, form: asRatio}, {name: fieldIndexShares, form: asCount},
		{name: fieldIndexWeight, form: asRatio}, {name: fieldProvidedMember, form: asTruth},
	})
	return s
}

// A ProviderTable is what was read of a provider's file.
type ProviderTable struct {
	Entries []reconcile.Entry
	// Day is the one that was asked for or else the table's own, if it has one.
	Day calendar.Day
	// Faults are the rows that were left out, and Notes say how the others were read.
	Faults []*Fault
	Notes  []Note
}

// ReadProviderTable reads a provider's figures as an import would. Of a table with several methodologies or days,
// it takes the rows of that methodology, and of the latest day that is not after the one given.
func ReadProviderTable(ctx context.Context, options Options, name string, file *io.SectionReader, m events.Methodology, day calendar.Day) (*ProviderTable, error) {
	options.Kind, options.Mapping.Kinds = provider, nil
	im, err := New(options, io.Discard)
	if err != nil {
		return nil, errors.New(strings.TrimPrefix(err.Error(), "--as "))
	}
	table := &ProviderTable{}
	im.OnFault = func(fault *Fault) { table.Faults = append(table.Faults, fault) }
	if err := im.Import(ctx, name, file); err != nil {
		return nil, err
	}
	if len(im.waiting) == 0 {
		return table, fmt.Errorf("%s has no row that can be read; export or download it again", name)
	}
	im.keepMethodology(m)
	table.Day = im.keepDay(day)
	if len(im.waiting) == 0 {
		return table, fmt.Errorf("%s has no rows to compare; check its dates and methodology against --as-of and --methodology", name)
	}
	if err := im.settleWeights(); err != nil {
		return table, fmt.Errorf("%s: %w", name, err)
	}
	table.Entries = im.providedEntries()
	table.Notes = slices.DeleteFunc(im.Summary(), func(n Note) bool { return n.Topic == Wrote })
	return table, nil
}

// addProvided keeps a row, with each figure written so that its last digit is the last that the provider printed.
func (im *Importer) addProvided(r *record, row tables.Row) *Fault {
	for _, c := range r.plan.columns {
		if c.form.isNumber() && r.has(c.name) {
			r.values[c.name] = toPlaces(r.ratio(c.name), c.placesOf(row.Cell(c.index)))
		}
	}
	im.waiting = append(im.waiting, r)
	return nil
}

func toPlaces(figure decimal.Decimal, places int32) value {
	if places < 0 {
		return value{text: fmt.Sprintf("%se%d", figure.Shift(places).Round(0), -places)}
	}
	return value{text: figure.StringFixed(places)}
}

// mostPlaces is the most that a provider publishes. Any more are a spreadsheet's noise.
const mostPlaces = 12

// placesOf returns the decimal places to which a cell states its figure: 3 for "12.5%", and -3 for "12" in thousands.
func (c *column) placesOf(cell tables.Cell) int32 {
	n, unit := numeralOf(cell, c.form), c.unit
	number, ok := n.under(c.decimal)
	if !ok {
		return mostPlaces
	}
	if n.percent {
		unit = Percent
	}
	places := min(-number.Exponent()-unit.power(), mostPlaces)
	if c.form == asCount {
		return min(places, 0)
	}
	return places
}

func (im *Importer) keepMethodology(m events.Methodology) {
	im.waiting = slices.DeleteFunc(im.waiting, func(r *record) bool {
		other := m != "" && r.has(fieldProvidedMethodology) && tables.Key(r.values[fieldProvidedMethodology].text) != tables.Key(string(m))
		if other {
			im.notes.count(Skipped, "rows of other methodologies", r.place, "")
		}
		return other
	})
}

// keepDay chooses one day's rows, if the table has some security on several days. It returns the day to compare on.
func (im *Importer) keepDay(wanted calendar.Day) calendar.Day {
	var latest, inForce calendar.Day
	several, dayOf := false, map[string]calendar.Day{}
	for _, r := range im.waiting {
		day, label := r.day(fieldDate), r.providedEntry().Label()
		other, again := dayOf[label]
		several, dayOf[label], latest = several || (again && other != day), day, max(latest, day)
		if day <= cmp.Or(wanted, calendar.Forever) {
			inForce = max(inForce, day)
		}
	}
	if several {
		im.waiting = slices.DeleteFunc(im.waiting, func(r *record) bool { return r.day(fieldDate) != inForce })
		im.notes.say(Assumed, "the table has several days, and that of %s is compared", inForce)
	} else if wanted != 0 && latest != 0 && latest != wanted {
		im.notes.say(Warning, "the table is of %s, and is compared with our figures of %s", latest, wanted)
	}
	return cmp.Or(wanted, latest)
}

// settleWeights decides what a bare "weight" means, and takes the free float for the weight if there is no other.
func (im *Importer) settleWeights() error {
	// So many investability weights would not add up to 100%.
	const manyMembers = 10
	p := im.waiting[0].plan
	weight := p.column(fieldWeight)
	whole := im.sumOf(fieldWeight).Sub(one).Abs().LessThan(decimal.New(2, -2))
	if weight != nil && whole && len(im.waiting) >= manyMembers && !p.has(fieldIndexWeight) && p.mapping.Columns[fieldWeight] == nil {
		im.notes.say(Assumed, "column %q has index weights, as it adds up to 100%%; --map weight=COLUMN changes it", weight.heading)
		im.renameFigure(fieldWeight, fieldIndexWeight)
		weight = nil
	}
	if float := p.column(fieldFreeFloat); float != nil && weight == nil {
		im.notes.say(Assumed, "column %q is compared with the investability weight; --map weight=COLUMN changes it", float.heading)
		im.renameFigure(fieldFreeFloat, fieldWeight)
	}
	if total := im.sumOf(fieldIndexWeight); total.GreaterThan(decimal.New(15, -1)) {
		return fmt.Errorf("the index weights add up to %s%%; give --unit index_weight=percent, or --map weight=COLUMN if they are investability weights", total.Shift(2))
	}
	if !slices.ContainsFunc(im.waiting, func(r *record) bool { return r.has(fieldWeight) || r.has(fieldIndexShares) || r.has(fieldIndexWeight) }) {
		im.notes.say(Assumed, "the table is a list of members; --map weight=COLUMN, index_shares or index_weight names a figure")
	}
	im.restoreZeros(fieldWeight, 2)
	im.restoreZeros(fieldIndexWeight, 4)
	return nil
}

func (im *Importer) sumOf(name Field) (sum decimal.Decimal) {
	for _, r := range im.waiting {
		sum = sum.Add(r.ratio(name))
	}
	return sum
}

func (im *Importer) renameFigure(from, to Field) {
	for _, r := range im.waiting {
		r.values[to] = r.values[from]
		delete(r.values, from)
	}
}

// restoreZeros reads 0.5 beside 0.55 as 0.50, whose zero a spreadsheet has dropped. It does so only up to a column's usual places.
func (im *Importer) restoreZeros(name Field, usual int32) {
	var places int32
	for _, r := range im.waiting {
		places = max(places, min(-r.ratio(name).Exponent(), usual))
	}
	for _, r := range im.waiting {
		if figure := r.ratio(name); r.has(name) && -figure.Exponent() < places {
			r.values[name] = toPlaces(figure, places)
		}
	}
}

func (im *Importer) providedEntries() []reconcile.Entry {
	var entries []reconcile.Entry
	first := map[string]*record{}
	for _, r := range im.waiting {
		entry := r.providedEntry()
		earlier, again := first[entry.Label()]
		switch {
		case !again:
			first[entry.Label()], entries = r, append(entries, entry)
		case literal(earlier.providedEntry()) == literal(entry):
			im.notes.count(Skipped, "repeats of a security's row", r.place, entry.Label())
		default:
			im.report(r.fault(fieldSecurity, fmt.Errorf("%.40q is also at %s, with other values; keep one row", entry.Label(), earlier.place)))
		}
	}
	return entries
}

func (r *record) providedEntry() reconcile.Entry {
	printed := func(name Field) json.Number { return json.Number(r.values[name].text) }
	entry := reconcile.Entry{
		Security: r.values[fieldSecurity].text, Ticker: r.values[fieldProvidedTicker].text, ISIN: r.values[fieldProvidedISIN].text,
		Weight: printed(fieldWeight), IndexShares: printed(fieldIndexShares), IndexWeight: printed(fieldIndexWeight),
	}
	if r.has(fieldProvidedMember) {
		entry.Member = new(r.values[fieldProvidedMember].text == "true")
	}
	return entry
}
