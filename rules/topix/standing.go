package topix

import (
	"github.com/shopspring/decimal"

	"github.com/floatbook/floatbook/calendar"
	"github.com/floatbook/floatbook/events"
	"github.com/floatbook/floatbook/internal/calc/facts"
	"github.com/floatbook/floatbook/rules"
)

type (
	standing = rules.Standing[parts]
	step     = rules.Step[parts]
)

// parts are the figures in force behind a weight.
type parts struct {
	Float decimal.Decimal
	// FloatView is the facts from which Float was measured, and Basis how.
	FloatView facts.AsOf
	Basis     basis
	// SetBy is the extraordinary review or stock transfer that set Float, if one did and it stands.
	SetBy     events.Seq
	Liquidity liquidity
	// Joined is the day on which the security was newly included; an opening weight has none.
	Joined calendar.Day
	// Staged is what the transition has taken off Float so far.
	Staged decimal.Decimal
	// Limited says that the transition's limit still holds Float above what was measured.
	Limited bool
}

// A liquidity says whether the liquidity factor applies, and what it was when that was decided.
type liquidity struct {
	Low    bool
	Factor decimal.Decimal
}

func (p parts) Weight() decimal.Decimal {
	if p.Liquidity.Low {
		return p.Float.Mul(p.Liquidity.Factor)
	}
	return p.Float
}

// landed ends every move, with the arithmetic of the weight that it leaves.
func (p parts) landed(c *rules.Context, by ...rules.Rule) []rules.Rule {
	switch {
	case !c.Explaining():
	case p.Liquidity.Low:
		c.NoteWeight(by[0], "weight = float %s × liquidity factor %s = %s", p.Float, p.Liquidity.Factor, p.Weight())
	default:
		c.NoteWeight(by[0], "weight = float = %s", p.Float)
	}
	return by
}

// A measurement is a float, and where it came from.
type measurement struct {
	Float decimal.Decimal
	View  facts.AsOf
	Basis basis
	SetBy events.Seq
}

func (p *parts) take(m measurement) {
	p.Float, p.FloatView, p.Basis, p.SetBy = m.Float, m.View, m.Basis, m.SetBy
	p.Staged, p.Limited = decimal.Zero, false
}

// outdates reports whether the float was set between reviews from later facts than a periodic review's, and so stays.
func (p parts) outdates(c *rules.Context, periodic facts.AsOf) bool {
	later := p.SetBy != 0 && p.FloatView.Effective > periodic.Effective
	if later {
		c.Note(periodicReview, rules.NoChange, "the float of %s was set from the facts of %s, which are later, and stays", p.Float, p.FloatView.Effective)
		c.Cite(p.SetBy)
	}
	return later
}

// An entry makes a security a member: by its opening weight, as a newcomer, or again.
type entry struct {
	By        rules.Rule
	Measured  measurement
	Liquidity liquidity
}

func (m entry) Admits() bool { return m.By != rules.OpeningWeight }

func (m entry) Apply(c *rules.Context, s *standing, at *step) []rules.Rule {
	p := &s.Parts
	if s.Status == rules.Member && m.By == addition && p.outdates(c, m.Measured.View) {
		return nil
	}
	p.take(m.Measured)
	by := []rules.Rule{m.By}
	switch {
	case at.Opening:
		p.Liquidity, p.Joined = m.Liquidity, 0
	case s.Status == rules.Candidate:
		p.Liquidity, p.Joined = m.Liquidity, at.Day
		if m.Liquidity.Low {
			by = append(by, liquidityFactor)
		}
	}
	s.Status = rules.Member
	return p.landed(c, by...)
}

// An update gives a member a new float.
type update struct {
	By       rules.Rule
	Measured measurement
	// Limit is the most by which the float may fall, if the transition limited it or LimitAny is set.
	Limit    *decimal.Decimal
	LimitAny bool
}

func (m update) Apply(c *rules.Context, s *standing, _ *step) []rules.Rule {
	if s.Status != rules.Member || (m.By != extraordinaryReview && s.Parts.outdates(c, m.Measured.View)) {
		return nil
	}
	p, before := &s.Parts, s.Parts
	p.take(m.Measured)
	if m.Limit != nil && (before.Limited || m.LimitAny) {
		if floor := before.Float.Sub(*m.Limit); p.Float.LessThan(floor) {
			c.Note(transitionLimit, rules.Applied, "the fall from %s to %s is limited to %s", before.Float, p.Float, m.Limit)
			p.Float, p.Limited = floor, true
			return p.landed(c, m.By, transitionLimit)
		}
	}
	return p.landed(c, m.By)
}
