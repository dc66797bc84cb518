package importer

import (
	"cmp"
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strings"

	"github.com/shopspring/decimal"

	"github.com/floatbook/floatbook/internal/importer/tables"
)

const (
	fieldUSD    Field = "usd"
	fieldPerUSD Field = "per_usd"
	fieldRate   Field = "rate" // either way round
	// A rate may be so much of a quote currency for some units of a base currency, as in dollars for 100 yen.
	fieldBase  Field = "base"
	fieldQuote Field = "quote"
	fieldUnits Field = "units"
)

var (
	rateFields = []field{
		{name: fieldPerUSD, form: asAmount}, {name: fieldRate, form: asAmount},
		{name: fieldBase, form: asCurrency}, {name: fieldQuote, form: asCurrency}, {name: fieldUnits, form: asCount},
	}
	currencyPair = regexp.MustCompile(`^([A-Z]{3})[-/_. ]?([A-Z]{3})(=X)?$|^([A-Z]{3})=X$`)
)

// inversePlaces keeps ten digits of the dollars for a unit of the weakest currency.
const inversePlaces = 16

// pairOf returns the base and quote currencies of a row that names both.
func pairOf(r *record) (base, quote string) {
	switch pair := currencyPair.FindStringSubmatch(r.subject()); {
	case pair != nil:
		return cmp.Or(pair[1], "USD"), pair[2] + pair[4]
	case r.has(fieldBase) || r.has(fieldQuote):
		return cmp.Or(r.values[fieldBase].text, r.subject()), cmp.Or(r.values[fieldQuote].text, r.subject())
	}
	return "", ""
}

// rateInDollars turns a pair, or a rate for one dollar, into the dollars for one unit.
func (im *Importer) rateInDollars(r *record) *Fault {
	meaning, isBare := fieldUSD, !r.has(fieldUSD) && !r.has(fieldPerUSD)
	switch base, quote := pairOf(r); {
	case quote == "USD":
		r.values[fieldCurrency] = value{text: base}
	case base == "USD":
		r.values[fieldCurrency], meaning = value{text: quote}, fieldPerUSD
	case base+quote != "" && isBare:
		return r.fault(fieldCurrency, fmt.Errorf("%.10s/%.10s is no rate against the US dollar; leave it out with --where", base, quote))
	case isBare:
		im.notes.say(Assumed, "each rate is the dollars for one unit; --map per_usd=COLUMN reads it the other way")
	}
	if isBare {
		r.values[meaning] = r.values[fieldRate]
	}
	dollars, units := r.ratio(fieldUSD), one
	if r.has(fieldUnits) {
		units = r.ratio(fieldUnits)
	}
	if !r.has(fieldUSD) {
		dollars, units = units, r.ratio(fieldPerUSD)
	}
	if dollars.IsZero() || units.IsZero() {
		return r.fault("", errors.New("the rate or its units are 0; write a number above 0"))
	}
	if !units.Equal(one) {
		dollars = dollars.DivRound(units, inversePlaces)
	}
	// Some publishers' base is the currency in which they report, and not the first of a pair.
	if isBare && r.has(fieldBase) && !isPlausible(r.subject(), dollars) {
		return r.fault(fieldRate, fmt.Errorf("one %s is hardly %s dollars; give --map usd=COLUMN or --map per_usd=COLUMN", r.subject(), dollars))
	}
	r.values[fieldUSD] = value{text: dollars.String()}
	return nil
}

var (
	// aboveTheDollar are the currencies that have always been worth more than a dollar, and nearTheDollar those that have been on both sides.
	aboveTheDollar = []string{"GBP", "KWD", "BHD", "OMR", "JOD", "KYD", "GIP", "FKP"}
	nearTheDollar  = []string{"EUR", "CHF"}
	// No other currency has lately been worth as much as this.
	mostDollars = decimal.RequireFromString("1.15")
)

func isPlausible(currency string, dollars decimal.Decimal) bool {
	if slices.Contains(aboveTheDollar, currency) {
		return dollars.GreaterThan(one)
	}
	return slices.Contains(nearTheDollar, currency) || dollars.LessThan(mostDollars)
}

// checkRate stops a table whose bare rates cannot be dollars for one unit. One such row shows that all are the other way round.
func (p *plan) checkRate(row tables.Row) error {
	c := p.column(fieldRate)
	if p.kind != FX || c == nil || slices.ContainsFunc([]Field{fieldUSD, fieldPerUSD, fieldBase, fieldQuote}, p.has) {
		return nil
	}
	currency, cell := strings.ToUpper(p.text(row, fieldCurrency)), row.Cell(c.index)
	n := numeralOf(cell, asAmount)
	rate, ok := n.under("")
	if n.inDoubt() {
		rate, ok = n.under(Point)
	}
	if units, err := decimal.NewFromString(p.text(row, fieldUnits)); err == nil && isDigits(p.text(row, fieldUnits)) && units.IsPositive() {
		rate = rate.DivRound(units, inversePlaces)
	}
	if !ok || len(currency) != 3 || isPlausible(currency, rate) {
		return nil
	}
	return p.doubt(c, witness{row.Number, cell.Text}, fmt.Errorf("one %s is hardly %.40s dollars; give --map 'per_usd=%s' if the rates are for one dollar, or --map 'usd=%[3]s'",
		currency, cell.Text, c.heading))
}
