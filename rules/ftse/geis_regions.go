package ftse

import (
	"maps"
	"slices"

	"github.com/floatbook/floatbook/calendar"
	"github.com/floatbook/floatbook/events"
	"github.com/floatbook/floatbook/internal/calc/exact"
	"github.com/floatbook/floatbook/internal/calc/facts"
	"github.com/floatbook/floatbook/rules"
	"github.com/floatbook/floatbook/rules/ftse/internal/countries"
	"github.com/floatbook/floatbook/rules/ftse/internal/ranking"
)

// A region holds the results of its last two rankings.
type region struct {
	Latest ranking.Ranking
	// Previous are the levels of the ranking before, which hold until the latest is in force.
	Previous ranking.Levels
}

func (r *region) levelsOf(review calendar.Month) *ranking.Levels {
	switch {
	case r == nil:
		return nil
	case r.Latest.Review == review:
		return &r.Latest.Levels
	case r.Previous.Review == review:
		return &r.Previous
	}
	return nil
}

// thresholds returns the latest levels that were published for the security's region or, with none, those that a review worked out.
func (s *series) thresholds(c *rules.Context, v facts.AsOf, review calendar.Month) (facts.Dated[*events.ThresholdsPublished], bool) {
	name := countries.Of(c.Market, c.Security.Profile(v).Country, v).Region
	levels, published := facts.Latest[*events.ThresholdsPublished](facts.About[*events.ThresholdsPublished](c.Market, name), v)
	own := s.Regions[name].levelsOf(review)
	if published || own == nil || own.FastMid.Sign() == 0 {
		return levels, published
	}
	amount := func(value exact.Fraction) events.Amount { return events.Amount{Decimal: value.Round(0)} }
	levels.Seq = own.Declared
	levels.Data = &events.ThresholdsPublished{LargeInclusion: amount(own.FastLarge), MidInclusion: amount(own.FastMid), InvestableInclusion: amount(own.Inclusion)}
	c.Note(ownThresholds, rules.Measured, "with no thresholds published, those of the %s review hold: large cap USD %s, mid cap USD %s, inclusion USD %s",
		review, own.FastLarge, own.FastMid, own.Inclusion)
	return levels, true
}

var _ rules.Ranker = (*series)(nil)

func (s *series) RegionLevels(review calendar.Month) (all []rules.RegionLevel) {
	for _, name := range slices.Sorted(maps.Keys(s.Regions)) {
		if levels := s.Regions[name].levelsOf(review); levels != nil {
			all = append(all, levels.List(s.name, name)...)
		}
	}
	return all
}

// marketView is what a review knows of countries and regions. It ends a day before lock-down,
// the last that has ended everywhere when the first exchange decides, so that all see the same.
func (t timetable) marketView() facts.AsOf {
	return facts.AsOf{Known: t.lockDown - 1, Effective: t.month.Last()}
}

// ranked returns a region's ranking for a review, or nil if the region is not declared complete.
// It is computed for the first security that asks, and kept. It reads only facts from before lock-down, so the order of asking does not matter.
func (s *series) ranked(c *rules.Context, name events.Region, days timetable) *ranking.Ranking {
	r := s.Regions[name]
	if r != nil && r.Latest.Review == days.month {
		return &r.Latest
	}
	declared := countries.Completed(c.Market, name, facts.At(days.lockDown-1))
	if declared == 0 {
		return nil
	}
	c = c.Quiet()
	u := s.universeOf(c, name, days)
	next := s.ranker.Rank(c, name, u.companies)
	next.Review, next.CutOff, next.Declared = days.month, days.entryCutOff, declared
	if levels, published := facts.Latest[*events.ThresholdsPublished](facts.About[*events.ThresholdsPublished](c.Market, name), days.marketView()); published {
		next.SetMicroCap(levels.Data)
	}
	if base := r.levelsOf(days.month - quarter); base != nil && base.Companies > 0 && !s.addsAt(c, days.month) {
		next.Carry(base, u.performance(base.CutOff, u.cutOff))
	}
	next.SetFastEntry(u.performance(u.cutOff, c.ReviewDay(s.levelsDay, days.month)))
	return s.keepRanking(name, next)
}
