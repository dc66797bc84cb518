package report

import (
	"strconv"

	"github.com/floatbook/floatbook/internal/lookup"
)

// Securities is the layout of search. New columns go at the end.
var Securities = Layout[lookup.Security]{
	{Name: "security", Kind: ID, Cell: func(s lookup.Security) string { return string(s.ID) }},
	{Name: "name", Kind: Text, Sparse: true, Cell: func(s lookup.Security) string { return string(s.Name) }},
	{Name: "ticker", Kind: ID, Sparse: true, Cell: func(s lookup.Security) string { return string(s.Ticker) }},
	{Name: "isin", Kind: ID, Sparse: true, Cell: func(s lookup.Security) string { return string(s.ISIN) }},
	{Name: "country", Cell: func(s lookup.Security) string { return string(s.Country) }},
	{Name: "methodologies", Cell: func(s lookup.Security) string { return Join(s.Methodologies) }},
	{Name: "delisted", Kind: Mark, Sparse: true, Cell: func(s lookup.Security) string { return strconv.FormatBool(s.Delisted) }},
}
