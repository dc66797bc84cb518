package ftse

import (
	"github.com/shopspring/decimal"

	"github.com/floatbook/floatbook/rules"
)

// A figure is watched when it is within these margins of a threshold. They choose what is shown, and decide no weight.
var (
	headroomMargin = decimal.New(5, -2)
	floatMargin    = decimal.New(2, -2)
)

// NearThresholds implements [rules.Watcher].
func (s *series) NearThresholds(c *rules.Context, status rules.Status, p rules.Parts) []rules.Threshold {
	member := status == rules.Member
	return append(s.nearHeadroom(c, member, p), s.nearMinimumFloat(c, member, p)...)
}

func (s *series) nearHeadroom(c *rules.Context, member bool, p rules.Parts) []rules.Threshold {
	if p.Headroom == nil {
		return nil
	}
	needed := func(level decimal.Decimal, purpose string) []rules.Threshold {
		return []rules.Threshold{{Rule: headroomTest.Code, Value: *p.Headroom, Level: level, Name: "the headroom needed " + purpose}}
	}
	toStay, toAdd := s.headroomToStay.At(c), s.headroomToAdd.At(c)
	switch {
	case member && p.Headroom.LessThan(toStay.Add(headroomMargin)):
		return needed(toStay, "to escape a cut")
	case p.Headroom.Sub(toAdd).Abs().GreaterThan(headroomMargin):
	case !member:
		return needed(toAdd, "for an addition")
	case p.Adjustment != nil && p.Adjustment.IsPositive():
		return needed(toAdd, "for a reversal")
	}
	return nil
}

func (s *series) nearMinimumFloat(c *rules.Context, member bool, p rules.Parts) []rules.Threshold {
	if p.FreeFloat == nil {
		return nil
	}
	minimum := s.own.minimumFloatOf(c, c.Now())
	over := p.FreeFloat.Sub(minimum)
	if over.Abs().LessThanOrEqual(floatMargin) || (member && over.IsNegative()) {
		return []rules.Threshold{{Rule: minimumFloat.Code, Value: *p.FreeFloat, Level: minimum, Name: "the minimum float", Lags: true}}
	}
	return nil
}
