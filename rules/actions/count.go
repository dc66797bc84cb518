package actions

import (
	"slices"

	"github.com/shopspring/decimal"

	"github.com/floatbook/floatbook/calendar"
	"github.com/floatbook/floatbook/events"
	"github.com/floatbook/floatbook/internal/calc/exact"
	"github.com/floatbook/floatbook/internal/calc/facts"
	"github.com/floatbook/floatbook/rules"
)

type (
	standing = rules.Standing[count]
	step     = rules.Step[count]
)

// A count is the index shares: a measured number, and the actions that it did not include.
// They are kept apart so that a review, a late action and a retraction can land in any order.
type count struct {
	Measured exact.Fraction
	// Stated is the day of the total behind Measured, which includes every action up to then.
	Stated calendar.Day
	// Counted is the day as of which Measured was taken. A review with an earlier cut-off would lose the actions between the two.
	Counted calendar.Day
	Since   []adjustment // in order of day
	// Total is Measured taken through Since. It is unrounded, so that 119 shares consolidated 1-for-3 and split again are 119.
	Total exact.Fraction
}

// with returns the count with other actions since it was measured.
func (n count) with(since []adjustment) count {
	n.Since, n.Total = since, n.Measured
	for _, a := range since {
		n.Total = a.of(n.Total)
	}
	return n
}

// Weight is what the plan announces: here the index shares, to the nearest whole share.
func (n count) Weight() decimal.Decimal { return n.Total.Round(0) }

// An adjustment is the move of one action.
type adjustment struct {
	facts.Stamp
	By            rules.Rule
	Factor, Added exact.Fraction
}

func (a adjustment) of(shares exact.Fraction) exact.Fraction {
	shares = shares.Mul(a.Factor)
	if a.Added.Sign() != 0 {
		return shares.Add(a.Added)
	}
	return shares
}

func (a adjustment) Apply(c *rules.Context, s *standing, at *step) []rules.Rule {
	n := &s.Parts
	if s.Status != rules.Member || a.Effective <= n.Stated {
		return nil
	}
	// Shares added on the day of a split are shares of after it.
	i := len(n.Since)
	for i > 0 && (n.Since[i-1].Effective > a.Effective || (n.Since[i-1].Effective == a.Effective && a.Added.Sign() == 0 && n.Since[i-1].Added.Sign() != 0)) {
		i--
	}
	a.Seq = at.Trigger
	since := slices.Insert(slices.Clip(n.Since), i, a)
	if i == len(n.Since) {
		n.Since, n.Total = since, a.of(n.Total)
	} else {
		*n = n.with(since)
	}
	return landed(c, s, a.By)
}

// A recount is the move that takes the count measured in a view, at the opening or a review.
type recount struct {
	By       rules.Rule
	View     facts.AsOf
	Measured exact.Fraction
	Stated   calendar.Day
}

func measure(c *rules.Context, by rules.Rule, v facts.AsOf) recount {
	total, _ := facts.Latest[*events.SharesChanged](c.Security.Shares, v)
	m := recount{By: by, View: v, Stated: total.Effective}
	if counter, ok := c.Methodology.(Counter); ok {
		m.Measured = counter.CountShares(c, v)
	} else {
		m.Measured = c.Security.Issued(v)
	}
	return m
}

func (m recount) onto(n count) count {
	later := slices.DeleteFunc(slices.Clone(n.Since), func(a adjustment) bool { return m.View.Counts(a.Stamp) })
	return count{Measured: m.Measured, Stated: m.Stated, Counted: m.View.Effective}.with(later)
}

func (m recount) Apply(c *rules.Context, s *standing, at *step) []rules.Rule {
	if at.Review != 0 && s.Parts.Counted > m.View.Effective {
		c.Note(m.By, rules.NoChange, "the index shares were counted after the cut-off")
		return nil
	}
	*s = standing{Status: rules.Member, Parts: m.onto(s.Parts)}
	return landed(c, s, m.By)
}

// An undoing is the move that takes back a retracted action that was in force.
type undoing struct{ Of events.Seq }

func (u undoing) undoes(a adjustment) bool { return a.Seq == u.Of }

func (u undoing) Apply(c *rules.Context, s *standing, _ *step) []rules.Rule {
	s.Parts = s.Parts.with(slices.DeleteFunc(slices.Clone(s.Parts.Since), u.undoes))
	return landed(c, s, rules.Retraction)
}

func landed(c *rules.Context, s *standing, by rules.Rule) []rules.Rule {
	if c.Explaining() {
		c.Note(by, rules.Applied, "index shares = %s", s.Weight())
	}
	return []rules.Rule{by}
}
