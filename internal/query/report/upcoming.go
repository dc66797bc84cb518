package report

import (
	"fmt"
	"slices"
	"strconv"

	"github.com/floatbook/floatbook/replay"
)

// ComingShares is the layout of the coming changes of index shares. New columns go at the end.
var ComingShares = Layout[replay.SharesChange]{
	{Name: "effective", Cell: func(c replay.SharesChange) string { return c.Effective.String() }},
	{Name: "security", Kind: ID, Cell: func(c replay.SharesChange) string { return string(c.Security) }},
	{Name: "methodology", Cell: func(c replay.SharesChange) string { return string(c.Methodology) }},
	{Name: "previous", Kind: Number, Cell: func(c replay.SharesChange) string { return c.Previous.String() }},
	{Name: "shares", Kind: Number, Cell: func(c replay.SharesChange) string { return c.Shares.String() }},
	{Name: "announced", Cell: func(c replay.SharesChange) string { return c.Announced.String() }},
	{Name: "reasons", Cell: func(c replay.SharesChange) string { return Join(c.Reasons) }},
	{Name: "forecast", Kind: Mark, Sparse: true, Cell: func(c replay.SharesChange) string { return strconv.FormatBool(c.Forecast) }},
}

// ComingSegments is the layout of the coming changes of size segment. New columns go at the end.
var ComingSegments = Layout[replay.SegmentChange]{
	{Name: "effective", Cell: func(c replay.SegmentChange) string { return c.Effective.String() }},
	{Name: "security", Kind: ID, Cell: func(c replay.SegmentChange) string { return string(c.Security) }},
	{Name: "methodology", Cell: func(c replay.SegmentChange) string { return string(c.Methodology) }},
	{Name: "previous_segment", Cell: func(c replay.SegmentChange) string { return string(c.Previous) }},
	{Name: "segment", Cell: func(c replay.SegmentChange) string { return string(c.Segment) }},
	{Name: "announced", Cell: func(c replay.SegmentChange) string { return c.Announced.String() }},
	{Name: "reasons", Cell: func(c replay.SegmentChange) string { return Join(c.Reasons) }},
	{Name: "forecast", Kind: Mark, Sparse: true, Cell: func(c replay.SegmentChange) string { return strconv.FormatBool(c.Forecast) }},
}

// Reviews is the layout of the coming reviews. New columns go at the end.
var Reviews = Layout[replay.ComingReview]{
	{Name: "effective", Cell: func(r replay.ComingReview) string { return r.Effective.String() }},
	{Name: "methodology", Cell: func(r replay.ComingReview) string { return string(r.Methodology) }},
	{Name: "calendar", Kind: ID, Cell: func(r replay.ComingReview) string { return string(r.Calendar) }},
	{Name: "review", Cell: func(r replay.ComingReview) string { return r.Month.String() }},
	{Name: "cut_off", Cell: func(r replay.ComingReview) string { return r.CutOff.String() }},
	{Name: "entry_cut_off", Sparse: true, Cell: func(r replay.ComingReview) string { return r.EntryCutOff.String() }},
	{Name: "announced", Cell: func(r replay.ComingReview) string { return r.Announced.String() }},
	{Name: "securities", Kind: Number, Cell: func(r replay.ComingReview) string { return strconv.Itoa(r.Securities) }},
}

// Watch is the layout of the securities near a threshold. New columns go at the end.
var Watch = Layout[replay.Watch]{
	{Name: "security", Kind: ID, Cell: func(w replay.Watch) string { return string(w.Security) }},
	{Name: "methodology", Cell: func(w replay.Watch) string { return string(w.Methodology) }},
	{Name: "concern", Cell: func(w replay.Watch) string { return string(w.Concern) }},
	{Name: "value", Kind: Ratio, Cell: func(w replay.Watch) string { return w.Value.String() }},
	{Name: "threshold", Kind: Ratio, Sparse: true, Cell: func(w replay.Watch) string { return Optional(w.Threshold) }},
	{Name: "day", Cell: func(w replay.Watch) string { return w.Day.String() }},
	{Name: "text", Kind: Text, Cell: func(w replay.Watch) string { return w.Text }},
	{Name: "name", Kind: Text, Sparse: true, Cell: func(w replay.Watch) string { return string(w.Name) }},
	{Name: "weight_at_stake", Kind: Ratio, Cell: func(w replay.Watch) string { return w.WeightAtStake.String() }},
	{Name: "value_at_stake", Kind: Number, Sparse: true, Cell: func(w replay.Watch) string { return Optional(w.ValueAtStake) }},
	{Name: "shares_left", Kind: Number, Sparse: true, Cell: func(w replay.Watch) string { return Optional(w.SharesLeft) }},
	{Name: "foreign_held", Kind: Ratio, Sparse: true, Cell: func(w replay.Watch) string { return Optional(w.ForeignHeld) }},
	{Name: "foreign_held_on", Sparse: true, Cell: func(w replay.Watch) string { return w.ForeignHeldOn.String() }},
	{Name: "foreign_trigger", Kind: Ratio, Sparse: true, Cell: func(w replay.Watch) string { return Optional(w.ForeignTrigger) }},
}

// WatchTable is the watch list for people. It is narrower than [Watch], and has its columns in the order in which they are read.
var WatchTable = Layout[replay.Watch]{
	Watch.column("security"),
	Watch.column("name"),
	Watch.column("methodology"),
	{Name: "USD at stake", Kind: Number, Sparse: true, Cell: func(w replay.Watch) string { return fixed(w.ValueAtStake, 0) }},
	Watch.column("weight_at_stake"),
	Watch.column("foreign_held"),
	Watch.column("foreign_held_on").named("held on"),
	Watch.column("shares_left"),
	{Name: "finding", Kind: Text, Cell: finding},
}

func finding(w replay.Watch) string {
	if w.Threshold == nil {
		return fmt.Sprintf("%s on %s (%s of the shares)", w.Text, w.Day, ShortPercent(w.Value))
	}
	return fmt.Sprintf("%s is %s (%s)", ShortPercent(w.Value), w.Text, ShortPercent(*w.Threshold))
}

func (l Layout[Row]) column(name string) Column[Row] {
	return l[slices.IndexFunc(l, func(c Column[Row]) bool { return c.Name == name })]
}

func (c Column[Row]) named(heading string) Column[Row] {
	c.Name = heading
	return c
}
