package report

import (
	"strconv"

	"github.com/shopspring/decimal"

	"github.com/floatbook/floatbook/internal/index"
)

// Levels is the layout of an index's levels. New columns go at the end.
var Levels = Layout[index.Level]{
	{Name: "day", Cell: func(l index.Level) string { return l.Day.String() }},
	{Name: "methodology", Cell: func(l index.Level) string { return string(l.Methodology) }},
	{Name: "price", Kind: Number, Cell: func(l index.Level) string { return fixed(&l.Price, index.LevelPlaces) }},
	{Name: "total_return", Kind: Number, Cell: func(l index.Level) string { return fixed(l.TotalReturn, index.LevelPlaces) }},
	{Name: "net_return", Kind: Number, Cell: func(l index.Level) string { return fixed(l.NetReturn, index.LevelPlaces) }},
	{Name: "market_cap", Kind: Number, Cell: func(l index.Level) string { return fixed(&l.MarketCap, index.DollarPlaces) }},
	{Name: "divisor", Kind: Number, Cell: func(l index.Level) string { return fixed(&l.Divisor, index.LevelPlaces) }},
	{Name: "constituents", Kind: Number, Cell: func(l index.Level) string { return strconv.Itoa(l.Constituents) }},
	{Name: "left_out", Kind: Number, Cell: func(l index.Level) string { return strconv.Itoa(l.LeftOut) }},
	{Name: "carried", Kind: Number, Cell: func(l index.Level) string { return strconv.Itoa(l.Carried) }},
}

// Constituents is the layout of an index's members. New columns go at the end.
var Constituents = Layout[index.Constituent]{
	{Name: "security", Kind: ID, Cell: func(c index.Constituent) string { return string(c.Security) }},
	{Name: "methodology", Cell: func(c index.Constituent) string { return string(c.Methodology) }},
	{Name: "index_weight", Kind: Ratio, Cell: func(c index.Constituent) string { return Optional(c.IndexWeight) }},
	{Name: "market_cap", Kind: Number, Cell: func(c index.Constituent) string { return fixed(c.MarketCap, index.DollarPlaces) }},
	{Name: "price", Kind: Number, Cell: func(c index.Constituent) string { return Optional(c.Price) }},
	{Name: "currency", Cell: func(c index.Constituent) string { return string(c.Currency) }},
	{Name: "priced_on", Cell: func(c index.Constituent) string { return c.PricedOn.String() }},
	{Name: "rate", Kind: Number, Cell: func(c index.Constituent) string { return Optional(c.Rate) }},
	{Name: "index_shares", Kind: Number, Cell: func(c index.Constituent) string { return c.IndexShares.String() }},
	{Name: "weight", Kind: Ratio, Cell: func(c index.Constituent) string { return c.Weight.String() }},
	{Name: "country", Cell: func(c index.Constituent) string { return string(c.Country) }},
	{Name: "region", Sparse: true, Cell: func(c index.Constituent) string { return string(c.Region) }},
	{Name: "market", Sparse: true, Cell: func(c index.Constituent) string { return string(c.Market) }},
	{Name: "segment", Sparse: true, Cell: func(c index.Constituent) string { return string(c.Segment) }},
	{Name: "name", Kind: Text, Sparse: true, Cell: func(c index.Constituent) string { return string(c.Name) }},
}

// Gaps is the layout of what an index wanted. New columns go at the end.
var Gaps = Layout[index.Gap]{
	{Name: "methodology", Cell: func(g index.Gap) string { return string(g.Methodology) }},
	{Name: "from", Cell: func(g index.Gap) string { return g.From.String() }},
	{Name: "to", Cell: func(g index.Gap) string { return g.To.String() }},
	{Name: "want", Cell: func(g index.Gap) string { return string(g.Want) }},
	{Name: "subject", Kind: ID, Cell: func(g index.Gap) string { return g.Subject }},
	{Name: "text", Cell: func(g index.Gap) string { return g.Text }},
}

// fixed writes a figure that may not be known, with its trailing zeros so that a column lines up.
func fixed(d *decimal.Decimal, places int32) string {
	if d == nil {
		return ""
	}
	return d.StringFixed(places)
}
