package model

import (
	"cmp"
	"slices"
	"time"

	"github.com/shopspring/decimal"

	"github.com/floatbook/floatbook/calendar"
)

// A standing is what is in force.
type standing struct {
	in                     bool
	float, fol, adjustment decimal.Decimal
	lots                   int64
	waitFrom               calendar.Day    // the cut whose six months a reversal waits for
	banned                 calendar.Day    // the deletion for headroom
	halfWayTo              decimal.Decimal // the FOL of which the second half is due
	measured               fact            // the days of the facts from which a takeover measured the float
	applied                []fact          // the offerings and takeovers that did not wait for a review
}

func (s standing) weight() decimal.Decimal {
	if !s.in {
		return decimal.Zero
	}
	return decimal.Min(s.float, s.fol).Sub(s.adjustment)
}

// settle deletes a member for headroom. Only a cut or a binding FOL decrease does so above a weight of 0.
func (s *standing) settle(day calendar.Day, lowered bool) {
	if w := s.weight(); s.in && (!w.IsPositive() || lowered && s.adjustment.IsPositive() && w.LessThanOrEqual(percent(5))) {
		s.in, s.banned = false, day
	}
}

func (s *standing) cut(day calendar.Day) {
	s.adjustment, s.waitFrom = s.adjustment.Add(percent(10)), day
	s.settle(day, true)
}

type change struct {
	day    calendar.Day
	action calendar.Day // the effective day of an offering or takeover, or else Forever
	apply  func(*standing)
}

// A review is its days, and what it has announced that later news can alter.
type review struct {
	month                                    calendar.Month
	cutOff, entry, lockDown, week, effective calendar.Day
	cuts, reverses                           bool
}

type ftse struct {
	security
	global   bool
	now      standing
	past     map[calendar.Day]standing
	schedule []change
	planned  map[fact]bool // the actions whose floats are in the schedule
	next     *review
	zeroCut  *review // the review before which zero headroom last caused a cut
}

func newFTSE(s security, global bool) model {
	m := &ftse{security: s, global: global, past: map[calendar.Day]standing{}, planned: map[fact]bool{}}
	m.now = standing{in: s.member, float: ratio(openingLots-s.state, openingLots, 12), fol: percent(s.fol), lots: openingLots}
	m.next = m.reviewOf(firstDay.Month().QuarterEnd())
	return m
}

func (m *ftse) reviewOf(month calendar.Month) *review {
	lastWeekday := func(m calendar.Month) calendar.Day {
		day := m.Last()
		for !day.IsWeekday() {
			day--
		}
		return day
	}
	friday := first(time.Friday, month)
	r := &review{month: month, cutOff: lastWeekday(month - 2), entry: friday - 3, lockDown: friday, week: friday + 10, effective: m.days.After(friday+14, 1)}
	if m.global {
		r.entry = lastWeekday(month - 3)
	}
	return r
}

// on returns the standing that the schedule gives for a day.
func (m *ftse) on(day calendar.Day) standing {
	s := m.now
	for _, c := range m.schedule {
		if c.day <= day {
			c.apply(&s)
		}
	}
	return s
}

func (m *ftse) plan(day calendar.Day, apply func(*standing)) {
	m.insert(change{day, calendar.Forever, apply})
}

// insert keeps a day's changes in the order of scheduling. Actions go first, so that sending one earlier changes nothing.
func (m *ftse) insert(c change) {
	m.schedule = append(m.schedule, c)
	slices.SortStableFunc(m.schedule, func(a, b change) int { return cmp.Or(cmp.Compare(a.day, b.day), cmp.Compare(a.action, b.action)) })
}

func (m *ftse) open(today calendar.Day) (decimal.Decimal, int64) {
	m.now = m.on(today)
	m.past[today] = m.now
	m.schedule = slices.DeleteFunc(m.schedule, func(c change) bool { return c.day <= today })
	if today == m.next.effective {
		m.next = m.reviewOf(m.next.month + 3)
	}
	return m.now.weight(), m.now.lots
}

func (m *ftse) close(today calendar.Day) {
	for _, f := range m.facts {
		if f.known != today {
			continue
		}
		switch f.kind {
		case limit:
			m.planCap(f)
		case foreign:
			m.planZeroHeadroom(f)
		case takeover:
			m.insert(change{m.lands(f), f.effective, func(s *standing) {
				s.lots, s.applied = s.lots+f.lots, append(slices.Clone(s.applied), f)
			}})
		default:
		}
	}
	for _, f := range m.where(func(f fact) bool { return f.kind == offering && f.known <= today && today <= f.ownDay() }) {
		// An offering is tested until its own day ends, and needs T+2 from when it is found to be large.
		day := max(m.lands(f), m.days.After(today, 3))
		if !m.planned[f] && m.on(day-1).in && m.large(f, m.on(max(f.effective-1, today))) {
			m.planned[f] = true
			m.insert(change{day, f.effective, func(s *standing) { m.offer(s, f) }})
		}
	}
	for _, f := range m.where(func(f fact) bool { return f.kind == takeover && f.known <= today && today < m.lands(f) }) {
		// The float of an acquirer that is about to be added follows once it is a member.
		if day := max(m.lands(f), m.days.After(today, 3)); !m.planned[f] && m.on(day-1).in {
			m.planned[f] = true
			m.insert(change{day, f.effective, func(s *standing) { m.takeOver(s, f, day) }})
		}
	}
	if since, days := m.suspension(today); days >= 40 && m.now.in {
		day := m.days.After(today, 3)
		m.plan(day, func(s *standing) {
			back := m.where(func(f fact) bool { return f.kind == resumed && f.effective > since && f.counts(day-1, day) })
			s.in = s.in && len(back) > 0
		})
	}
	if today == m.next.lockDown {
		m.announce(m.next)
	}
}

// suspension returns the first day of the suspension that counts at a day, and its business days so far.
func (m *ftse) suspension(today calendar.Day) (since calendar.Day, days int) {
	for _, f := range m.where(func(f fact) bool { return (f.kind == suspended || f.kind == resumed) && f.counts(today, today) }) {
		if f.kind == resumed {
			since = 0
		} else if since == 0 {
			since = f.effective
		}
	}
	for day := since; since != 0 && day <= today && days < 40; day++ {
		if m.days.IsBusinessDay(day) {
			days++
		}
	}
	return since, days
}

func (m *ftse) onNotice(today calendar.Day) bool {
	_, days := m.suspension(today)
	return days >= 20
}

// legal returns the FOL that is known by one day and effective by another.
func (m *ftse) legal(known, effective calendar.Day) fact {
	if f := m.latest(known, effective, limit); f.kind == limit {
		return f
	}
	return fact{percent: m.fol}
}

func (m *ftse) capDay(f fact) calendar.Day {
	day := m.lands(f)
	if r := m.reviewOf(day.Month().QuarterEnd()); day >= r.week && day < r.effective {
		return r.effective
	}
	return day
}

// caps reports whether a fact is an FOL that no later one had replaced when it was reported.
func (m *ftse) caps(f fact) bool {
	return f.kind == limit && m.legal(f.known, f.known).effective <= f.effective
}

func (m *ftse) planCap(f fact) {
	day := m.capDay(f)
	m.plan(day, func(s *standing) {
		if before := s.weight(); m.caps(f) && percent(f.percent).LessThan(s.fol) {
			s.fol, s.halfWayTo = percent(f.percent), decimal.Zero
			s.settle(day, s.weight().LessThan(before))
		}
	})
}

func (m *ftse) planZeroHeadroom(f fact) {
	full := func(reading fact) bool {
		fol := m.legal(f.known, reading.effective).percent
		return reading.kind == foreign && fol < 100 && reading.percent >= fol
	}
	day := m.days.After(f.known, 3)
	if m.latest(f.known, f.known, foreign) != f || !full(f) || full(m.latest(f.known, f.effective-1, foreign)) {
		return
	}
	if m.on(day).in && m.zeroCut != m.next && !m.next.cuts {
		m.zeroCut, m.next.reverses = m.next, false
		m.plan(day, func(s *standing) { s.cut(day) })
	}
}

func (m *ftse) large(f fact, s standing) bool {
	added := decimal.NewFromInt(f.lots + f.sold)
	worth := added.Mul(m.lotOn(f.effective)).IntPart() * f.price
	return worth >= 1e9 || worth >= 250e6 && added.GreaterThanOrEqual(decimal.NewFromInt(s.lots).Mul(s.weight()).Mul(percent(5)))
}

func (m *ftse) offer(s *standing, f fact) {
	eve := m.past[max(f.effective-1, f.known)]
	if !eve.in { // a new member had no investable shares to compare with
		eve = *s
	}
	if !s.in || !m.large(f, eve) {
		return
	}
	free := s.float.Mul(decimal.NewFromInt(s.lots)).Add(decimal.NewFromInt(f.lots + f.sold))
	s.lots, s.applied = s.lots+f.lots, append(slices.Clone(s.applied), f)
	if !f.counts(s.measured.known, s.measured.effective) {
		s.float = free.DivRound(decimal.NewFromInt(s.lots), 12)
	}
}

// takeOver measures the float on the takeover's own day, or on that of a later action which is in force already.
func (m *ftse) takeOver(s *standing, f fact, day calendar.Day) {
	view := fact{known: min(f.ownDay(), day-1)}
	for _, a := range s.applied {
		view.known, view.effective = max(view.known, a.known), max(view.effective, a.effective)
	}
	if issued, free := m.registerAt(view.known, view.effective); free >= 0 {
		s.float, s.measured = ratio(free, issued, 12), view
		s.settle(day, false)
	}
}

// announce decides a review. What may still stop it is looked at on its effective day.
func (m *ftse) announce(r *review) {
	// Actions that are still to happen are left out, because they need not have been reported yet.
	happened := *m
	happened.schedule = slices.DeleteFunc(slices.Clone(m.schedule), func(c change) bool { return c.action > r.lockDown && c.action != calendar.Forever })
	start := happened.on(r.effective)
	decide := m.addition
	if start.in {
		decide = m.memberReview
	}
	decided := decide(r, start)
	m.plan(r.effective, func(s *standing) {
		after := *s
		decided(&after)
		late := m.where(func(f fact) bool {
			return f.kind == warning && !f.counts(r.cutOff, r.cutOff) && f.known < r.effective && (f.known > r.cutOff || f.effective < r.effective)
		})
		if len(late) > 0 {
			s.in, s.banned = s.in && after.in, max(s.banned, after.banned)
			return
		}
		lots, _ := m.register(func(f fact) bool { return f.counts(r.cutOff, r.cutOff) || slices.Contains(s.applied, f) })
		if !s.in || r.month.Name() == time.June || 100*max(lots-s.lots, s.lots-lots) > s.lots {
			after.lots = lots
		}
		*s = after
	})
}

// sinceCutOff returns the actions in force that a review does not know of, and must not undo.
func sinceCutOff(r *review, s standing) []fact {
	return slices.DeleteFunc(slices.Clone(s.applied), func(f fact) bool { return f.counts(r.cutOff, r.cutOff) })
}

// capped lowers the FOL that a review is to set to any that was reported since, and lands by the same day.
func (m *ftse) capped(r *review, fol decimal.Decimal) decimal.Decimal {
	for _, f := range m.where(func(f fact) bool { return f.known > r.lockDown && m.caps(f) && m.capDay(f) <= r.effective }) {
		fol = decimal.Min(fol, percent(f.percent))
	}
	return fol
}

func (m *ftse) underMinimum(float decimal.Decimal) bool {
	if m.global {
		return float.LessThanOrEqual(percent(5))
	}
	return float.LessThan(percent(10))
}

func (m *ftse) warned(r *review) bool {
	return m.latest(r.cutOff, r.cutOff, warning, rescinded).kind == warning
}

// headroomUnder reports whether a reading leaves less than so many percent of an FOL.
func headroomUnder(least int64, fol, reading fact) bool {
	return reading.kind == foreign && fol.percent < 100 && (fol.percent == 0 || 100*(fol.percent-reading.percent) < least*fol.percent)
}

func (m *ftse) memberReview(r *review, start standing) func(*standing) {
	issued, free := m.registerAt(r.cutOff, r.cutOff)
	float, buffer := ratio(free, issued, 12), percent(3)
	if start.float.LessThanOrEqual(percent(15)) {
		buffer = percent(1)
	}
	measured := free >= 0 && len(sinceCutOff(r, start)) == 0
	if m.warned(r) || measured && m.underMinimum(float) {
		return func(s *standing) { s.in = false }
	}
	refloats := measured && (r.month.Name() == time.June || float.Sub(start.float).Abs().GreaterThan(buffer))
	fol, reading := m.legal(r.cutOff, r.effective), m.latest(r.cutOff, r.cutOff, foreign)
	target := percent(m.legal(r.lockDown, r.effective).percent)
	raise := func(*standing) {}
	switch {
	case headroomUnder(10, fol, reading):
		r.cuts = true
	case start.adjustment.IsZero():
		raise = func(s *standing) { s.fol, s.halfWayTo = m.capped(r, target), decimal.Zero }
	case headroomUnder(20, fol, reading):
	case target.GreaterThan(start.fol) && target.Equal(start.halfWayTo):
		raise = func(s *standing) { s.fol, s.halfWayTo, s.waitFrom = m.capped(r, target), decimal.Zero, 0 }
	case target.GreaterThan(start.fol):
		raise = func(s *standing) {
			s.fol, s.halfWayTo, s.waitFrom = m.capped(r, start.fol.Add(target).Mul(percent(50))), target, 0
		}
	default:
		r.reverses = start.waitFrom == 0 || r.cutOff >= start.waitFrom.AddMonths(6)
	}
	return func(s *standing) {
		if refloats && len(sinceCutOff(r, *s)) == 0 {
			s.float = float
		}
		if raise(s); r.cuts {
			s.cut(r.effective)
		} else if r.reverses {
			s.adjustment = decimal.Max(decimal.Zero, s.adjustment.Sub(percent(10)))
		}
		s.settle(r.effective, false)
	}
}

func (m *ftse) addition(r *review, start standing) func(*standing) {
	issued, free := m.registerAt(r.cutOff, r.cutOff)
	float, target := ratio(free, issued, 12), m.legal(r.lockDown, r.effective)
	fol, reading := m.legal(r.cutOff, r.effective), m.latest(r.entry, r.entry, foreign)
	if m.global && r.month.Name()%6 == 0 || r.entry < firstDay || m.underMinimum(float) || m.warned(r) || m.onNotice(r.lockDown) ||
		target.percent == 0 || target.flag || fol.percent < 100 && reading.kind != foreign || headroomUnder(20, fol, reading) ||
		start.banned != 0 && r.cutOff < start.banned.AddMonths(12) {
		return func(*standing) {}
	}
	return func(s *standing) {
		for day := r.lockDown; day < r.effective; day++ {
			if m.onNotice(day) || m.ending(r.effective) || m.legal(day, r.effective).flag {
				return
			}
		}
		*s = standing{in: true, float: float, fol: percent(target.percent), lots: s.lots, applied: s.applied}
		if start.banned != 0 && target.percent < 100 {
			s.adjustment = decimal.Max(decimal.Zero, s.weight().Sub(percent(5)))
		}
		before := s.weight()
		s.fol = m.capped(r, s.fol)
		s.settle(r.effective, s.weight().LessThan(before))
	}
}
