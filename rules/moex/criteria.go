package moex

import (
	"slices"

	"github.com/floatbook/floatbook/events"
	"github.com/floatbook/floatbook/internal/calc/exact"
	"github.com/floatbook/floatbook/internal/calc/facts"
	"github.com/floatbook/floatbook/rules"
)

// A finding is how one criterion of MOEX 2.6 came out, and the latest record behind that.
type finding struct {
	rule           rules.Rule
	passed, failed bool // neither, if it was not tested
	cause          events.Seq
}

func tested(c *rules.Context, rule rules.Rule, passed bool, cause events.Seq) finding {
	c.Cite(cause)
	return finding{rule, passed, !passed, cause}
}

// findings are those of every criterion. A security that fails one is flagged.
type findings [2]finding

func (f findings) firstFailed() (finding, bool) {
	for _, one := range f {
		if one.failed {
			return one, true
		}
	}
	return finding{}, false
}

func (m *methodology) testCriteria(c *rules.Context, v facts.AsOf, float rules.Float) findings {
	return findings{m.testHolders(c, v), m.testLiquidity(c, v, float)}
}

// testHolders implements MOEX 2.6.1.
func (m *methodology) testHolders(c *rules.Context, v facts.AsOf) finding {
	if c.Waived(holdersWaiver, v) {
		return finding{passed: true}
	}
	latest, counted := facts.Latest[*events.HoldersCounted](c.Security.Other, v)
	if !counted {
		c.Note(fewHolders, rules.NotTested, "no holders.counted counts")
		return finding{}
	}
	if c.Security.IPO() != nil {
		if from := c.Security.Listed.Effective.AddMonths(m.graceMonths.At(c)); latest.Effective < from {
			c.Note(fewHolders, rules.NotTested, "after the IPO the test waits for a count of %s or later", from)
			return finding{}
		}
	}
	count, needed := latest.Data.Count, events.Count(m.minimumHolders.At(c))
	return tested(c, fewHolders, c.Screen(fewHolders, count >= needed, "%d holders on %s, and %d are needed", count, latest.Effective, needed), latest.Seq)
}

// testLiquidity implements MOEX 2.6.2, over the months that end with the view's day.
func (m *methodology) testLiquidity(c *rules.Context, v facts.AsOf, float rules.Float) finding {
	if c.Waived(liquidityWaiver, v) {
		return finding{passed: true}
	}
	from := (v.Effective + 1).AddMonths(-m.liquidityMonths.At(c))
	var latest facts.Close
	var traded []exact.Fraction
	var prices exact.Fraction // summed, each for one of the view's shares
	closes := 0
	for day := range c.Security.Closes(v) {
		if day.Effective < from {
			break
		}
		closes++
		if closes == 1 {
			latest = day
		} else if day.Currency != latest.Currency {
			c.Note(lowLiquidity, rules.NotTested, "the closes since %s are in both %s and %s", from, day.Currency, latest.Currency)
			return finding{}
		}
		price := exact.Of(day.Price)
		prices = prices.Add(price.Div(c.Security.SplitFactor(day.Effective, v)))
		if day.HasVolume {
			traded = append(traded, price.Mul(exact.Int(day.Volume)))
		}
	}
	free := float.Ratio.Mul(c.Security.Issued(v))
	switch {
	case len(traded) == 0:
		c.Note(lowLiquidity, rules.NotTested, "no price.closed with a volume counts from %s on", from)
		return finding{}
	case free.Sign() == 0:
		c.Note(lowLiquidity, rules.NotTested, "there are no free shares to measure trading against")
		return finding{}
	}
	daily, capitalisation := median(traded), prices.Div(exact.Int(closes)).Mul(free)
	days, needed := m.tradingDays.At(c), m.minimumLiquidity.At(c)
	coefficient := daily.Mul(exact.Int(days)).Div(capitalisation)
	return tested(c, lowLiquidity, c.Screen(lowLiquidity, coefficient.AtLeast(exact.Of(needed)),
		"over %d closes from %s, median traded value %s × %d / average free-float capitalisation %s %s = %s, and %s is needed",
		closes, from, daily, days, capitalisation, latest.Currency, rules.ExactPercent(coefficient), rules.Percent(needed)), latest.Seq)
}

func median(values []exact.Fraction) exact.Fraction {
	slices.SortFunc(values, exact.Fraction.Cmp)
	return values[(len(values)-1)/2].Add(values[len(values)/2]).Div(exact.Int(2))
}

// heldAtZero reports whether a zero decision keeps a security out. The exchange may zero only a security
// that fails a criterion (MOEX 2.6), so a decision made on that ground ends when the security passes again.
func (m *methodology) heldAtZero(c *rules.Context, r *review, now findings) bool {
	v := facts.InEffect(r.Effective)
	if !c.Quiet().IsZeroed(v) {
		return false
	}
	var then facts.AsOf
	for d := range c.Decisions(v) {
		if d.Data.Action == events.Zero {
			then = facts.At(max(d.Known, d.Effective))
		}
	}
	if then.Known <= r.CutOff && m.zeroEndsWithFlag.At(c) && now.mend(m.testCriteria(c.Quiet(), then, m.measure(c.Quiet(), then))) {
		c.Note(zeroed, rules.Passed, "the security now meets what it failed when it was zeroed on %s", then.Known)
		return false
	}
	return c.IsZeroed(v)
}

// mend reports whether a security was flagged, is not now, and has passed each test that it failed.
func (f findings) mend(earlier findings) bool {
	for i := range f {
		if f[i].failed || (earlier[i].failed && !f[i].passed) {
			return false
		}
	}
	_, flagged := earlier.firstFailed()
	return flagged
}
