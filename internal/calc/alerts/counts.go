package alerts

import (
	"github.com/floatbook/floatbook/calendar"
	"github.com/floatbook/floatbook/events"
	"github.com/floatbook/floatbook/internal/calc/exact"
	"github.com/floatbook/floatbook/internal/calc/facts"
)

// counts compares each count of the shares in issue with the one before. A doubted count is
// cleared by a later one that agrees with the last good one, for the later count replaces it.
func (c *check) counts() {
	var doubt *Alert
	good := 0
	for i := 1; i < len(c.Shares); i++ {
		if doubt != nil && c.compareCounts(good, i) == nil {
			doubt = nil
			continue
		}
		if found := c.compareCounts(i-1, i); found != nil {
			c.raise(doubt)
			doubt, good = found, i-1
		}
	}
	c.raise(doubt)
}

// compareCounts tests a count against what an earlier one comes to by its day. Both are places in the timeline.
func (c *check) compareCounts(earlier, later int) *Alert {
	from, to := c.Shares[earlier], c.Shares[later]
	stated, ok := to.Data.(*events.SharesChanged)
	if !ok || to.Effective < from.Effective {
		return nil
	}
	then := *c.Security
	then.Shares = c.Shares[earlier : earlier+1]
	count, expected := exact.Int(stated.Shares), then.Issued(facts.InEffect(to.Effective))
	if expected.Sign() <= 0 || count.Cmp(expected) == 0 {
		return nil
	}
	off := count.Div(expected)
	if split, found := c.splitLike(one.Div(off), from.Effective, to.Effective); found && !isRights(split) {
		return c.alert(CountIgnoresSplit, c.stakeOf(off), []facts.Stamp{to.Stamp, split.Stamp},
			"the count of %s shares for %s ignores the %s, which gave %s", count, to.Effective, describe(split), expected.Round(0))
	}
	if split, found := c.splitLike(off, to.Effective, to.Effective+c.tolerance().PostponementDays); found {
		return c.alert(CountIncludesSplit, c.stakeOf(off), []facts.Stamp{to.Stamp, split.Stamp},
			"the count of %s shares for %s already includes the %s, which scales it again", count, to.Effective, describe(split))
	}
	if spread(off).AtLeast(c.threshold(c.parameters.countJump)) {
		return c.alert(CountJump, c.stakeOf(off), []facts.Stamp{to.Stamp, from.Stamp},
			"the count of %s shares for %s is %s the %s expected, with no action behind it", count, to.Effective, times(off), expected.Round(0))
	}
	return nil
}

func (c *check) tolerance() facts.Tolerance { return c.parameters.Tolerance(c.today) }

// isRights marks the action that a later count may rightly leave out, for rights need not be taken up.
func isRights(f facts.Fact) bool {
	_, rights := f.Data.(*events.RightsIssued)
	return rights
}

// splitLike finds a split, scrip or rights issue, after one day and by another, that alone or with those before it has a factor.
func (c *check) splitLike(factor exact.Fraction, after, by calendar.Day) (facts.Fact, bool) {
	together := one
	for _, f := range c.Splits {
		if f.Effective <= after || f.Effective > by {
			continue
		}
		alone := c.Factor(f, c.today)
		together = together.Mul(alone)
		if explains(alone, factor) || explains(together, factor) {
			return f, true
		}
	}
	return facts.Fact{}, false
}

// explains reports whether a split's factor is the one seen. Counts drift, so a tenth of its effect,
// and at most a tenth of the count, may be left unexplained.
func explains(split, seen exact.Fraction) bool {
	left := spread(seen.Div(split)).Sub(one)
	return exact.Min(one, spread(split).Sub(one)).Above(left.Mul(exact.Int(10)))
}
