package importer

import (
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
)

var (
	rateFields   = []field{{name: fieldPerUSD, form: asAmount}, {name: fieldRate, form: asAmount}}
	rateHeadings = map[Field]string{
		fieldCurrency: "ccy, currency code, iso code, pair, currency pair, code, symbol, ticker",
		fieldUSD:      "usd per unit, usd rate, rate to usd, to usd, in usd, rate (usd), dollars",
		fieldPerUSD:   "units per usd, per dollar, rate per usd, currency per usd",
		fieldRate:     "exchange rate, fx rate, fx, spot, spot rate, mid, close, value",
	}
	currencyPair = regexp.MustCompile(`^([A-Z]{3})[-/_. ]?([A-Z]{3})(=X)?$`)
)

// inversePlaces keeps ten digits of the dollars for a unit of the weakest currency.
const inversePlaces = 16

// rateInDollars turns a pair, or a rate for one dollar, into the dollars for one unit.
func (im *Importer) rateInDollars(r *record) *Fault {
	meaning := fieldUSD
	if pair := currencyPair.FindStringSubmatch(r.subject()); pair != nil {
		switch "USD" {
		case pair[2]:
			r.values[fieldCurrency] = value{text: pair[1]}
		case pair[1]:
			r.values[fieldCurrency], meaning = value{text: pair[2]}, fieldPerUSD
		default:
			return r.fault(fieldCurrency, fmt.Errorf("%s is no rate against the US dollar; leave it out with --where", r.subject()))
		}
	} else if !r.has(fieldUSD) && !r.has(fieldPerUSD) {
		im.notes.say(Assumed, "each rate is the dollars for one unit; --map per_usd=COLUMN reads it the other way")
	}
	if !r.has(fieldUSD) && !r.has(fieldPerUSD) {
		r.values[meaning] = r.values[fieldRate]
	}
	switch units := r.ratio(fieldPerUSD); {
	case r.has(fieldUSD):
	case units.IsZero():
		return r.fault("", errors.New("the rate is 0; write a number above 0"))
	default:
		r.values[fieldUSD] = value{text: one.DivRound(units, inversePlaces).String()}
	}
	return nil
}

var (
	// aboveTheDollar are the currencies that have always been worth more than a dollar, and nearTheDollar those that have been on both sides.
	aboveTheDollar = []string{"GBP", "KWD", "BHD", "OMR", "JOD", "KYD", "GIP", "FKP"}
	nearTheDollar  = []string{"EUR", "CHF"}
	// No other currency has lately been worth as much as this.
	mostDollars = decimal.RequireFromString("1.15")
)

// checkRate stops a table whose bare rates cannot be dollars for one unit. One such row shows that all are the other way round.
func (p *plan) checkRate(row tables.Row) error {
	c := p.column(fieldRate)
	if p.kind != FX || c == nil || p.has(fieldUSD) || p.has(fieldPerUSD) {
		return nil
	}
	currency, cell := strings.ToUpper(p.text(row, fieldCurrency)), row.Cell(c.index)
	n := numeralOf(cell, asAmount)
	rate, ok := n.under("")
	if n.inDoubt() {
		rate, ok = n.under(Point)
	}
	if !ok || len(currency) != 3 || slices.Contains(nearTheDollar, currency) {
		return nil
	}
	if strong := slices.Contains(aboveTheDollar, currency); strong && rate.GreaterThan(one) || !strong && rate.LessThan(mostDollars) {
		return nil
	}
	return p.doubt(c, witness{row.Number, cell.Text}, fmt.Errorf("one %s is hardly %.40s dollars; give --map 'per_usd=%s' if the rates are for one dollar, or --map 'usd=%[3]s'",
		currency, cell.Text, c.heading))
}
