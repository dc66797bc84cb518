package replay

import (
	"cmp"
	"context"
	"slices"

	"github.com/shopspring/decimal"

	"github.com/floatbook/floatbook/calendar"
	"github.com/floatbook/floatbook/events"
)

// A Side is one of the two views that are compared. Each has its own source, since either may be a [WhatIf].
type Side struct {
	Source Source
	View
}

// A Comparison is two views of one log, and the securities and days on which to compare them.
type Comparison struct {
	Base, Other   Side
	Securities    []events.SecurityID
	Methodologies []events.Methodology
	// With To zero, the comparison ends six months past the later of the two clocks.
	From, To calendar.Day
}

// A Difference is a run of days on which two views give a security two different weights.
type Difference struct {
	Security    events.SecurityID  `json:"security"`
	Methodology events.Methodology `json:"methodology"`
	From        calendar.Day       `json:"from"`
	To          calendar.Day       `json:"to"`
	Base        decimal.Decimal    `json:"base"`
	Other       decimal.Decimal    `json:"other"`
	// Reasons are the rules behind the changes that only one view has.
	Reasons    []events.RuleCode     `json:"reasons"`
	Events     []EventDifference     `json:"events,omitempty"`
	Parameters []ParameterDifference `json:"parameters,omitempty"`
	// Forecast says that From is past the clock of at least one view.
	Forecast bool `json:"forecast"`
	// Revision is that of today's rules, if they would not give a side's weight, which an earlier revision published.
	Revision int `json:"revision,omitzero"`

	began calendar.Day   // the first day, also if that is before the days asked about
	cited []events.Cause // by the changes since the weights were last the same
	// moved says that the gap between the weights changed on the first day, and latest is what that day's changes cite.
	moved  bool
	latest []events.Cause
}

// Differences is the answer to "which weights differ between these two views, and why?".
type Differences struct {
	// To is the last day compared.
	To calendar.Day `json:"to"`
	// Rows are sorted by security, methodology and day.
	Rows []Difference `json:"rows"`
	// Alerted has the alerts of the other view, in which a what-if event may be held.
	Alerted
	named
}

// A course is a run over one side, and the changes that came into force in it.
type course struct {
	*run
	side    Side
	query   Query
	changes map[line][]Change
}

func (c Comparison) fold(ctx context.Context, side Side, to calendar.Day) (*course, error) {
	s := c.newCourse(side)
	return s, s.through(ctx, side.Source, s.query, to)
}

func (c Comparison) newCourse(side Side) *course {
	s := &course{newRun(), side, Query{side.View, c.Securities, c.Methodologies}, map[line][]Change{}}
	s.ownOnly = true
	s.onNotice = func(n *events.Notice) {
		if at := (line{n.Subject, n.Data.Methodology}); n.Type == events.WeightEffective {
			s.changes[at] = append(s.changes[at], changeOf(n, s.forecasting))
		}
	}
	return s
}

func (s *course) weightOn(at line, day calendar.Day) decimal.Decimal {
	for _, change := range slices.Backward(s.changes[at]) {
		if change.Effective <= day {
			return change.Weight
		}
	}
	return decimal.Zero
}

// Diff compares two views. A security that a view does not know has weight 0 in it.
func Diff(ctx context.Context, c Comparison) (*Differences, error) {
	if err := checkRange(c.From, c.To); err != nil {
		return nil, err
	}
	for _, side := range []Side{c.Other, c.Base} {
		last, err := lastDay(ctx, side.Source, side.View, c.To)
		if err != nil {
			return nil, err
		}
		if last >= c.From {
			c.To = last
		}
	}
	base, err := c.fold(ctx, c.Base, c.To)
	if err != nil {
		return nil, err
	}
	other, err := c.fold(ctx, c.Other, c.To)
	if err != nil {
		return nil, err
	}
	if c.To == 0 {
		c.To = max(c.From, calendar.DayOf(base.book.Clock().UTC()), calendar.DayOf(other.book.Clock().UTC())).AddMonths(lookAheadMonths)
		if err := cmp.Or(base.forecast(ctx, base.query, c.To), other.forecast(ctx, other.query, c.To)); err != nil {
			return nil, err
		}
	}
	if err := other.query.checkAnswered(c.To, func(id events.SecurityID) bool {
		return base.book.Follows(id, c.Methodologies) || other.book.Follows(id, c.Methodologies)
	}); err != nil {
		return nil, other.query.elaborate(ctx, c.Other.Source, err)
	}

	answer := &Differences{To: c.To, Rows: []Difference{}}
	for at := range base.changes {
		answer.Rows = append(answer.Rows, c.compare(at, base, other)...)
	}
	for at := range other.changes {
		if base.changes[at] == nil {
			answer.Rows = append(answer.Rows, c.compare(at, base, other)...)
		}
	}
	slices.SortFunc(answer.Rows, func(a, b Difference) int {
		return cmp.Or(cmp.Compare(a.Security, b.Security), cmp.Compare(a.Methodology, b.Methodology), cmp.Compare(a.From, b.From))
	})
	for i := range answer.Rows {
		answer.noteName(base.run, answer.Rows[i].Security)
		answer.noteName(other.run, answer.Rows[i].Security)
	}
	if err := answer.alertFrom(other.run, other.query, c.Other.Source); err != nil {
		return nil, err
	}
	if err := c.blame(ctx, answer.Rows, base, other); err != nil {
		return nil, err
	}
	return answer, c.blameRevision(ctx, answer.Rows, base, other)
}

// compare walks the two histories of a line together.
func (c Comparison) compare(at line, base, other *course) []Difference {
	var rows []Difference
	a, b := base.changes[at], other.changes[at]
	d := Difference{Security: at.security, Methodology: at.methodology}
	for day := nextDay(a, b); day <= c.To; day = nextDay(a, b) {
		d.Reasons = []events.RuleCode{}
		gap, cited := d.Base.Sub(d.Other), len(d.cited)
		a, b = d.take(a, day, &d.Base), d.take(b, day, &d.Other)
		d.moved, d.latest = !gap.Equal(d.Base.Sub(d.Other)), d.cited[cited:]
		if d.Base.Equal(d.Other) {
			d.cited = nil
			continue
		}
		d.began, d.From, d.To = day, max(day, c.From), min(nextDay(a, b)-1, c.To)
		if d.From <= d.To {
			d.Forecast = base.forecasts(at.security, d.From) || other.forecasts(at.security, d.From)
			rows = append(rows, d)
		}
	}
	return rows
}

func nextDay(histories ...[]Change) calendar.Day {
	day := calendar.Forever
	for _, changes := range histories {
		if len(changes) > 0 {
			day = min(day, changes[0].Effective)
		}
	}
	return day
}

// take moves one side's weight on by its changes of a day, and returns those that are left.
func (d *Difference) take(changes []Change, day calendar.Day, weight *decimal.Decimal) []Change {
	for ; len(changes) > 0 && changes[0].Effective == day; changes = changes[1:] {
		*weight, d.cited = changes[0].Weight, slices.Concat(d.cited, changes[0].Causes)
		for _, reason := range changes[0].Reasons {
			if !slices.Contains(d.Reasons, reason) {
				d.Reasons = append(d.Reasons, reason)
			}
		}
	}
	return changes
}

// exchangeOf returns a security's calendar, or nil if the run does not know the security.
func (r *run) exchangeOf(id events.SecurityID) *calendar.Calendar {
	for exchange := range r.book.Exchanges() {
		if exchange.Name() == r.book.ExchangeOf(id) {
			return exchange
		}
	}
	return nil
}

func (r *run) forecasts(id events.SecurityID, day calendar.Day) bool {
	if exchange := r.exchangeOf(id); exchange != nil {
		return r.isForecast(exchange, day)
	}
	return r.forecasting && r.clock.Before(day.UTC())
}
