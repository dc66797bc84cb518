package console

import (
	"slices"

	"github.com/shopspring/decimal"

	"github.com/floatbook/floatbook/events"
	"github.com/floatbook/floatbook/internal/query/report"
	"github.com/floatbook/floatbook/replay"
)

// These are the command line's layouts, followed by the columns that only the console has.
var (
	changeLayout = extend(report.History,
		stageColumn(func(c replay.Change) bool { return c.Forecast }),
		changeColumn(func(c replay.Change) decimal.Decimal { return c.Weight.Sub(c.Previous) }))
	sharesLayout = extend(report.ComingShares,
		sharesChangeColumn(func(c replay.SharesChange) decimal.Decimal { return c.Shares.Sub(c.Previous) }))
	reviewLayout = extend(report.Review,
		changeColumn(func(c replay.ReviewChange) decimal.Decimal { return c.Weight.Sub(c.Previous) }))
	differenceLayout = extend(report.Differences,
		changeColumn(func(d replay.Difference) decimal.Decimal { return d.Other.Sub(d.Base) }))
	watchLayout = extend(report.Watch, columnOf(report.WatchTable, "finding"))
	flowLayout  = extend(report.Flows,
		stageColumn(func(f replay.Flow) bool { return f.Forecast }),
		changeColumn(func(f replay.Flow) decimal.Decimal { return f.Weight.Sub(f.PreviousWeight) }),
		alias(columnOf(report.Flows, "value"), "trade"),
		alias(columnOf(report.Flows, "shares"), "trade_shares"))
)

// extend adds columns to a layout. The figures that need a price or a volume are left out of a page if no row has one.
func extend[Row any](layout report.Layout[Row], more ...report.Column[Row]) report.Layout[Row] {
	layout = slices.Concat(layout, more)
	for i, c := range layout {
		if slices.Contains([]string{"trade", "trade_shares", "days_of_volume", "previous_index_weight", "index_weight", "missing", "name"}, c.Name) {
			layout[i].Sparse = true
		}
	}
	return layout
}

// withNames adds a column of names to a layout whose rows have only an id.
func withNames[Row any](layout report.Layout[Row], nameOf func(events.SecurityID) events.Text) report.Layout[Row] {
	id := columnOf(layout, "security").Cell
	return extend(layout, report.Column[Row]{Name: "name", Kind: report.Text, Cell: func(row Row) string { return string(nameOf(events.SecurityID(id(row)))) }})
}

func columnOf[Row any](layout report.Layout[Row], name string) report.Column[Row] {
	return layout[slices.IndexFunc(layout, func(c report.Column[Row]) bool { return c.Name == name })]
}

func alias[Row any](c report.Column[Row], name string) report.Column[Row] {
	c.Name = name
	return c
}

func changeColumn[Row any](change func(Row) decimal.Decimal) report.Column[Row] {
	return report.Column[Row]{Name: "change", Kind: report.Ratio, Cell: func(row Row) string { return change(row).String() }}
}

func sharesChangeColumn[Row any](change func(Row) decimal.Decimal) report.Column[Row] {
	return report.Column[Row]{Name: "shares_change", Kind: report.Number, Cell: changeColumn(change).Cell}
}

func stageColumn[Row any](forecast func(Row) bool) report.Column[Row] {
	return report.Column[Row]{Name: "stage", Cell: func(row Row) string {
		if forecast(row) {
			return "forecast"
		}
		return "announced"
	}}
}
