package ftse

import (
	"github.com/shopspring/decimal"

	"github.com/floatbook/floatbook/calendar"
	"github.com/floatbook/floatbook/events"
	"github.com/floatbook/floatbook/internal/calc/exact"
	"github.com/floatbook/floatbook/internal/calc/facts"
	"github.com/floatbook/floatbook/rules"
)

// points prints a difference between two ratios, such as 10 percentage points.
type points decimal.Decimal

func (p points) String() string {
	if number := decimal.Decimal(p).Shift(2).String(); number != "1" {
		return number + " percentage points"
	}
	return "1 percentage point"
}

// A headroomResult is the outcome of a headroom test. One that was not run meets every threshold.
type headroomResult struct {
	needed, run bool
	headroom    exact.Fraction
	causes      []events.Seq
}

func (t headroomResult) below(threshold decimal.Decimal) bool {
	return t.run && !t.headroom.AtLeast(exact.Of(threshold))
}

// testHeadroom measures the latest reading in a view against a limit (UK C.ii).
func (s *series) testHeadroom(c *rules.Context, l limit, v facts.AsOf) headroomResult {
	switch {
	case !l.applies:
		c.Note(headroomTest, rules.NotTested, "there is no FOL")
		return headroomResult{}
	case !l.tested:
		c.Note(headroomTest, rules.NotTested, "buying above the FOL forfeits only votes")
		return headroomResult{}
	case c.Waived(headroomWaiver, v):
		return headroomResult{}
	}
	reading, found := c.Security.Reading(v)
	if !found {
		c.Note(headroomTest, rules.NotTested, "no foreign holding counts at %s", v.Effective)
		return headroomResult{needed: true}
	}
	t := headroomResult{true, true, l.headroom(reading.Held), []events.Seq{reading.Seq, l.seq}}
	if l.fol.IsZero() {
		c.Note(headroomTest, rules.Measured, "the FOL is 0%%, so foreigners can buy nothing and the headroom is 0%%")
	} else {
		c.Note(headroomTest, rules.Measured, "headroom = (FOL %[1]s − %[2]s held on %[3]s) / %[1]s = %[4]s",
			rules.Percent(l.fol), rules.ExactPercent(reading.Held), reading.Effective, rules.ExactPercent(t.headroom))
	}
	c.Cite(t.causes...)
	return t
}

// climb chooses a member's one move on the headroom ladder (UK C.iii, viii, ix, xiv).
func (r *review) climb(move *update, t headroomResult, target decimal.Decimal) {
	c, p := r.c, r.standing.Parts
	toStay, toAdd := r.headroomToStay.At(c), r.headroomToAdd.At(c)
	raised := target.GreaterThan(p.FOL)
	switch {
	case t.below(toStay):
		move.Cut = r.step.At(c)
		if p.Weight().IsZero() {
			c.Note(headroomCut, rules.Applied, "headroom is under %s and the weight is already 0%%, so the security is to be deleted", rules.Percent(toStay))
		} else {
			c.Note(headroomCut, rules.Applied, "headroom is under %s: a cut of %s, and any FOL increase waits", rules.Percent(toStay), points(move.Cut))
		}
	case p.Adjustment.IsZero() && raised:
		r.raiseFOLInFull(move, target)
	case p.Adjustment.IsZero():
		if t.run {
			c.Note(headroomTest, rules.Passed, "headroom is at least %s", rules.Percent(toStay))
		}
	case t.below(toAdd):
		c.Note(headroomReversal, rules.NoChange, "headroom is under the %s that a reversal or a tranche needs", rules.Percent(toAdd))
	case raised:
		r.raiseFOLByHalf(move, target)
	case p.LastCut != 0 && !p.TrancheSinceCut && r.days.cutOff < p.LastCut.AddMonths(r.reversalMonths.At(c)):
		c.Note(headroomReversal, rules.NoChange, "the cut of %s must wait %d months, for a cut-off on or after %s",
			p.LastCut, r.reversalMonths.At(c), p.LastCut.AddMonths(r.reversalMonths.At(c)))
	default:
		move.Reversal = r.reversalPoints(c)
		c.Note(headroomReversal, rules.Applied, "the adjustment of %s shrinks by up to %s", points(p.Adjustment), points(move.Reversal))
	}
}

// reversalPoints returns the size of a reversal, which is that of a cut unless it is given its own.
func (s *series) reversalPoints(c *rules.Context) decimal.Decimal {
	if points := s.reversalStep.At(c); points.IsPositive() {
		return points
	}
	return s.step.At(c)
}

// A zeroCut is the cut between reviews when the FOL has been reached (UK C.iv).
type zeroCut struct {
	Points, Floor decimal.Decimal
	Before        calendar.Month // the review that follows the discovery
}

func (t *track) learnReading(c *rules.Context, f facts.Fact) {
	if c.Waited || !t.reachesLimit(c, f) {
		return
	}
	// A candidate is never cut, so its explanation must not list the size of a cut as an assumption.
	if t.On(c, c.Quiet().AfterNotice().NotBefore(f.Effective).Day(c.Quiet())).Status != rules.Member {
		c.Note(zeroHeadroom, rules.NoChange, "the FOL is reached, but the security is not a member")
		return
	}
	cut := zeroCut{t.step.At(c), t.floor.At(c), t.reviewAfter(c, c.Today)}
	s := rules.Triggered[parts](c, f.Stamp, cut)
	reviewStep, announced, _ := rules.Pending[update](&t.Plan, true)
	once := t.oneZeroCut.At(c)
	switch {
	case once && t.On(c, calendar.Forever).Parts.ZeroCutBefore == cut.Before:
		c.Note(zeroHeadroom, rules.NoChange, "the FOL is reached again, and there has been such a cut since the last review")
	case once && announced.Cut.IsPositive():
		c.Note(zeroHeadroom, rules.NoChange, "the FOL is reached, and the review's cut is still to land on %s", reviewStep.Day)
	default:
		if t.On(c, s.Timing.Day(c.Quiet())).Parts.Weight().IsZero() {
			c.Note(zeroHeadroom, rules.Applied, "the FOL is reached and the weight is already 0%%, so the security is to be deleted")
		} else {
			c.Note(zeroHeadroom, rules.Applied, "the FOL is reached: a cut of %s", points(cut.Points))
		}
		if announced.Reversal.IsPositive() {
			c.Note(zeroHeadroom, rules.Applied, "the reversal announced for %s is withdrawn", reviewStep.Day)
			announced.Reversal = decimal.Zero
			t.Trim(reviewStep.Number, zeroHeadroom, announced)
		}
		t.Schedule(c, s)
	}
}

// reachesLimit reports whether a reading is the latest, is at or above the FOL of its day, and follows one that was not.
func (t *track) reachesLimit(c *rules.Context, f facts.Fact) bool {
	day := facts.InEffect(f.Effective)
	l := t.limit(c.Quiet(), day)
	if !l.tested {
		return false
	}
	latest := true
	for reading := range c.Security.Readings(facts.Everything) {
		if !latest {
			before := t.limit(c.Quiet(), facts.InEffect(reading.Effective))
			if before.applies && reading.Held.AtLeast(exact.Of(before.fol)) {
				return false
			}
			break
		}
		if reading.Seq != f.Seq || !reading.Held.AtLeast(exact.Of(l.fol)) {
			return false
		}
		latest = false
	}
	return !latest && t.testHeadroom(c, l, day).run
}

func (m zeroCut) Apply(c *rules.Context, s *standing, at *step) []rules.Rule {
	if s.Status != rules.Member {
		return nil
	}
	s.Parts.cut(m.Points, at.Day)
	s.Parts.ZeroCutBefore = m.Before
	return deleteIfTooLow(c, s, at.Day, m.Floor, zeroHeadroom)
}
