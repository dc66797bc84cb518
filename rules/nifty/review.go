package nifty

import (
	"github.com/shopspring/decimal"

	"github.com/floatbook/floatbook/calendar"
	"github.com/floatbook/floatbook/events"
	"github.com/floatbook/floatbook/internal/calc/exact"
	"github.com/floatbook/floatbook/internal/calc/facts"
	"github.com/floatbook/floatbook/rules"
	"github.com/floatbook/floatbook/rules/internal/factor"
	"github.com/floatbook/floatbook/rules/internal/treatment"
)

// parts are the factor in force and the facts from which it was measured.
type parts struct {
	Factor decimal.Decimal
	View   facts.AsOf
	// Extraordinary says that a committee's review set the factor.
	Extraordinary bool
}

func (p parts) Weight() decimal.Decimal { return p.Factor }

// Set gives the parts the factor of a committee's set decision.
func (p parts) Set(_ *rules.Context, d *events.DecisionMade) parts {
	if d.FreeFloat != nil {
		p.Factor, p.Extraordinary = d.FreeFloat.Decimal, false
	}
	return p
}

// Inherited returns the parts of a spin-off's child, of whose index shares a part is distributed.
func (p parts) Inherited(part exact.Fraction) parts {
	return parts{Factor: treatment.PartOf(p.Factor, part)}
}

// An update gives a member a factor, or a security its opening weight.
type update struct {
	By    rules.Rule
	Parts parts
}

func (m update) Apply(c *rules.Context, s *rules.Standing[parts], at *rules.Step[parts]) []rules.Rule {
	if s.Status != rules.Member && !at.Opening {
		return nil
	}
	if at.Review != 0 && s.Parts.Extraordinary && s.Parts.View.Effective > m.Parts.View.Effective {
		c.Note(quarterlyReview, rules.NoChange, "the committee's factor of %s is from the facts of %s, after the cut-off, and stays", s.Parts.Factor, s.Parts.View.Effective)
		return nil
	}
	s.Status, s.Parts = rules.Member, m.Parts
	c.NoteWeight(m.By, "weight = investible weight factor = %s", m.Parts.Factor)
	return []rules.Rule{m.By}
}

// review is the quarterly review. It has no buffer, and adds nobody.
func (t *track) review(c *rules.Context, month calendar.Month) {
	r, takesPart := factor.Begin(c, &t.Plan, t.days, month)
	if !takesPart || !isMember(c, r.Standing.Status) {
		return
	}
	measured := t.measure(c, r.AtCutOff)
	if !factor.Usable(c, measured) {
		return
	}
	inForce, next := r.Standing.Parts, parts{Factor: t.round(c, measured.Ratio), View: r.AtCutOff}
	if next.Factor.Equal(inForce.Factor) {
		c.Note(quarterlyReview, rules.NoChange, "the factor stays at %s", inForce.Factor)
		return
	}
	r.Announce(update{quarterlyReview, next}, c.FloatCauses(inForce.View, r.AtCutOff)...)
}

// reviewAtOnce is a committee's review from the facts at hand, in force after T+2.
func (t *track) reviewAtOnce(c *rules.Context, d rules.Decision) {
	v, registered := factor.AtHand(c, d.Stamp)
	s := t.On(c, c.AfterNotice().NotBefore(d.Effective).Day(c.Quiet()))
	if !registered || !isMember(c, s.Status) {
		return
	}
	if measured := t.measure(c, v); factor.Usable(c, measured) {
		move := update{rules.ExtraordinaryReview, parts{Factor: t.round(c, measured.Ratio), View: v, Extraordinary: true}}
		t.Schedule(c, rules.Triggered[parts](c, d.Stamp, move, c.FloatCauses(s.Parts.View, v)...))
	}
}

func isMember(c *rules.Context, status rules.Status) bool {
	if status != rules.Member {
		c.Note(selection, rules.NoChange, "selection for the indexes is not modelled, so only a set decision adds a security")
	}
	return status == rules.Member
}
