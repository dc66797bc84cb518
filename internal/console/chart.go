package console

import (
	"fmt"
	"slices"
	"strings"

	"github.com/shopspring/decimal"

	"github.com/floatbook/floatbook/calendar"
	"github.com/floatbook/floatbook/events"
	"github.com/floatbook/floatbook/internal/query/report"
	"github.com/floatbook/floatbook/replay"
)

const (
	chartHeight = 10_000 // in the units of a path; its width is in days
	chartBands  = 4
	mostTicks   = 9
	mostZones   = 400
)

// A chart draws figures over days. Its paths are stretched to the window and all else is placed
// in per cent, so that the lettering keeps its size at any width.
type chart struct {
	Width, Height int
	Summary       string
	Lines         []line
	Area          string
	Levels, Ticks []mark
	Zones         []zone
	// Reviews are the days on which reviews take effect.
	Reviews []mark
	// Forecast is where the forecast begins, and Day where the page's day is.
	Forecast *zone
	Day      string

	first       calendar.Day
	bottom, top decimal.Decimal
}

type line struct{ Class, Label, Path string }

type mark struct{ At, Label string }

// A zone is a run of days with the same figures, which are read out under the pointer.
type zone struct {
	At, Width, Text string
	Link            address
}

var chartLines = []struct {
	class, label string
	figure       func(replay.Point) *decimal.Decimal
}{
	{"weight", "Weight", func(p replay.Point) *decimal.Decimal { return &p.Weight }},
	{"float", "Free float", func(p replay.Point) *decimal.Decimal { return p.FreeFloat }},
	{"fol", "FOL", func(p replay.Point) *decimal.Decimal { return p.FOL }},
	{"held", "Foreign held", func(p replay.Point) *decimal.Decimal { return p.ForeignHeld }},
}

func pointsOf(series *replay.Series, methodology events.Methodology) []replay.Point {
	return slices.DeleteFunc(slices.Clone(series.Rows), func(p replay.Point) bool { return p.Methodology != methodology })
}

// drawSeries draws a security under one methodology, with its reviews and the foreign holding that triggers a cut.
func drawSeries(series *replay.Series, methodology events.Methodology, day calendar.Day, here address) *chart {
	var triggers []replay.Point
	for _, t := range series.Triggers {
		if t.Methodology == methodology {
			triggers = append(triggers, replay.Point{Day: t.Day, ForeignHeld: t.ForeignHeld})
		}
	}
	c := drawChart(pointsOf(series, methodology), triggers, series.To, day, here)
	for _, r := range series.Reviews {
		if c != nil && r.Methodology == methodology {
			label := fmt.Sprintf("Review of %s: cut-off %s, in force from %s", r.Month, r.CutOff, r.Effective)
			c.Reviews = append(c.Reviews, mark{c.across(r.Effective - c.first), label})
		}
	}
	return c
}

// drawChart draws points that each hold until the next, and the last of them to the end of a day.
func drawChart(points, triggers []replay.Point, last, day calendar.Day, here address) *chart {
	if len(points) == 0 {
		return nil
	}
	c := &chart{first: points[0].Day, Width: int(last + 1 - points[0].Day), Height: chartHeight}
	c.Summary = fmt.Sprintf("Step chart from %s to %s. Its figures follow as a table.", c.first, last)
	c.scale(slices.Concat(points, triggers))
	for _, l := range chartLines {
		if path := c.path(points, l.figure); path != "" {
			c.Lines = append(c.Lines, line{l.class, l.label, path})
		}
	}
	if path := c.path(triggers, func(p replay.Point) *decimal.Decimal { return p.ForeignHeld }); path != "" {
		label := "A review cuts above this holding"
		if level := inForce(triggers, day); level != nil {
			label = "A review cuts if foreigners hold over " + report.ShortPercent(*level)
		}
		c.Lines = append(c.Lines, line{"trigger", label, path})
	}
	c.Area = fmt.Sprintf("%sV%dH0Z", c.Lines[0].Path, chartHeight)
	c.tick(last)
	c.zone(points, last, here)
	if i := slices.IndexFunc(points, func(p replay.Point) bool { return p.Forecast }); i >= 0 {
		c.Forecast = &zone{At: c.across(points[i].Day - c.first), Width: c.across(last + 1 - points[i].Day)}
	}
	c.Day = c.across(day - c.first)
	return c
}

func inForce(triggers []replay.Point, day calendar.Day) (level *decimal.Decimal) {
	for _, t := range triggers {
		if t.Day <= day {
			level = t.ForeignHeld
		}
	}
	return level
}

// across returns a number of days as a part of the chart's width.
func (c *chart) across(days calendar.Day) string {
	return decimal.NewFromInt(100*int64(days)).DivRound(decimal.NewFromInt(int64(c.Width)), 3).String() + "%"
}

// scale rules the chart in four bands, the narrowest round ones that hold every figure.
func (c *chart) scale(points []replay.Point) {
	var highest decimal.Decimal
	for _, p := range points {
		for _, l := range chartLines {
			if figure := l.figure(p); figure != nil {
				highest = decimal.Max(highest, *figure)
			}
		}
	}
	var band int64
	for _, band = range []int64{1, 2, 5, 10, 15, 20, 25} {
		if c.top = decimal.New(chartBands*band, -2); highest.LessThan(c.top) {
			break
		}
	}
	for i := range int64(chartBands + 1) {
		c.rule(i, fmt.Sprintf("%d%%", i*band))
	}
}

// rule draws the line that is a number of bands above the bottom.
func (c *chart) rule(bands int64, label string) {
	c.Levels = append(c.Levels, mark{fmt.Sprintf("%d%%", 100-bands*100/chartBands), label})
}

// path leaves a gap where the figure does not apply, which is not where it is 0.
func (c *chart) path(points []replay.Point, figure func(replay.Point) *decimal.Decimal) string {
	var path strings.Builder
	var before *decimal.Decimal
	for _, p := range points {
		x, now := int(p.Day-c.first), figure(p)
		switch {
		case before == nil && now != nil:
			fmt.Fprintf(&path, "M%d %d", x, c.down(*now))
		case before != nil && now == nil:
			fmt.Fprintf(&path, "H%d", x)
		case before != nil && !before.Equal(*now):
			fmt.Fprintf(&path, "H%dV%d", x, c.down(*now))
		}
		before = now
	}
	if before != nil {
		fmt.Fprintf(&path, "H%d", c.Width)
	}
	return path.String()
}

func (c *chart) down(figure decimal.Decimal) int64 {
	return chartHeight - figure.Sub(c.bottom).Mul(decimal.NewFromInt(chartHeight)).DivRound(c.top.Sub(c.bottom), 0).IntPart()
}

func (c *chart) tick(last calendar.Day) {
	var step calendar.Month
	for _, step = range []calendar.Month{1, 2, 3, 6, 12, 24, 60, 120, 600} {
		if (last.Month()-c.first.Month())/step < mostTicks {
			break
		}
	}
	layout := "Jan 2006"
	if step >= 12 {
		layout = "2006"
	}
	for month := c.first.Month(); month <= last.Month(); month++ {
		if day := month.First(); month%step == 0 && day >= c.first {
			c.Ticks = append(c.Ticks, mark{c.across(day - c.first), day.UTC().Format(layout)})
		}
	}
}

// zone skips the points that are too close together to point at. Each zone says which day it reads.
func (c *chart) zone(points []replay.Point, last calendar.Day, here address) {
	narrowest, end := calendar.Day(c.Width/mostZones), last+1
	for i, p := range slices.Backward(points) {
		if i > 0 && end-p.Day <= narrowest {
			continue
		}
		text := p.Day.String()
		if p.Forecast {
			text += " (forecast)"
		}
		for _, l := range chartLines {
			if figure := l.figure(p); figure != nil {
				text += "  ·  " + l.label + " " + report.ShortPercent(*figure)
			}
		}
		c.Zones = append(c.Zones, zone{c.across(p.Day - c.first), c.across(end - p.Day), text, here.With("as_of", p.Day.String())})
		end = p.Day
	}
}
