package reconcile

import (
	"cmp"
	"encoding/json"
	"regexp"

	"github.com/shopspring/decimal"

	"github.com/floatbook/floatbook/replay"
)

// An Entry is a row of a provider's table. A figure keeps the places to which it was printed: "0.50" has two, and "12e3" is to the thousand.
type Entry struct {
	Security string `json:"security,omitzero" jsonschema_description:"The security's id, ticker or ISIN."`
	Ticker   string `json:"ticker,omitzero"`
	ISIN     string `json:"isin,omitzero"`

	Weight      json.Number `json:"weight,omitzero" jsonschema_description:"The investability weight, as a fraction with the places that the provider printed."`
	IndexShares json.Number `json:"index_shares,omitzero"`
	IndexWeight json.Number `json:"index_weight,omitzero" jsonschema_description:"The security's part of the index's value, as a fraction."`
	Member      *bool       `json:"member,omitzero" jsonschema_description:"Default: true, if the row has no other figure."`
}

// Label returns the name by which the table knows the security.
func (e Entry) Label() string { return cmp.Or(e.Security, e.Ticker, e.ISIN) }

// A Figure is what a row compares.
type Figure string

// The figures.
const (
	Weight      Figure = "weight"
	IndexShares Figure = "index_shares"
	IndexWeight Figure = "index_weight"
	Member      Figure = "member"
)

var allFigures = []Figure{Weight, IndexShares, IndexWeight, Member}

// figures are those of an entry. Each one's exponent says to which place it was printed.
type figures map[Figure]decimal.Decimal

func (f figures) has(figure Figure) bool {
	_, given := f[figure]
	return given
}

var (
	one = decimal.NewFromInt(1)
	// printed bounds a figure's digits and exponent, and with them the cost of rounding to it.
	printed = regexp.MustCompile(`^\d{1,16}(\.\d{1,24})?([eE][-+]?\d{1,2})?$`)
	// mostShares is the most that an event can state.
	mostShares = decimal.New(1, 15)
)

func parseEntries(entries []Entry) ([]figures, error) {
	if len(entries) == 0 {
		return nil, badQuery("the provider's table has no rows; send them as rows, in a POST")
	}
	table := make([]figures, len(entries))
	for i, e := range entries {
		if e.Label() == "" {
			return nil, badQuery("rows[%d] names no security; give it a security, ticker or isin", i)
		}
		table[i] = figures{}
		for n, text := range []json.Number{e.Weight, e.IndexShares, e.IndexWeight} {
			if text == "" {
				continue
			}
			figure, most := allFigures[n], one
			if figure == IndexShares {
				most = mostShares
			}
			value, err := decimal.NewFromString(string(text))
			if err != nil || !printed.MatchString(string(text)) || value.GreaterThan(most) {
				return nil, badQuery("rows[%d].%s is %.40s; write a number from 0 to %s", i, figure, text, most)
			}
			table[i][figure] = value
		}
		// What a table prints beside a security that is out of the index is not in force.
		switch {
		case e.Member != nil && !*e.Member:
			table[i] = figures{Member: decimal.New(0, 0)}
		case table[i].has(Weight) && table[i][Weight].IsZero():
			table[i] = figures{Weight: table[i][Weight]}
		case e.Member != nil || len(table[i]) == 0:
			table[i][Member] = one
		}
	}
	return table, nil
}

// agrees reports whether our figure rounds to theirs, at the place to which theirs was printed. A tie may go either way.
// A fraction with no places, such as 1, is not taken to be rounded.
func agrees(ours, theirs decimal.Decimal) bool {
	if theirs.Exponent() == 0 && !theirs.GreaterThan(one) {
		return ours.Equal(theirs)
	}
	return !ours.Sub(theirs).Abs().GreaterThan(halfUnit(theirs))
}

func halfUnit(printed decimal.Decimal) decimal.Decimal { return decimal.New(5, printed.Exponent()-1) }

// A standing is what is in force for a security.
type standing struct{ weight, shares decimal.Decimal }

func standingOf(w *replay.Weight) standing { return standing{w.Weight, w.IndexShares} }

// figure returns any figure that the standing alone decides, which an index weight is only outside the index.
func (s standing) figure(f Figure) decimal.Decimal {
	switch f {
	case IndexShares:
		return s.shares
	case Member:
		return decimal.NewFromInt(int64(s.weight.Sign()))
	default:
		return s.weight
	}
}

func (s standing) investable() decimal.Decimal { return s.weight.Mul(s.shares) }

func percent(ratio decimal.Decimal) string { return ratio.Shift(2).String() + "%" }

// describe words a standing for a cause of a break in one figure.
func (s standing) describe(f Figure) string {
	switch {
	case f == IndexShares:
		return s.shares.String() + " shares"
	case f == IndexWeight && s.weight.IsPositive():
		return percent(s.weight) + " of " + s.shares.String() + " shares"
	default:
		return percent(s.weight)
	}
}
