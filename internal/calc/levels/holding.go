package levels

import (
	"slices"

	"github.com/floatbook/floatbook/calendar"
	"github.com/floatbook/floatbook/events"
	"github.com/floatbook/floatbook/internal/calc/exact"
	"github.com/floatbook/floatbook/internal/calc/facts"
)

// A holding is what the index has of a line on one day.
type holding struct {
	*Line
	day            calendar.Day
	shares, weight exact.Fraction
	// The index factors multiply its value, and are no part of its weight.
	capping, transition exact.Fraction
}

// holdingOf reports false, with no shares or weight, if the line is not a constituent on the day.
func (x *Index) holdingOf(l *Line, day calendar.Day, gaps gaps) (holding, bool) {
	none, weight := holding{Line: l, day: day}, l.Weight.On(day)
	if weight.Sign() <= 0 {
		return none, false
	}
	byPlace, byIndustry := x.selector.fitOfPlace(l.Place.On(day)), x.selector.fitOfIndustry(l.industries.On(day))
	switch {
	case byPlace == outside || byIndustry == outside:
		return none, false
	case byPlace == unknown:
		gaps.note(Unplaced, string(l.Security.ID), day)
		return none, false
	case byIndustry == unknown:
		gaps.note(Unclassified, string(l.Security.ID), day)
		return none, false
	}
	h := holding{l, day, l.sharesOn(day), weight, orOne(l.cappings.On(day)), orOne(l.transitions.On(day))}
	if h.shares.Sign() <= 0 {
		return none, false
	}
	return h, true
}

// HasMembers reports whether the index has a constituent on any day that is asked about.
func (x *Index) HasMembers() bool { return slices.ContainsFunc(x.Lines, x.everHolds) }

// everHolds reports whether a line is a constituent on any day that is asked about.
func (x *Index) everHolds(l *Line) bool {
	return slices.ContainsFunc(append(l.changeDays(x.First, calendar.Forever), x.First), func(day calendar.Day) bool {
		_, held := x.holdingOf(l, day, nil)
		return held
	})
}

// held reports whether the line is a constituent.
func (h *holding) held() bool { return h.weight.Sign() > 0 }

// factor is the product of the index factors.
func (h *holding) factor() exact.Fraction { return h.capping.Mul(h.transition) }

// units is the number of shares that count in the index.
func (h *holding) units() exact.Fraction { return h.shares.Mul(h.weight).Mul(h.factor()) }

func orOne(factor exact.Fraction) exact.Fraction {
	if factor.Sign() == 0 {
		return exact.Int(1)
	}
	return factor
}

// readFacts lays out a line's index factors and industry by day. Like prices, they count from their effective days.
func (x *Index) readFacts(l *Line) {
	for f := range facts.All[*events.IndexFactorSet](l.Security.Other, facts.Everything) {
		switch factor := exact.Of(f.Data.Factor.Decimal); {
		case f.Data.Methodology != x.Methodology:
		case f.Data.Kind == events.TransitionFactor:
			l.transitions.Set(f.Effective, factor)
		case !x.Part.Capped(): // an index that works out its own capping factors has no use for the provider's
			l.cappings.Set(f.Effective, factor)
		}
	}
	if len(x.Part.Industries) == 0 {
		return
	}
	classify := func(day calendar.Day) {
		l.industries.Set(day, codeOf(l.Security.Profile(facts.InEffect(day)).Classification))
	}
	classify(0)
	for f := range facts.All[*events.SecurityChanged](l.Security.Other, facts.Everything) {
		classify(f.Effective)
	}
}
