package model

import (
	"cmp"
	"slices"
	"time"

	"github.com/shopspring/decimal"

	"github.com/floatbook/floatbook/calendar"
)

// A model is one methodology's rules. It is asked for each day in turn.
type model interface {
	// open applies the day's changes, and returns the weight and the index shares in lots.
	open(today calendar.Day) (decimal.Decimal, int64)
	// close takes in the day's news, and announces a review if one is due.
	close(today calendar.Day)
}

// A security is a market with the business days of one methodology.
type security struct {
	market
	days *calendar.Calendar
}

// lands returns the first business day of a fact that also gives T+2.
func (s security) lands(f fact) calendar.Day {
	return max(s.days.OnOrAfter(f.effective), s.days.After(f.known, 3))
}

// ended reports whether a delisting is in force.
func (s security) ended(today calendar.Day) bool {
	return slices.ContainsFunc(s.facts, func(f fact) bool {
		return f.kind == delisted && max(f.effective, s.days.After(f.known, 3)) <= today
	})
}

// ending reports whether a delisting withdraws an addition on a day.
func (s security) ending(day calendar.Day) bool {
	return s.latest(day-1, day, delisted).kind == delisted
}

// lot returns the shares in a lot after the splits that have landed.
func (s security) lot(today calendar.Day) decimal.Decimal {
	s.facts = s.where(func(f fact) bool { return f.kind == split && s.lands(f) <= today })
	return s.lotOn(today)
}

// where returns some of the facts, in order of effective.
func (s security) where(keep func(fact) bool) []fact {
	var kept []fact
	for _, f := range s.facts {
		if keep(f) {
			kept = append(kept, f)
		}
	}
	slices.SortFunc(kept, func(a, b fact) int { return cmp.Compare(a.effective, b.effective) })
	return kept
}

// ownDay returns the last day on which an action takes its inputs.
func (f fact) ownDay() calendar.Day { return max(f.known, f.effective) }

func (f fact) counts(known, effective calendar.Day) bool {
	return f.known <= known && f.effective <= effective
}

// latest returns the last fact of some kinds that is known by one day and effective by another, or a fact of no kind.
func (s security) latest(known, effective calendar.Day, kinds ...kind) (last fact) {
	for _, f := range s.where(func(f fact) bool { return f.counts(known, effective) && slices.Contains(kinds, f.kind) }) {
		last = f
	}
	return last
}

// register returns the lots in issue and the free ones, which are negative if the register is inconsistent.
func (s security) register(keep func(fact) bool) (issued, free int64) {
	issued, state := int64(openingLots), s.state
	for _, f := range s.where(keep) {
		switch f.kind {
		case offering, takeover:
			issued, state = issued+f.lots, state-f.sold
		case buyBack:
			issued -= f.lots
		case count:
			issued = f.lots
		case holding:
			state = f.lots
		default:
		}
	}
	return issued, issued - state
}

func (s security) registerAt(known, effective calendar.Day) (issued, free int64) {
	return s.register(func(f fact) bool { return f.counts(known, effective) })
}

func ratio(part, whole int64, places int32) decimal.Decimal {
	return decimal.NewFromInt(part).DivRound(decimal.NewFromInt(whole), places)
}

func first(weekday time.Weekday, m calendar.Month) calendar.Day {
	return m.First() + calendar.Day(weekday-m.First().Weekday()+7)%7
}
