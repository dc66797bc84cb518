package console

import (
	"testing"

	"github.com/shopspring/decimal"

	"github.com/floatbook/floatbook/calendar"
	"github.com/floatbook/floatbook/replay"
)

func TestChart(t *testing.T) {
	first := calendar.MustDay("2024-01-01")
	percent := func(n int64) *decimal.Decimal { return new(decimal.New(n, -2)) }
	c := drawChart([]replay.Point{
		{Day: first, Weight: *percent(30)},
		{Day: first + 10, Weight: *percent(20), FOL: percent(20)},
		{Day: first + 50, Weight: *percent(20)},
		{Day: first + 75, Weight: *percent(0), FOL: percent(0), Forecast: true},
	}, []replay.Point{{Day: first + 10, ForeignHeld: percent(18)}, {Day: first + 50}}, first+99, first+60, address{})

	// The scale is 100 days by 40%, downwards from 0 to 10,000. No limit is a gap, and a limit of 0% a line.
	var got []string
	for _, l := range c.Lines {
		got = append(got, l.Label+" "+l.Path)
	}
	equal(t, got, "Weight M0 2500H10V5000H75V10000H100", "FOL M10 5000H50M75 10000H100", "A review cuts above this holding M10 5500H50")
	got = nil
	for _, m := range append(c.Ticks, c.Levels[4]) {
		got = append(got, m.At+" "+m.Label)
	}
	equal(t, got, "0% Jan 2024", "31% Feb 2024", "60% Mar 2024", "91% Apr 2024", "0% 40%")
	equal(t, []string{c.Day, c.Forecast.At, c.Forecast.Width}, "60%", "75%", "25%")
}
