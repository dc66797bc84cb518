package replay

import (
	"slices"
	"time"

	"github.com/floatbook/floatbook/events"
)

// A survey is what a first reading of the log must find before it can be restated.
type survey struct {
	settings  *events.Record
	clock     time.Time
	retracted map[events.Seq]bool
	// late are the events that came after one with a later time. Only they are held in memory.
	late []*events.Record
	// calendars go first, in log order: a security may be public before its calendar was written down.
	calendars []*events.Record
	defined   map[string]events.Seq
}

func surveyOf(log records) (*survey, error) {
	s := &survey{retracted: map[events.Seq]bool{}, defined: map[string]events.Seq{}}
	var latest time.Time
	for r, err := range log {
		if err != nil {
			return nil, err
		}
		s.clock = r.Recorded
		switch {
		case r.Kind == events.RecordConfigured:
			s.settings = r
		case r.Kind != events.RecordAccepted:
		case r.Retracts != nil:
			s.retracted[r.Retracts.Seq] = true
			if s.defined[r.Retracts.Subject] == r.Retracts.Seq {
				delete(s.defined, r.Retracts.Subject)
			}
		case s.defines(r):
			s.calendars = append(s.calendars, r)
		case r.Event.Time.Before(latest):
			s.late = append(s.late, r)
		default:
			latest = r.Event.Time
		}
	}
	slices.SortStableFunc(s.late, func(a, b *events.Record) int { return a.Event.Time.Compare(b.Event.Time) })
	return s, nil
}

// defines reports whether a record is the first to give a calendar its zone, and notes it if so.
func (s *survey) defines(r *events.Record) bool {
	changed, ok := r.Event.Data.(*events.CalendarChanged)
	if !ok || changed.Zone == "" || s.defined[r.Event.Subject] != 0 {
		return false
	}
	s.defined[r.Event.Subject] = r.Seq
	return true
}

// inPlace reports whether a record is an event that the merge takes where it stands, given the latest time so far.
func (s *survey) inPlace(r *events.Record, latest time.Time) bool {
	return r.Kind == events.RecordAccepted && r.Retracts == nil && !r.Event.Time.Before(latest) &&
		!slices.ContainsFunc(s.calendars, func(first *events.Record) bool { return first.Seq == r.Seq })
}

// restated merges the late events back among those that came in order.
func restated(log records) records {
	return func(yield func(*events.Record, error) bool) {
		s, err := surveyOf(log)
		if err != nil {
			yield(nil, err)
			return
		}
		for r, err := range s.merged(log) {
			if err == nil && s.retracted[r.Seq] {
				continue
			}
			if !yield(r, err) {
				return
			}
		}
	}
}

func (s *survey) merged(log records) records {
	return func(yield func(*events.Record, error) bool) {
		emit := func(r *events.Record, at time.Time) bool {
			onTime := *r
			onTime.Recorded = at
			return yield(&onTime, nil)
		}
		for _, r := range slices.Concat([]*events.Record{s.settings}, s.calendars) {
			if r != nil && !emit(r, time.Time{}) {
				return
			}
		}
		late, latest := s.late, time.Time{}
		for r, err := range log {
			if err != nil {
				yield(nil, err)
				return
			}
			if !s.inPlace(r, latest) {
				continue
			}
			// A late event with the same time as this one came after it in the log.
			for latest = r.Event.Time; len(late) > 0 && late[0].Event.Time.Before(latest); late = late[1:] {
				if !emit(late[0], late[0].Event.Time) {
					return
				}
			}
			if !emit(r, latest) {
				return
			}
		}
		yield(tick(s.clock), nil)
	}
}
