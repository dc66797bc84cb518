package console

import (
	"fmt"
	"slices"
	"strings"

	"github.com/shopspring/decimal"

	"github.com/floatbook/floatbook/calendar"
	"github.com/floatbook/floatbook/internal/query/report"
	"github.com/floatbook/floatbook/replay"
)

var levelLines = []struct {
	class, label string
	figure       func(replay.IndexLevel) *decimal.Decimal
}{
	{"price", "Price", func(l replay.IndexLevel) *decimal.Decimal { return &l.Price }},
	{"total", "Total return", func(l replay.IndexLevel) *decimal.Decimal { return l.TotalReturn }},
	{"net", "Net return", func(l replay.IndexLevel) *decimal.Decimal { return l.NetReturn }},
}

// drawLevels joins each day's close to the next. One level alone makes no chart.
func drawLevels(levels []replay.IndexLevel, here address) *chart {
	if len(levels) < 2 {
		return nil
	}
	last := levels[len(levels)-1].Day
	c := &chart{first: levels[0].Day, Width: int(last - levels[0].Day), Height: chartHeight}
	c.Summary = fmt.Sprintf("Line chart from %s to %s. Its figures follow as a table.", c.first, last)
	c.scaleLevels(levels)
	for _, l := range levelLines {
		var path strings.Builder
		for _, level := range levels {
			if figure := l.figure(level); figure != nil { // a return that ends never starts again
				fmt.Fprintf(&path, " %d %d", level.Day-c.first, c.down(*figure))
			}
		}
		if path.Len() > 0 {
			c.Lines = append(c.Lines, line{l.class, l.label, "M" + path.String()})
		}
	}
	c.tick(last)
	if len(c.Ticks) < 2 {
		c.tickDays(last)
	}
	c.zoneLevels(levels, here)
	return c
}

// scaleLevels rules the chart in the narrowest round bands that hold every figure. It need not start at 0.
func (c *chart) scaleLevels(levels []replay.IndexLevel) {
	lowest, highest := levels[0].Price, levels[0].Price
	for _, level := range levels {
		for _, l := range levelLines {
			if figure := l.figure(level); figure != nil {
				lowest, highest = decimal.Min(lowest, *figure), decimal.Max(highest, *figure)
			}
		}
	}
	var band decimal.Decimal
	rounds := []int64{1, 2, 5}
	for i := 0; c.top.IsZero() || c.top.LessThan(highest); i++ {
		band = decimal.New(rounds[i%len(rounds)], int32(i/len(rounds)))
		c.bottom = lowest.Div(band).Floor().Mul(band)
		c.top = c.bottom.Add(band.Mul(decimal.NewFromInt(chartBands)))
	}
	for i := range int64(chartBands + 1) {
		c.rule(i, report.Grouped(c.bottom.Add(band.Mul(decimal.NewFromInt(i))).String()))
	}
}

// tickDays marks a chart that is too short for months.
func (c *chart) tickDays(last calendar.Day) {
	c.Ticks = nil
	for day, step := c.first, calendar.Day(c.Width/mostTicks+1); day <= last; day += step {
		c.Ticks = append(c.Ticks, mark{c.across(day - c.first), day.UTC().Format("2 Jan")})
	}
}

// zoneLevels reads out each close over the days that lead up to it.
func (c *chart) zoneLevels(levels []replay.IndexLevel, here address) {
	narrowest, shown := calendar.Day(c.Width/mostZones), levels[len(levels)-1]
	for i, before := range slices.Backward(levels[:len(levels)-1]) {
		if i > 0 && shown.Day-before.Day <= narrowest {
			continue
		}
		text := shown.Day.String()
		for _, l := range levelLines {
			if figure := l.figure(shown); figure != nil {
				text += "  ·  " + l.label + " " + hundredths(*figure)
			}
		}
		c.Zones = append(c.Zones, zone{c.across(before.Day - c.first), c.across(shown.Day - before.Day), text, here.With("as_of", shown.Day.String())})
		shown = before
	}
}

func hundredths(figure decimal.Decimal) string { return report.Grouped(figure.StringFixed(2)) }
