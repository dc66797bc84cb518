package ftse

import (
	"github.com/shopspring/decimal"

	"github.com/floatbook/floatbook/internal/calc/exact"
	"github.com/floatbook/floatbook/rules"
)

// NearThresholds implements [rules.Watcher].
func (s *series) NearThresholds(c *rules.Context, status rules.Status, weight decimal.Decimal, p rules.Parts, within rules.Margins) []rules.Threshold {
	w := watched{s, c, status == rules.Member, weight, p}
	if !w.member && p.FreeFloat != nil {
		w.weight = decimal.Min(*p.FreeFloat, s.limit(c, c.Now()).fol)
	}
	return append(w.nearHeadroom(within.Headroom), w.nearMinimumFloat(within.Float)...)
}

// A watched is a security whose figures are compared with the thresholds.
type watched struct {
	*series
	c      *rules.Context
	member bool
	// weight is a member's own, and for any other security the weight with which it would be added.
	weight decimal.Decimal
	parts  rules.Parts
}

func (w watched) nearHeadroom(margin decimal.Decimal) []rules.Threshold {
	c, p := w.c, w.parts
	if p.Headroom == nil {
		return nil
	}
	toStay, toAdd := w.headroomToStay.At(c), w.headroomToAdd.At(c)
	switch {
	case w.member && p.Headroom.LessThan(toStay.Add(margin)):
		return w.headroomNeeded(toStay, "to escape a cut", w.lossAtCut())
	case p.Headroom.Sub(toAdd).Abs().GreaterThan(margin):
	case !w.member:
		return w.headroomNeeded(toAdd, "for an addition", w.weight)
	case p.Adjustment != nil && p.Adjustment.IsPositive():
		return w.headroomNeeded(toAdd, "for a reversal", w.included(decimal.Min(*p.Adjustment, w.reversalPoints(c))))
	}
	return nil
}

// lossAtCut is one step of the ladder, or the whole weight if the cut would delete the security (UK C.vii).
func (w watched) lossAtCut() decimal.Decimal {
	step := w.included(w.step.At(w.c))
	if w.weight.Sub(step).LessThanOrEqual(w.included(w.floor.At(w.c))) {
		return w.weight
	}
	return step
}

// included scales points of weight by the inclusion factor, if there is one.
func (w watched) included(points decimal.Decimal) decimal.Decimal {
	if factor := w.parts.InclusionFactor; factor != nil {
		return points.Mul(*factor)
	}
	return points
}

func (w watched) headroomNeeded(level decimal.Decimal, purpose string, atStake decimal.Decimal) []rules.Threshold {
	c := w.c
	reading, _ := c.Security.Reading(c.Now()) // there is a headroom, so there is a reading
	holding := w.limit(c, c.Now()).fol.Mul(noLimit.Sub(level))
	// The count is rounded down, since one share more would cross the threshold.
	left := exact.Of(holding).Sub(reading.Held).Mul(c.Security.Issued(c.Now())).Round(12).Floor()
	t := rules.Threshold{Rule: headroomTest.Code, Value: *w.parts.Headroom, Level: level, Name: "the headroom needed " + purpose, AtStake: atStake, Holding: &holding}
	if holding.IsPositive() { // under an FOL of 0, no sale gives any headroom
		t.SharesLeft = &left
	}
	return []rules.Threshold{t}
}

func (w watched) nearMinimumFloat(margin decimal.Decimal) []rules.Threshold {
	c, float := w.c, w.parts.FreeFloat
	if float == nil {
		return nil
	}
	minimum := w.own.minimumFloatOf(c, c.Now())
	over := float.Sub(minimum)
	if over.Abs().GreaterThan(margin) && (!w.member || over.IsPositive()) {
		return nil
	}
	// The float is itself rounded to 12 places, so the count is taken to the nearest share.
	left := exact.Of(over).Mul(c.Security.Outstanding(c.Now())).Round(0)
	return []rules.Threshold{{
		Rule: minimumFloat.Code, Value: *float, Level: minimum, Name: "the minimum float", Lags: true, AtStake: w.weight, SharesLeft: &left,
	}}
}
