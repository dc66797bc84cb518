package ftse

import (
	"slices"

	"github.com/shopspring/decimal"

	"github.com/floatbook/floatbook/calendar"
	"github.com/floatbook/floatbook/events"
	"github.com/floatbook/floatbook/internal/calc/exact"
	"github.com/floatbook/floatbook/internal/calc/facts"
	"github.com/floatbook/floatbook/rules"
)

// noLimit is the FOL of a security without one: no FOL and one of 100% are the same.
var noLimit = decimal.NewFromInt(1)

// A limit is the foreign ownership limit as one series sees it for one line.
type limit struct {
	fol        decimal.Decimal
	applies    bool // the FOL is under 100%
	tested     bool // there is a headroom test
	individual *events.Ratio
	seq        events.Seq
}

func (s *series) limit(c *rules.Context, v facts.AsOf) limit {
	stated, found := c.Security.Limit(v)
	if !found {
		return limit{fol: noLimit}
	}
	return s.limitOf(c, stated, v)
}

func (s *series) limitOf(c *rules.Context, stated facts.Dated[*events.FOLChanged], v facts.AsOf) limit {
	terms := stated.Data
	l := limit{fol: noLimit, seq: stated.Seq}
	note := func(format string, args ...any) {
		c.Note(foreignLimit, rules.Measured, format, args...)
		c.Cite(stated.Seq)
	}
	if s.name == uk && !terms.BindsUKInvestors() {
		note("the limit does not bind UK investors, so it counts as none")
		return l
	}
	if terms.Limit != nil {
		l.fol = terms.Limit.Decimal
	}
	if threshold := terms.PermissionThreshold; threshold != nil && threshold.LessThan(l.fol) {
		l.fol = threshold.Decimal
		note("buying needs permission from %s, which stands in for the limit", rules.Percent(l.fol))
	}
	if terms.Scope == events.PerCompany {
		eligible, all := classes(c, stated, v)
		if companyWide := l.fol; eligible.Sign() > 0 {
			l.fol = decimal.Min(s.round(c, exact.Of(companyWide).Mul(all).Div(eligible)), noLimit)
			note("the company-wide %s of %s shares falls on the %s eligible ones: %s", rules.Percent(companyWide), all, eligible, rules.Percent(l.fol))
		}
	}
	l.applies, l.individual = l.fol.LessThan(noLimit), terms.IndividualLimit
	l.tested = l.applies && terms.AboveLimit != events.ForfeitsVotes
	return l
}

// classes counts the shares of a company's lines in this series, and of all its classes (UK B).
func classes(c *rules.Context, stated facts.Dated[*events.FOLChanged], v facts.AsOf) (eligible, all exact.Fraction) {
	for _, line := range c.Security.Lines() {
		// The unlisted shares split with the line for which they were stated, so that every line gets the same FOL.
		if slices.ContainsFunc(line.Limits, func(f facts.Fact) bool { return f.Seq == stated.Seq }) {
			all = all.Add(exact.Int(stated.Data.UnlistedShares).Mul(line.SplitFactor(stated.Effective, v)))
		}
		if line != c.Security && line.Ended(v) {
			continue
		}
		all = all.Add(line.Issued(v))
		if listing := line.Listing(v); listing != nil && slices.Contains(listing.Methodologies, c.Methodology.Name()) {
			eligible = eligible.Add(line.Issued(v))
		}
	}
	return eligible, all
}

// headroom is (FOL − foreign holdings) / FOL, and 0 for an FOL of 0 (UK C, GEIS 6.2 C).
func (l limit) headroom(held exact.Fraction) exact.Fraction {
	if l.fol.IsZero() {
		return exact.Fraction{}
	}
	return exact.Of(l.fol).Sub(held).Div(exact.Of(l.fol))
}

// A limitCap lowers the FOL in force between reviews (UK B, C.x).
type limitCap struct {
	FOL, Floor decimal.Decimal
	// Dated is the day from which the limit itself is effective.
	Dated calendar.Day
	// Caps is the number of an announced step that is to set an FOL, which is capped as well.
	Caps int
}

// learnLimit schedules a new FOL as a cap. A cap above the FOL in force changes nothing: increases wait for a review.
func (t *track) learnLimit(c *rules.Context, f facts.Fact) {
	v := facts.InEffect(max(c.Today, f.Effective, t.OpeningDay()))
	stated, _ := c.Security.Limit(v)
	if stated.Seq != f.Seq {
		c.Note(foreignLimit, rules.NoChange, "a limit with a later effective day, %s, stands", stated.Effective)
		if ownDay, _ := c.Security.Limit(facts.InEffect(f.Effective)); ownDay.Seq == f.Seq {
			t.replaceCaps(c, f.Effective, t.limitOf(c.Quiet(), ownDay, v).fol)
		}
		return
	}
	move := limitCap{FOL: t.limitOf(c, stated, v).fol, Floor: t.floor.At(c), Dated: f.Effective, Caps: t.announcedLimit()}
	t.replaceCaps(c, move.Dated, move.FOL)
	inForce := t.Standing.Parts.FOL
	if t.Standing.Status == rules.Member && move.FOL.GreaterThan(inForce) {
		c.Note(limitIncrease, rules.NoChange, "%s is above the %s in force; an increase waits for a review, the %s one at the earliest",
			rules.Percent(move.FOL), rules.Percent(inForce), firstReview(c, t.lockDown, c.Today))
	}
	// A limit that is dated ahead may yet have something to cap.
	lowers := t.Standing.Status == rules.Member && move.FOL.LessThan(inForce)
	if move.FOL.LessThan(noLimit) && (lowers || move.Caps != 0 || f.Effective > c.Today || t.OpeningDay() != 0) {
		c.Note(limitDecrease, rules.Applied, "the FOL is capped at %s", rules.Percent(move.FOL))
		t.Schedule(c, rules.Triggered[parts](c, f.Stamp, move))
	}
}

// replaceCaps withdraws the caps of a day that has been given another FOL. Saying the same again does not delay one.
func (t *track) replaceCaps(c *rules.Context, dated calendar.Day, fol decimal.Decimal) {
	t.Withdraw(c, rules.Superseded, func(s step) bool {
		earlier, isCap := s.Move.(limitCap)
		return isCap && earlier.Dated == dated && !earlier.FOL.Equal(fol)
	})
}

// announce schedules a step whose FOL, if it sets one, is that of a day. A limit that is dated later may land first, and so caps it.
func (t *track) announce(c *rules.Context, s step, limitOf calendar.Day) {
	t.Schedule(c, s)
	for i := range t.Steps {
		if pending, isCap := t.Steps[i].Move.(limitCap); isCap && pending.Dated > limitOf {
			pending.Caps = t.announcedLimit()
			t.Steps[i].Move = pending
		}
	}
}

// announcedLimit returns the number of the scheduled step that is to set an FOL, or 0.
func (t *track) announcedLimit() int {
	for _, s := range slices.Backward(t.Steps) {
		switch move := s.Move.(type) {
		case addition:
			return s.Number
		case update:
			if move.FOL != nil {
				return s.Number
			}
		}
	}
	return 0
}

// Lands moves a day in a review week to the review's effective day (UK C.x).
func (limitCap) Lands(c *rules.Context, timing rules.Timing) calendar.Day {
	day := timing.Day(c)
	if effective, inWeek := seriesOf(c).reviewWeekOf(c, day); inWeek {
		c.Note(reviewWeek, rules.Applied, "%s is in a review week, so the change moves to the review's effective day, %s", day, effective)
		return effective
	}
	return day
}

func (m limitCap) Apply(c *rules.Context, s *standing, at *step) []rules.Rule {
	p := &s.Parts
	if m.Caps != 0 && m.Caps >= p.CeilingOf { // a cap that was dated far ahead names a step that has long landed
		p.Ceiling, p.CeilingOf = p.capped(m.FOL, m.Caps), m.Caps
	}
	if s.Status != rules.Member || !m.FOL.LessThan(p.FOL) {
		return nil
	}
	p.lowerLimit(m.FOL)
	return settle(c, s, at.Day, m.Floor, limitDecrease)
}
