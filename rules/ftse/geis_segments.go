package ftse

import (
	"slices"

	"github.com/shopspring/decimal"

	"github.com/floatbook/floatbook/calendar"
	"github.com/floatbook/floatbook/events"
	"github.com/floatbook/floatbook/internal/calc/facts"
	"github.com/floatbook/floatbook/rules"
	"github.com/floatbook/floatbook/rules/ftse/internal/countries"
	"github.com/floatbook/floatbook/rules/ftse/internal/ranking"
	"github.com/floatbook/floatbook/rules/ftse/internal/screens"
)

// A membership is a security's status and segment from a day on.
type membership struct {
	From    calendar.Day
	Member  bool
	Segment events.Segment
}

// Land also records the last year of memberships, because a ranking reads the indices as they stood at its cut-off.
func (t *geisTrack) Land(c *rules.Context) {
	t.Plan.Land(c)
	now := membership{c.Today, t.Standing.Status == rules.Member, segmentOf(t.Standing)}
	if member, segment := t.membershipOn(c.Today); member == now.Member && segment == now.Segment {
		return
	}
	for len(t.Memberships) > 1 && t.Memberships[1].From < c.Today.AddMonths(-4*quarter) {
		t.Memberships = t.Memberships[1:]
	}
	t.Memberships = append(t.Memberships, now)
}

func (t *geisTrack) membershipOn(day calendar.Day) (member bool, segment events.Segment) {
	for _, s := range slices.Backward(t.Memberships) {
		if s.From <= day {
			return s.Member, s.Segment
		}
	}
	return false, ""
}

func segmentOf(s standing) events.Segment {
	if s.Status != rules.Member {
		return ""
	}
	return s.Parts.Segment
}

var _ rules.Sized = (*geisTrack)(nil)

// openingSegment is the reason for a segment that a registration gave, or that stood before the region's first ranking.
const openingSegment events.RuleCode = "opening-segment"

func (t *geisTrack) OpeningSegment(c *rules.Context) (opening rules.Change, ranked bool) {
	if len(t.Regions) == 0 {
		return opening, false
	}
	// A review goes by the region at its own dates, which may not be today's.
	if t.Rank == 0 && t.Regions[countries.Of(c.Market, c.Security.Profile(c.Now()).Country, c.Now()).Region] == nil {
		return opening, false
	}
	if segment := segmentOf(t.Standing); segment != "" {
		since := t.Memberships[len(t.Memberships)-1].From
		opening = rules.Change{Day: since, Announced: since, Reasons: []events.RuleCode{openingSegment}}
		opening.SetSegments("", segment)
	}
	return opening, true
}

func (t *geisTrack) SegmentOutlook(c *rules.Context) []rules.Change {
	changes := t.SegmentChanges(c, segmentOf)
	for i := range changes {
		_, to := changes[i].Segments()
		switch reasons := &changes[i].Reasons; {
		case slices.Contains(*reasons, ranking.SizeSegment.Code) && to != "":
			*reasons = []events.RuleCode{ranking.SizeSegment.Code} // the review's others are for the weight
		case slices.Index(*reasons, rules.OpeningWeight.Code) == 0:
			(*reasons)[0] = openingSegment
		}
	}
	return changes
}

func trackOf(followed rules.Track) *geisTrack {
	t, _ := followed.(*geisTrack)
	return t
}

// size places the security by its region's ranking (GEIS 7.6). It reports false if that leaves it out, and by which rule.
// Where there is no ranking, a member keeps its segment and a candidate enters without one.
func (r *geisReview) size(weight decimal.Decimal, scope scope) (segment events.Segment, by rules.Rule, in bool) {
	c, line := r.c, ranking.Line{Member: r.standing.Status == rules.Member}
	if line.Member {
		line.Segment = r.standing.Parts.Segment
	}
	if r.ranking == nil {
		c.Note(ranking.Regional, rules.NotTested, "the security's region is not declared complete")
		return line.Segment, ranking.Regional, true
	}
	v := facts.At(r.days.entryCutOff)
	place, ranked := r.ranking.Places[c.Security.ID]
	if !ranked {
		c.Note(ranking.Regional, rules.NotTested, "it was not in the regional universe, with a price in dollars, at %s", r.days.entryCutOff)
		if _, priced := c.Security.PriceUSD(c.Market, v); !priced && c.Registered(v) {
			c.Warn("its region is declared complete, but no price in dollars counts at %s, so it was not ranked; send its closes and its currency's rate", r.days.entryCutOff)
		}
		return line.Segment, ranking.Regional, line.Member
	}
	line.Investable = place.Price.Mul(screens.Outstanding(c, v)).MulWhole(r.finalPart(c, &r.profile, r.days, weight))
	if line.Member && scope == asNewIssue { // a spin-off, whose segment was its parent's
		place.Member, line.Member, line.Segment = false, false, ""
	}
	segment, by = r.ranker.Segment(c, &r.ranking.Levels, place, line)
	if !line.Member || segment != line.Segment {
		r.because(r.ranking.Declared)
	}
	return segment, by, segment != ""
}

var _ rules.Placer = (*geisTrack)(nil)

// PlaceIn divides the global series by region, country classification and size (GEIS 1.1.1, 1.1.2).
func (t *geisTrack) PlaceIn(c *rules.Context, country events.Country) (rules.Place, bool) {
	class := countries.Of(c.Market, country, c.Now())
	return rules.Place{Country: country, Region: class.Region, Market: class.Status, Segment: t.Standing.Parts.Segment}, true
}
