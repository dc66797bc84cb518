package replay

import (
	"cmp"
	"slices"
	"time"

	"github.com/floatbook/floatbook/calendar"
	"github.com/floatbook/floatbook/events"
)

// A survey is what a first reading of the log must find before it can be restated.
type survey struct {
	clock     time.Time
	retracted map[events.Seq]bool
	// first are the latest settings and each calendar's definition: a security may be public before its calendar was written down.
	first []*events.Record
	// held are the events that cannot be taken where they stand, in order of time. Only they are kept in memory.
	held []*events.Record
}

// inPlace reports whether the merge can take an event where it stands, and if so moves the latest time on.
func inPlace(r *events.Record, latest *time.Time) bool {
	if givesZone(r) || r.Event.Time.Before(*latest) {
		return false
	}
	*latest = r.Event.Time
	return true
}

func givesZone(r *events.Record) bool {
	changed, ok := r.Event.Data.(*events.CalendarChanged)
	return ok && changed.Zone != ""
}

func isFact(r *events.Record) bool { return r.Kind == events.RecordAccepted && r.Retracts == nil }

func byTime(a, b *events.Record) int {
	return cmp.Or(a.Event.Time.Compare(b.Event.Time), cmp.Compare(a.Seq, b.Seq))
}

func surveyOf(log records) (*survey, error) {
	s := &survey{retracted: map[events.Seq]bool{}}
	var latest time.Time
	var settings *events.Record
	for r, err := range log {
		if err != nil {
			return nil, err
		}
		if r.Recorded.After(s.clock) {
			s.clock = r.Recorded
		}
		switch {
		case r.Kind == events.RecordConfigured:
			settings = new(*r)
		case r.Retracts != nil:
			s.retracted[r.Retracts.Seq] = true
		case isFact(r) && !inPlace(r, &latest):
			kept := *r // a bare record is soon written over
			kept.Event, s.held = new(*r.Event), append(s.held, &kept)
		}
	}
	s.bringForward(settings)
	slices.SortFunc(s.held, byTime)
	return s, nil
}

// bringForward puts first the settings, and the event that stands as the definition of each calendar
// that they lack, or that an event may replace.
func (s *survey) bringForward(settings *events.Record) {
	defined := map[calendar.Name]bool{}
	if settings != nil {
		s.first = append(s.first, settings)
		for name := range settings.Settings.Calendars {
			defined[name] = !calendar.Replaceable(name)
		}
	}
	s.held = slices.DeleteFunc(s.held, func(r *events.Record) bool {
		name := calendar.Name(r.Event.Subject)
		defines := givesZone(r) && !defined[name] && !s.retracted[r.Seq]
		if defines {
			defined[name], s.first = true, append(s.first, r)
		}
		return defines
	})
}

// restated merges the late events back among those that came in order.
func restated(log records) records {
	return func(yield func(*events.Record, error) bool) {
		s, err := surveyOf(log)
		if err != nil {
			yield(nil, err)
			return
		}
		for _, r := range s.first {
			if !yield(recordedAt(r, time.Time{}), nil) {
				return
			}
		}
		for r, err := range s.merged(log) {
			if err != nil {
				yield(nil, err)
				return
			}
			if !s.retracted[r.Seq] && !yield(recordedAt(r, r.Event.Time.UTC()), nil) {
				return
			}
		}
		yield(tick(s.clock), nil)
	}
}

func recordedAt(r *events.Record, at time.Time) *events.Record {
	moved := *r
	moved.Recorded = at
	return &moved
}

// merged yields the events in order of time, ties in log order.
func (s *survey) merged(log records) records {
	return func(yield func(*events.Record, error) bool) {
		held, latest := s.held, time.Time{}
		for r, err := range log {
			if err != nil {
				yield(nil, err)
				return
			}
			if !isFact(r) || !inPlace(r, &latest) {
				continue
			}
			for ; len(held) > 0 && byTime(held[0], r) < 0; held = held[1:] {
				if !yield(held[0], nil) {
					return
				}
			}
			if !yield(r, nil) {
				return
			}
		}
		for _, r := range held {
			if !yield(r, nil) {
				return
			}
		}
	}
}
