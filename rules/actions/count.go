package actions

import (
	"cmp"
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

// A count is the index shares: a total that was stated for a day, and the actions since that day which they follow.
// These are kept apart so that reviews, late actions and corrections can land in any order, and each action counts once.
type count struct {
	Base exact.Fraction
	// Stated is the day of Base, which includes every action up to then.
	Stated calendar.Day
	// Counted is the day as of which the shares were last counted. A review with an earlier cut-off must not undo that.
	Counted calendar.Day
	// Decided says that a committee's set decision gave Base.
	Decided bool
	Since   []adjustment // in the order of compareAdjustments; counts may share it
	// Total is Base taken through Since. It is unrounded, so that 119 shares consolidated 1-for-3 and split again are 119.
	Total exact.Fraction
}

// Weight is what the plan announces: here the index shares, to the nearest whole share.
func (n count) Weight() decimal.Decimal { return n.Total.Round(0) }

// with returns the count with other actions since its base. It sorts them in place.
func (n count) with(since []adjustment) count {
	slices.SortStableFunc(since, compareAdjustments)
	n.Since = since
	n.Total = n.upTo(calendar.Forever)
	return n
}

// others returns a copy of the actions since the base, without that of a record.
func (n count) others(seq events.Seq) []adjustment {
	return slices.DeleteFunc(slices.Clone(n.Since), func(a adjustment) bool { return a.Seq == seq })
}

// upTo returns the total without the actions after a day, which may or may not have been reported by then.
func (n count) upTo(day calendar.Day) exact.Fraction {
	total := n.Base
	for i := 0; i < len(n.Since) && n.Since[i].Effective <= day; i++ {
		total = total.Mul(n.Since[i].Factor).Add(n.Since[i].Added)
	}
	return total
}

// find returns the action of a record, if the count follows it.
func (n count) find(seq events.Seq) (adjustment, bool) {
	i := slices.IndexFunc(n.Since, func(a adjustment) bool { return a.Seq == seq })
	if i < 0 {
		return adjustment{Factor: one}, false
	}
	return n.Since[i], true
}

// handedOver returns the count with one record's action as another's.
func (n count) handedOver(from, to events.Seq) count {
	n.Since = slices.Clone(n.Since)
	for i := range n.Since {
		if n.Since[i].Seq == from {
			n.Since[i].Seq = to
		}
	}
	return n
}

// scaling says which splits, scrip and rights issues the count follows.
func (n count) scaling() facts.Scaling {
	factor := one
	for _, a := range n.Since {
		factor = factor.Mul(a.Factor)
	}
	return facts.Scaling{Stated: n.Stated, Factor: factor}
}

// inSharesOf returns the index shares as they go with the prices and terms of a day.
func (n count) inSharesOf(c *rules.Context, day calendar.Day) exact.Fraction {
	return c.Security.Rescale(exact.Of(n.Weight()), n.scaling(), day)
}

// An adjustment is the move of one action. It either scales the shares by Factor or adds some.
type adjustment struct {
	facts.Stamp
	// By is zero if only a recount has taken the action in.
	By            rules.Rule
	Factor, Added exact.Fraction
}

func (a adjustment) scales() bool { return a.Factor.Cmp(one) != 0 }

// onlyCounted reports whether the index follows the action only because a count included it.
func (a adjustment) onlyCounted() bool { return a.By.Code == "" && !a.scales() }

// compareAdjustments orders by day. Shares added on the day of a split are shares of after it.
func compareAdjustments(a, b adjustment) int {
	switch {
	case a.Effective != b.Effective || a.scales() == b.scales():
		return cmp.Compare(a.Effective, b.Effective)
	case a.scales():
		return -1
	}
	return 1
}

func (a adjustment) Apply(c *rules.Context, s *standing, at *step) []rules.Rule {
	a.Seq = at.Trigger
	earlier, followed := s.Parts.find(a.Seq)
	if a.Effective <= s.Parts.Stated || (followed && earlier.Factor.Cmp(a.Factor) == 0) {
		return nil
	}
	s.Parts = s.Parts.with(append(s.Parts.others(a.Seq), a))
	return landed(c, s, a.By)
}

// A recount is the move that takes a new count: at the opening, at a review or by a decision.
type recount struct {
	By    rules.Rule
	Count count
	// Reported says that it is a reported total, which yields to one for a later day.
	Reported bool
	// Replaces is the day of a later count that a review's move overrides all the same.
	Replaces calendar.Day
}

// measure counts the shares in a view.
func measure(c *rules.Context, by rules.Rule, v facts.AsOf) recount {
	s := c.Security
	total, _ := facts.Latest[*events.SharesChanged](s.Shares, v)
	var since []adjustment
	for f := range facts.All[events.Data](s.Splits, v) {
		if f.Effective > total.Effective {
			since = append(since, adjustment{Stamp: f.Stamp, Factor: s.Factor(f, v.Known)})
		}
	}
	for i, m := range s.Movements {
		if m.Effective > total.Effective && v.Counts(m.Stamp) && m.Issued.Sign() != 0 {
			since = append(slices.Grow(since, len(s.Movements)-i), adjustment{Stamp: m.Stamp, Factor: one, Added: m.Issued})
		}
	}
	// The base is what the actions leave unexplained: the stated total, less any shares that the methodology leaves out.
	n := count{Stated: total.Effective, Counted: v.Effective}.with(since)
	measured := countShares(c, v)
	n.Base = measured.Sub(n.Total).Div(n.scaling().Factor)
	// A close that was reported after the view may have decided whether rights lapsed.
	for f := range facts.All[*events.RightsIssued](s.Splits, v) {
		if i := slices.IndexFunc(since, func(a adjustment) bool { return a.Seq == f.Seq }); i >= 0 {
			since[i].Factor = s.Factor(facts.Fact{Stamp: f.Stamp, Data: f.Data}, calendar.Forever)
		}
	}
	return recount{By: by, Count: n.with(since)}
}

func countShares(c *rules.Context, v facts.AsOf) exact.Fraction {
	if counter, ok := c.Methodology.(Counter); ok {
		return counter.CountShares(c, v)
	}
	return c.Security.Issued(v)
}

// stated returns the recount to a number of shares that includes every action up to a day.
func stated(by rules.Rule, shares events.Shares, day calendar.Day) recount {
	return recount{By: by, Count: count{Base: exact.Int(shares), Stated: day, Counted: day}.with(nil)}
}

// decided returns the recount to the index shares of a set decision.
func decided(shares events.Shares, day calendar.Day) recount {
	m := stated(rules.SetByCommittee, shares, day)
	m.Count.Decided = true
	return m
}

// outdates reports whether the count is later than a review's facts, and so stays. One that a committee set
// is no fact: it stays only if it includes a change that the review does not know of.
func (n count) outdates(s *facts.Security, v facts.AsOf) bool {
	if n.Counted <= v.Effective || !n.Decided {
		return n.Counted > v.Effective
	}
	missed := func(at facts.Stamp) bool { return at.Effective <= n.Stated && !v.Counts(at) }
	missedFact := func(f facts.Fact) bool { return missed(f.Stamp) }
	return slices.ContainsFunc(s.Splits, missedFact) || slices.ContainsFunc(s.Shares, missedFact) ||
		slices.ContainsFunc(s.Movements, func(m facts.Movement) bool { return missed(m.Stamp) })
}

// reported returns the recount to a total that the company has reported.
func reported(by rules.Rule, shares events.Shares, day calendar.Day) recount {
	m := stated(by, shares, day)
	m.Reported = true
	return m
}

// onto returns the new count, with the actions in force that it does not include.
func (m recount) onto(n count) count {
	carried := func(a adjustment) bool {
		return a.Effective > m.Count.Stated && (a.Effective > m.Count.Counted || !a.onlyCounted())
	}
	if !slices.ContainsFunc(n.Since, carried) {
		return m.Count
	}
	since := slices.Clone(m.Count.Since)
	for _, a := range n.Since {
		if !carried(a) {
			continue
		}
		if i := slices.IndexFunc(since, func(counted adjustment) bool { return counted.Seq == a.Seq }); i >= 0 {
			since[i].By = a.By
		} else {
			since = append(since, a)
		}
	}
	return m.Count.with(since)
}

func (m recount) Apply(c *rules.Context, s *standing, at *step) []rules.Rule {
	if (at.Review != 0 && s.Parts.Counted > max(m.Count.Counted, m.Replaces)) || (m.Reported && s.Parts.Stated > m.Count.Stated) {
		c.Note(m.By, rules.NoChange, "the index shares were counted after %s", m.Count.Counted)
		return nil
	}
	*s = standing{Status: rules.Member, Parts: m.onto(s.Parts)}
	return landed(c, s, m.By)
}

// An undoing is the move that takes back a retracted action that was in force.
type undoing struct{ Of events.Seq }

func (u undoing) Apply(c *rules.Context, s *standing, _ *step) []rules.Rule {
	s.Parts = s.Parts.with(s.Parts.others(u.Of))
	return landed(c, s, rules.Retraction)
}

func landed(c *rules.Context, s *standing, by rules.Rule) []rules.Rule {
	if c.Explaining() {
		c.Note(by, rules.Applied, "index shares = %s", s.Weight())
	}
	return []rules.Rule{by}
}
