package report

import (
	"strconv"

	"github.com/floatbook/floatbook/replay"
)

// Weights is the layout of replay. New columns go at the end.
var Weights = Layout[replay.Weight]{
	{Name: "security", Kind: ID, Cell: func(w replay.Weight) string { return string(w.Security) }},
	{Name: "methodology", Cell: func(w replay.Weight) string { return string(w.Methodology) }},
	{Name: "status", Cell: func(w replay.Weight) string { return string(w.Status) }},
	{Name: "weight", Kind: Ratio, Cell: func(w replay.Weight) string { return w.Weight.String() }},
	{Name: "free_float", Kind: Ratio, Cell: func(w replay.Weight) string { return Optional(w.FreeFloat) }},
	{Name: "fol", Kind: Ratio, Sparse: true, Cell: func(w replay.Weight) string { return Optional(w.FOL) }},
	{Name: "headroom", Kind: Ratio, Sparse: true, Cell: func(w replay.Weight) string { return Optional(w.Headroom) }},
	{Name: "adjustment", Kind: Ratio, Sparse: true, Cell: func(w replay.Weight) string { return Optional(w.Adjustment) }},
	{Name: "since", Cell: func(w replay.Weight) string { return w.Since.String() }},
	{Name: "flags", Sparse: true, Cell: func(w replay.Weight) string { return Join(w.Flags) }},
	{Name: "provisional", Kind: Mark, Sparse: true, Cell: func(w replay.Weight) string { return strconv.FormatBool(w.Provisional) }},
	{Name: "forecast", Kind: Mark, Sparse: true, Cell: func(w replay.Weight) string { return strconv.FormatBool(w.Forecast) }},
	{Name: "name", Kind: Text, Sparse: true, Cell: func(w replay.Weight) string { return string(w.Name) }},
	{Name: "index_shares", Kind: Number, Cell: func(w replay.Weight) string { return w.IndexShares.String() }},
	{Name: "segment", Sparse: true, Cell: func(w replay.Weight) string { return string(w.Segment) }},
	{Name: "rank", Kind: Number, Sparse: true, Cell: rankOf},
	{Name: "inclusion_factor", Kind: Ratio, Sparse: true, Cell: func(w replay.Weight) string { return Optional(w.InclusionFactor) }},
}

func rankOf(w replay.Weight) string {
	if w.Rank == 0 {
		return ""
	}
	return strconv.Itoa(w.Rank)
}

// History is the layout of history. New columns go at the end.
var History = Layout[replay.Change]{
	{Name: "effective", Cell: func(c replay.Change) string { return c.Effective.String() }},
	{Name: "security", Kind: ID, Cell: func(c replay.Change) string { return string(c.Security) }},
	{Name: "methodology", Cell: func(c replay.Change) string { return string(c.Methodology) }},
	{Name: "previous", Kind: Ratio, Cell: func(c replay.Change) string { return c.Previous.String() }},
	{Name: "weight", Kind: Ratio, Cell: func(c replay.Change) string { return c.Weight.String() }},
	{Name: "announced", Cell: func(c replay.Change) string { return c.Announced.String() }},
	{Name: "reasons", Cell: func(c replay.Change) string { return Join(c.Reasons) }},
	{Name: "provisional", Kind: Mark, Sparse: true, Cell: func(c replay.Change) string { return strconv.FormatBool(c.Provisional) }},
	{Name: "forecast", Kind: Mark, Sparse: true, Cell: func(c replay.Change) string { return strconv.FormatBool(c.Forecast) }},
}
