package report

import (
	"slices"
	"strconv"

	"github.com/floatbook/floatbook/replay"
	"github.com/floatbook/floatbook/rules"
)

// Review is the layout of review. New columns go at the end.
var Review = Layout[replay.ReviewChange]{
	{Name: "methodology", Cell: func(c replay.ReviewChange) string { return string(c.Methodology) }},
	{Name: "action", Cell: func(c replay.ReviewChange) string { return string(c.Action) }},
	{Name: "security", Kind: ID, Cell: func(c replay.ReviewChange) string { return string(c.Security) }},
	{Name: "effective", Cell: func(c replay.ReviewChange) string { return c.Effective.String() }},
	{Name: "previous", Kind: Ratio, Cell: func(c replay.ReviewChange) string { return c.Previous.String() }},
	{Name: "weight", Kind: Ratio, Cell: func(c replay.ReviewChange) string { return c.Weight.String() }},
	{Name: "previous_segment", Sparse: true, Cell: func(c replay.ReviewChange) string { return string(c.PreviousSegment) }},
	{Name: "segment", Sparse: true, Cell: func(c replay.ReviewChange) string { return string(c.Segment) }},
	{Name: "rank", Kind: Number, Sparse: true, Cell: func(c replay.ReviewChange) string { return rank(c.Rank) }},
	{Name: "reasons", Cell: func(c replay.ReviewChange) string { return Join(c.Reasons) }},
	{Name: "provisional", Kind: Mark, Sparse: true, Cell: func(c replay.ReviewChange) string { return strconv.FormatBool(c.Provisional) }},
	{Name: "forecast", Kind: Mark, Sparse: true, Cell: func(c replay.ReviewChange) string { return strconv.FormatBool(c.Forecast) }},
	{Name: "name", Kind: Text, Sparse: true, Cell: func(c replay.ReviewChange) string { return string(c.Name) }},
}

// ReviewSection is for people, under a heading that names the action.
var ReviewSection = slices.DeleteFunc(slices.Clone(Review), func(c Column[replay.ReviewChange]) bool { return c.Name == "action" })

// Regions is the layout of the figures of a review's rankings. New columns go at the end.
var Regions = Layout[rules.RegionLevel]{
	{Name: "methodology", Cell: func(l rules.RegionLevel) string { return string(l.Methodology) }},
	{Name: "region", Cell: func(l rules.RegionLevel) string { return string(l.Region) }},
	{Name: "level", Cell: func(l rules.RegionLevel) string { return string(l.Level) }},
	{Name: "usd", Kind: Number, Cell: func(l rules.RegionLevel) string { return l.USD.String() }},
	{Name: "rank", Kind: Number, Cell: func(l rules.RegionLevel) string { return rank(l.Rank) }},
}

func rank(place int) string {
	if place == 0 {
		return ""
	}
	return strconv.Itoa(place)
}
