package facts

import (
	"cmp"
	"iter"
	"slices"
	"time"

	"github.com/floatbook/floatbook/calendar"
	"github.com/floatbook/floatbook/events"
)

// An Arrival says when a report or a confirmation came. A fact's own stamp does not: one that was set aside is
// known only from its release, and an action's day may be another at the exchange of a security that it names.
type Arrival struct {
	Seq       events.Seq
	Recorded  time.Time
	Published calendar.Day
	// Confirms is the record that a confirmation names, and zero for a report.
	Confirms events.Seq
}

// ArrivalOf returns that of a report. Facts that come in bulk have none.
func (s *Security) ArrivalOf(seq events.Seq) (Arrival, bool) {
	i, found := slices.BinarySearchFunc(s.Arrivals, seq, func(a Arrival, seq events.Seq) int { return cmp.Compare(a.Seq, seq) })
	if !found {
		return Arrival{}, false
	}
	return s.Arrivals[i], true
}

// History yields one fact for each of the security's own events that has not been retracted, in no order.
// Filing them in order of record, each as it arrived, gives the same security again.
func (s *Security) History() iter.Seq[Fact] {
	return func(yield func(Fact) bool) {
		for f := range s.reports() {
			if !yield(s.AsStated(f)) {
				return
			}
		}
		for _, isClose := range []bool{false, true} {
			series, data := s.daily(isClose)
			for p := range series.backward() {
				if p.Seq != s.Listed.Seq && !yield(Fact{p.Stamp, p.Effective, data(p)}) {
					return
				}
			}
		}
	}
}

// reports yields the facts of History that are not daily figures, as they are kept.
func (s *Security) reports() iter.Seq[Fact] {
	return func(yield func(Fact) bool) {
		seen := map[events.Seq]bool{}
		for _, t := range s.reportTimelines() {
			for _, f := range t {
				if !seen[f.Seq] && !yield(f) {
					return
				}
				seen[f.Seq] = true
			}
		}
	}
}

// reportTimelines lists where the reports are kept. A registration and a register are also filed in parts, which come after the whole here.
func (s *Security) reportTimelines() []Timeline {
	var listed Timeline
	if s.Listed.Data != nil {
		listed = Timeline{s.Listed}
	}
	return []Timeline{listed, s.Holdings, s.Shares, s.Lockups, s.Limits, s.Splits, s.Actions, s.asideFacts(), s.Other}
}

// Stated returns the fact of the event that a retraction names.
func (s *Security) Stated(target events.Target) (Fact, bool) {
	if isClose := target.Type == (&events.PriceClosed{}).Type(); isClose || target.Type == (&events.ForeignHoldingReported{}).Type() {
		series, data := s.daily(isClose)
		if _, p, found := series.find(target.Seq); found {
			return Fact{p.Stamp, p.Effective, data(&p)}, true
		}
		return Fact{}, false
	}
	for _, t := range s.reportTimelines() {
		if f, found := t.find(target.Seq); found {
			return s.AsStated(f), true
		}
	}
	return Fact{}, false
}

// daily returns the closes or else the foreign holdings, and the way to read one as its event stated it.
func (s *Security) daily(closes bool) (*Series, func(*point) events.Data) {
	if closes {
		return &s.Prices, (*point).close
	}
	return &s.Foreign, (*point).reading
}

func (p *point) reading() events.Data {
	if p.unit == asShares {
		return &events.ForeignHoldingReported{Shares: new(events.Shares(p.value().IntPart()))}
	}
	return &events.ForeignHoldingReported{Held: &events.Ratio{Decimal: p.value()}}
}

func (p *point) close() events.Data {
	closed := &events.PriceClosed{Price: events.Amount{Decimal: p.value()}, Currency: p.currency()}
	if p.extra > 0 {
		closed.Volume = new(events.Shares(p.extra - 1))
	}
	return closed
}

func (p *point) currency() events.Currency {
	return events.Currency([]byte{byte(p.unit >> 16), byte(p.unit >> 8), byte(p.unit)})
}
