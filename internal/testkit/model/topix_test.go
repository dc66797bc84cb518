package model

import (
	"time"

	"github.com/shopspring/decimal"

	"github.com/floatbook/floatbook/calendar"
)

type topix struct {
	security
	in, low bool
	joined  calendar.Day
	float   decimal.Decimal
}

func newTopix(s security) model {
	return &topix{security: s, in: s.member, float: roundUp(openingLots, openingLots-s.state)}
}

func roundUp(issued, free int64) decimal.Decimal {
	return percent(5 * max(1, (20*free+issued-1)/issued))
}

func (t *topix) close(calendar.Day) {}

func (t *topix) monthEnd(m calendar.Month) calendar.Day { return t.days.Before(m.Last()+1, 1) }

func (t *topix) open(today calendar.Day) (decimal.Decimal, int64) {
	if today == t.monthEnd(today.Month()) {
		t.review(today)
	}
	lots, _ := t.register(func(f fact) bool { return f.known <= today && t.countsFrom(f) <= today })
	switch {
	case !t.in:
		return decimal.Zero, lots
	case t.low:
		return t.float.Mul(percent(75)), lots
	}
	return t.float, lots
}

// countsFrom returns the day from which a fact is in the index shares.
func (t *topix) countsFrom(f fact) calendar.Day {
	switch {
	case f.kind == offering && f.flag:
		f.effective = t.days.After(f.effective, 5)
	case f.kind == offering:
		f.effective = t.days.After(f.effective, 1)
	case f.kind != takeover:
		f.effective = t.monthEnd(f.effective.Month() + 1)
	}
	return t.lands(f)
}

func (t *topix) review(today calendar.Day) {
	month := today.Month()
	cutOff := t.days.After(month.First()-1, 5) - 1
	if month.Name() == time.April && t.in && t.joined <= (month-2).Last() {
		t.low = t.latest(cutOff, cutOff, liquidity).flag
	}
	// A transfer is measured on the latest facts, and a periodic review on those of the fiscal year end.
	var measured calendar.Day
	for yearEnd := month - 9; yearEnd <= month-7 && month.Name()%3 == 1; yearEnd++ {
		if int(yearEnd.Name()) == t.fiscalYearEnd && yearEnd.Last() >= firstDay {
			measured = yearEnd.Last()
		}
	}
	if !t.in {
		var move fact
		for _, f := range t.where(func(f fact) bool { return f.kind == venue && f.counts(cutOff, cutOff) }) {
			if !f.flag || !move.flag { // saying again that the venue is eligible is no move
				move = f
			}
		}
		left := t.where(func(f fact) bool {
			return f.kind == venue && !f.flag && f.counts(today-1, today) && f.effective >= move.effective
		})
		switch {
		case len(left) > 0 || t.ending(today):
			return
		case move.flag && move.effective < month.First():
			measured = cutOff
		case move.flag || move.kind == "" && t.latest(cutOff, calendar.Forever, venue).flag: // its move is still to come
			return
		}
	}
	if issued, free := t.registerAt(cutOff, measured); measured != 0 && free >= 0 {
		if t.float = roundUp(issued, free); !t.in {
			t.in, t.low, t.joined = true, true, today
		}
	}
}
