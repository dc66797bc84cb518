package levels

import (
	"cmp"
	"slices"

	"github.com/floatbook/floatbook/calendar"
	"github.com/floatbook/floatbook/internal/calc/exact"
	"github.com/floatbook/floatbook/internal/calc/facts"
)

// A fund tracks an index through its coming changes, all at the latest closes and rates.
// It keeps running totals, so a day costs only the lines that change on it.
type fund struct {
	*Index
	size      exact.Fraction
	gaps      gaps
	positions []position

	total            exact.Fraction
	valued, unvalued int
}

// A position is a line as the fund has it now.
type position struct {
	member
	// changed is the last day on which it was traded for a change of its own.
	changed calendar.Day
	// median is its volume, once a trade has asked for it.
	median *volume
}

// A trade is one line before a day's changes and after them.
type trade struct {
	before member
	after  *position
}

// A rebalancing is the changes of one day.
type rebalancing struct {
	day    calendar.Day
	trades []trade
	// before and after are the index's values, and rest is that of the others: the valued members that do not change.
	// A line that lacks a value on either side is in none of them, and is left out.
	before, after, rest exact.Fraction
	others, leftOut     int
}

// newFund returns a fund that holds the index today, and the positions that may change on each day to come.
func (x *Index) newFund(size exact.Fraction, until calendar.Day) (*fund, map[calendar.Day][]*position) {
	f := &fund{Index: x, size: size, gaps: gaps{}, positions: make([]position, len(x.Lines))}
	agenda := map[calendar.Day][]*position{}
	var total exact.Sum
	for i, l := range x.Lines {
		p := &f.positions[i]
		p.member = f.memberOn(l, l.Today)
		total.Add(p.value)
		f.count(&p.member, 1)
		days := l.changeDays(l.Today, until)
		for _, actions := range []facts.Timeline{l.Security.Splits, l.Security.Actions, l.Security.Received} {
			for _, action := range actions {
				if l.Today < action.Effective && action.Effective <= until && !slices.Contains(days, action.Effective) {
					days = append(days, action.Effective)
				}
			}
		}
		for _, day := range days {
			agenda[day] = append(agenda[day], p)
		}
	}
	f.total = total.Total()
	return f, agenda
}

func (f *fund) memberOn(l *Line, day calendar.Day) member {
	h, held := f.holdingOf(l, day, f.gaps)
	if !held {
		return member{holding: h}
	}
	// Today's close may not have come yet, and that is no gap.
	return memberOf(h, f.priceOn(l, basis{day: day, closed: f.Latest, due: weekdayBefore(l.Today)}, f.gaps))
}

// count adds a member to the counts, or with -1 takes it off.
func (f *fund) count(m *member, n int) {
	switch {
	case m.at.valued:
		f.valued += n
	case m.held():
		f.unvalued += n
	}
}

// rebalance moves the positions that are due on to a day.
func (f *fund) rebalance(day calendar.Day, due []*position) *rebalancing {
	r := &rebalancing{day: day}
	var out, in, changing, before, after exact.Sum
	for _, p := range due {
		t := trade{p.member, p}
		p.member = f.memberOn(p.Line, day)
		out.Add(t.before.value)
		in.Add(p.value)
		f.count(&t.before, -1)
		f.count(&p.member, 1)
		if !t.needed() {
			continue
		}
		p.changed, r.trades = day, append(r.trades, t)
		changing.Add(p.value)
		if p.at.valued {
			r.others--
		} else if p.held() {
			r.leftOut--
		}
		if t.missing() == "" {
			before.Add(t.before.value)
			after.Add(p.value)
		} else {
			r.leftOut++
		}
	}
	f.total = f.total.Sub(out.Total()).Add(in.Total())
	r.rest = f.total.Sub(changing.Total())
	r.before, r.after = r.rest.Add(before.Total()), r.rest.Add(after.Total())
	r.others, r.leftOut = r.others+f.valued, r.leftOut+f.unvalued
	return r
}

// needed reports whether the index holds more or less of the line. A split alone needs no trade, and neither does a payment.
func (t *trade) needed() bool {
	before, after := &t.before, &t.after.member
	split := after.Security.SplitFactor(before.day, facts.InEffect(after.day))
	if split.Cmp(exact.Int(1)) == 0 || before.weight.Cmp(after.weight) != 0 || before.factor().Cmp(after.factor()) != 0 {
		return before.units().Mul(split).Cmp(after.units()) != 0
	}
	// Index shares are rounded to whole ones. A rights issue scales them as a split does, but must be paid for.
	odd := after.shares.Sub(before.shares.Mul(split))
	return odd.Mul(odd).AtLeast(exact.Int(1)) || (t.missing() == "" && after.at.price.Mul(split).Above(before.at.price))
}

// dealt returns the side whose price the fund deals at: that of the eve, unless the security is new to the index.
func (t *trade) dealt() *member {
	if t.before.held() {
		return &t.before
	}
	return &t.after.member
}

func (t *trade) missing() Want {
	if t.after.held() {
		return cmp.Or(t.dealt().at.missing(), t.after.at.missing())
	}
	return t.before.at.missing()
}
