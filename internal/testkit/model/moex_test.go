package model

import (
	"time"

	"github.com/shopspring/decimal"

	"github.com/floatbook/floatbook/calendar"
)

type moex struct {
	security
	in     bool
	factor decimal.Decimal
	lots   int64
}

func newMoex(s security) model {
	return &moex{s, s.member, ratio(openingLots-s.state, openingLots, 2), openingLots}
}

func (m *moex) close(calendar.Day) {}

func (m *moex) open(today calendar.Day) (decimal.Decimal, int64) {
	thursday := first(time.Thursday, today.Month().QuarterEnd())
	if today == m.days.After(thursday+14, 1) {
		m.approve(thursday-7, today)
	}
	for _, f := range m.facts {
		if f.kind == takeover && m.lands(f) == today {
			m.lots += f.lots
		}
	}
	if !m.in {
		return decimal.Zero, m.lots
	}
	return m.factor, m.lots
}

func (m *moex) approve(cutOff, today calendar.Day) {
	m.lots, _ = m.register(func(f fact) bool { return f.counts(cutOff, cutOff) || f.kind == takeover && m.lands(f) < today })
	issued, free := m.registerAt(cutOff, cutOff)
	factor := ratio(free, issued, 2)
	buffered := m.in && m.factor.GreaterThan(percent(15)) && factor.Sub(m.factor).Abs().LessThanOrEqual(percent(2))
	if free >= 0 && !buffered && (m.in || !m.ending(today)) {
		m.in, m.factor = true, factor
	}
}
