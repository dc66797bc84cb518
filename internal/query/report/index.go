package report

import (
	"strconv"

	"github.com/shopspring/decimal"

	"github.com/floatbook/floatbook/internal/calc/levels"
)

// Levels is the layout of an index's levels. New columns go at the end.
var Levels = Layout[levels.Level]{
	{Name: "day", Cell: func(l levels.Level) string { return l.Day.String() }},
	{Name: "methodology", Cell: func(l levels.Level) string { return string(l.Methodology) }},
	{Name: "price", Kind: Number, Cell: func(l levels.Level) string { return fixed(&l.Price, levels.LevelPlaces) }},
	{Name: "total_return", Kind: Number, Cell: func(l levels.Level) string { return fixed(l.TotalReturn, levels.LevelPlaces) }},
	{Name: "net_return", Kind: Number, Cell: func(l levels.Level) string { return fixed(l.NetReturn, levels.LevelPlaces) }},
	{Name: "market_cap", Kind: Number, Cell: func(l levels.Level) string { return fixed(&l.MarketCap, levels.DollarPlaces) }},
	{Name: "divisor", Kind: Number, Cell: func(l levels.Level) string { return fixed(&l.Divisor, levels.LevelPlaces) }},
	{Name: "constituents", Kind: Number, Cell: func(l levels.Level) string { return strconv.Itoa(l.Constituents) }},
	{Name: "left_out", Kind: Number, Cell: func(l levels.Level) string { return strconv.Itoa(l.LeftOut) }},
	{Name: "carried", Kind: Number, Cell: func(l levels.Level) string { return strconv.Itoa(l.Carried) }},
	{Name: "currency", Cell: func(l levels.Level) string { return string(l.Currency) }},
}

// Constituents is the layout of an index's members. New columns go at the end.
var Constituents = Layout[levels.Constituent]{
	{Name: "security", Kind: ID, Cell: func(c levels.Constituent) string { return string(c.Security) }},
	{Name: "methodology", Cell: func(c levels.Constituent) string { return string(c.Methodology) }},
	{Name: "index_weight", Kind: Ratio, Cell: func(c levels.Constituent) string { return Optional(c.IndexWeight) }},
	{Name: "market_cap", Kind: Number, Cell: func(c levels.Constituent) string { return fixed(c.MarketCap, levels.DollarPlaces) }},
	{Name: "price", Kind: Number, Cell: func(c levels.Constituent) string { return Optional(c.Price) }},
	{Name: "currency", Cell: func(c levels.Constituent) string { return string(c.Currency) }},
	{Name: "priced_on", Cell: func(c levels.Constituent) string { return c.PricedOn.String() }},
	{Name: "rate", Kind: Number, Cell: func(c levels.Constituent) string { return Optional(c.Rate) }},
	{Name: "index_shares", Kind: Number, Cell: func(c levels.Constituent) string { return c.IndexShares.String() }},
	{Name: "weight", Kind: Ratio, Cell: func(c levels.Constituent) string { return c.Weight.String() }},
	{Name: "country", Cell: func(c levels.Constituent) string { return string(c.Country) }},
	{Name: "region", Sparse: true, Cell: func(c levels.Constituent) string { return string(c.Region) }},
	{Name: "market", Sparse: true, Cell: func(c levels.Constituent) string { return string(c.Market) }},
	{Name: "segment", Sparse: true, Cell: func(c levels.Constituent) string { return string(c.Segment) }},
	{Name: "name", Kind: Text, Sparse: true, Cell: func(c levels.Constituent) string { return string(c.Name) }},
	{Name: "isin", Kind: Text, Sparse: true, Cell: func(c levels.Constituent) string { return string(c.ISIN) }},
	{Name: "classification", Kind: Text, Sparse: true, Cell: func(c levels.Constituent) string { return string(c.Classification) }},
	{Name: "capping_factor", Kind: Number, Sparse: true, Cell: func(c levels.Constituent) string { return Optional(c.CappingFactor) }},
	{Name: "transition_factor", Kind: Number, Sparse: true, Cell: func(c levels.Constituent) string { return Optional(c.TransitionFactor) }},
	{Name: "index_currency", Cell: func(c levels.Constituent) string { return string(c.IndexCurrency) }},
}

// Gaps is the layout of what an index wanted. New columns go at the end.
var Gaps = Layout[levels.Gap]{
	{Name: "methodology", Cell: func(g levels.Gap) string { return string(g.Methodology) }},
	{Name: "from", Cell: func(g levels.Gap) string { return g.From.String() }},
	{Name: "to", Cell: func(g levels.Gap) string { return g.To.String() }},
	{Name: "want", Cell: func(g levels.Gap) string { return string(g.Want) }},
	{Name: "subject", Kind: ID, Cell: func(g levels.Gap) string { return g.Subject }},
	{Name: "text", Cell: func(g levels.Gap) string { return g.Text }},
}

// fixed writes a figure that may not be known, with its trailing zeros so that a column lines up.
func fixed(d *decimal.Decimal, places int32) string {
	if d == nil {
		return ""
	}
	return d.StringFixed(places)
}
