package ftse

import (
	"slices"

	"github.com/shopspring/decimal"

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
	if s.own.ignores(c, stated) {
		return l
	}
	if terms.Limit != nil {
		l.fol = terms.Limit.Decimal
	}
	if threshold := terms.PermissionThreshold; threshold != nil && threshold.LessThan(l.fol) {
		l.fol = threshold.Decimal
		c.Note(foreignLimit, rules.Measured, "buying needs permission from %s, which stands in for the limit", rules.Percent(l.fol))
		c.Cite(stated.Seq)
	}
	if terms.Scope == events.PerCompany {
		eligible, all := classes(c, stated, v)
		if eligible.Sign() > 0 {
			companyWide := l.fol
			l.fol = decimal.Min(s.round(c, exact.Of(companyWide).Mul(all).Div(eligible)), noLimit)
			c.Note(foreignLimit, rules.Measured, "the company-wide %s of %s shares falls on the %s eligible ones: %s", rules.Percent(companyWide), all, eligible, rules.Percent(l.fol))
			c.Cite(stated.Seq)
		}
	}
	l.individual = terms.IndividualLimit
	l.applies = l.fol.LessThan(noLimit)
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
