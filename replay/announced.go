package replay

import (
	"context"
	"errors"

	"github.com/floatbook/floatbook/calendar"
	"github.com/floatbook/floatbook/events"
	"github.com/floatbook/floatbook/projections"
)

// A coming identifies a change of a weight, of index shares or of a segment.
type coming struct {
	topic events.Topic
	line
	day calendar.Day
}

// announcements has the value that each coming change was announced to bring. Any other coming change is a forecast.
type announcements map[coming]string

// withoutWhatIfEvents returns a side as it would be if its source had no what-if events.
func (s Side) withoutWhatIfEvents() Side {
	if w, isWhatIf := s.Source.(*WhatIf); isWhatIf && len(w.Added) > 0 {
		return Side{&WhatIf{Log: w.Log, Parameters: w.Parameters}, View{KnownAt: w.Clock, Restated: s.Restated}}
	}
	return s
}

// announcedIn returns what subscribers have been told is coming, as the real log ends.
func announcedIn(ctx context.Context, source Source, q Query) (announcements, error) {
	actual, r := Side{source, q.View}.withoutWhatIfEvents(), newRun()
	q.View = actual.View
	r.ownOnly, r.since = true, logsEnd
	err := r.through(ctx, actual.Source, q, 0)
	if _, empty := errors.AsType[*NoAnswerError](err); empty { // a what-if may be all that there is
		return announcements{}, nil
	} else if err != nil {
		return nil, err
	}
	return r.announced(q), nil
}

// announced returns the changes that a run has announced, and not yet put in force.
func (r *run) announced(q Query) announcements {
	announced := announcements{}
	for exchange := range r.book.Exchanges() {
		for p := range r.positions(q, exchange, projections.InForceOnly) {
			at, prospect := line{p.Security, p.Methodology}, r.book.Prospect(p)
			for _, c := range announcedOf(p, prospect) {
				announced[coming{events.Weights, at, c.Effective}] = c.Weight.String()
			}
			for _, c := range announcedSharesOf(p, prospect) {
				announced[coming{events.IndexShares, at, c.Effective}] = c.Shares.String()
			}
			for _, c := range announcedSegmentsOf(p, prospect) {
				announced[coming{events.Segments, at, c.Effective}] = c.Segment.OrNone()
			}
		}
	}
	return announced
}

// lacks reports whether a change of weight has not been announced.
func (a announcements) lacks(c Change) bool {
	return a[coming{events.Weights, line{c.Security, c.Methodology}, c.Effective}] != c.Weight.String()
}

func (a announcements) lacksShares(c SharesChange) bool {
	return a[coming{events.IndexShares, line{c.Security, c.Methodology}, c.Effective}] != c.Shares.String()
}

func (a announcements) lacksSegment(at line, day calendar.Day, segment events.Segment) bool {
	return a[coming{events.Segments, at, day}] != segment.OrNone()
}

// hasWhatIfEvents reports whether a source adds events to its log.
func hasWhatIfEvents(source Source) bool {
	w, isWhatIf := source.(*WhatIf)
	return isWhatIf && len(w.Added) > 0
}

// markForecasts marks the changes that the real log has not announced. The run took a what-if's for announced.
func (u *Upcoming) markForecasts(announced announcements) {
	for i, c := range u.Rows {
		u.Rows[i].Forecast = announced.lacks(c)
	}
	for i, c := range u.Shares {
		u.Shares[i].Forecast = announced.lacksShares(c)
	}
	for i, c := range u.Segments {
		u.Segments[i].Forecast = announced.lacksSegment(line{c.Security, c.Methodology}, c.Effective, c.Segment)
	}
}

// markForecasts does the same for the changes that explanations have as scheduled.
func (e *Explanations) markForecasts(announced announcements) {
	for _, row := range e.Rows {
		for i, c := range row.Scheduled {
			row.Scheduled[i].Forecast = announced.lacks(c)
		}
	}
}
