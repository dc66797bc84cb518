package alerts

import (
	"slices"

	"github.com/floatbook/floatbook/calendar"
	"github.com/floatbook/floatbook/internal/calc/exact"
	"github.com/floatbook/floatbook/internal/calc/facts"
	"github.com/floatbook/floatbook/rules"
)

// ages finds a register or a foreign holding that will be too old at the cut-off of the coming review.
func (c *check) ages() {
	if n := len(c.Holdings); n > 0 {
		c.raise(c.tooOld(RegisterStale, "register or float", c.Holdings[n-1].Stamp, c.parameters.registerMonths))
	}
	if reading, found := c.Reading(facts.InEffect(c.today)); found {
		c.raise(c.tooOld(ForeignHoldingStale, "foreign holding", reading.Stamp, c.parameters.foreignMonths))
	}
}

func (c *check) tooOld(code Code, what string, latest facts.Stamp, limit *rules.Parameter[int]) *Alert {
	// A review is at most a quarter away, but for an annual one, whose next report is not due before then either.
	const quarter = calendar.Day(92)
	due := latest.Effective.AddMonths(limit.At(c.context))
	if due > c.today+quarter || c.Ended(facts.Everything) {
		return nil
	}
	for i := range c.standings {
		s := &c.standings[i]
		reads, pressing := true, c.latestFigure() > due
		if code == ForeignHoldingStale {
			var short bool
			reads, short = s.headroom()
			pressing = pressing || short
		}
		months := limit.At(c.context)
		if !pressing { // a history that has simply ended is not at fault
			status, _ := s.Track.InForce()
			reads, months = reads && status == rules.Member, max(months, c.parameters.silentMonths.At(c.context))
		}
		expiry := latest.Effective.AddMonths(months)
		context := s.Context // a timetable moves its parameters on to the review's day
		if review := context.Methodology.Timetable(&context, c.today+1); reads && review.CutOff > expiry && review.Effective > c.today {
			// Nothing says how far the figure has moved, so the stake is one step of headroom, ten points.
			a := c.alert(code, exact.Min(c.weight(), one.Div(exact.Int(10))), []facts.Stamp{latest},
				"the latest %s is of %s, over %d months before the cut-off of the %s review under %s",
				what, latest.Effective, months, review.Month, context.Methodology.Name())
			a.Raised = max(latest.Known, min(expiry, c.today))
			return a
		}
	}
	return nil
}

// latestFigure returns the day of the latest close, foreign holding, count or holding.
func (c *check) latestFigure() calendar.Day {
	day := max(c.Prices.Last.Effective, c.Foreign.Last.Effective)
	for _, t := range []facts.Timeline{c.Shares, c.Holdings} {
		if n := len(t); n > 0 {
			day = max(day, t[n-1].Effective)
		}
	}
	return day
}

// headroom reports whether the methodology tests the security's headroom, and whether a member's falls short of a threshold.
func (s *Standing) headroom() (tested, short bool) {
	parts := s.Track.Describe(&s.Context)
	status, weight := s.Track.InForce()
	if watcher, watches := s.Context.Methodology.(rules.Watcher); watches && status == rules.Member {
		short = slices.ContainsFunc(watcher.NearThresholds(&s.Context, status, weight, parts, rules.Margins{}), func(t rules.Threshold) bool {
			return t.Rule == "headroom" && t.Value.LessThan(t.Level)
		})
	}
	return parts.Headroom != nil, short
}
