package moex

import (
	"github.com/shopspring/decimal"

	"github.com/floatbook/floatbook/calendar"
	"github.com/floatbook/floatbook/internal/calc/facts"
	"github.com/floatbook/floatbook/rules"
	"github.com/floatbook/floatbook/rules/internal/factor"
)

type review = factor.Review[parts]

// parts are the factor in force and the facts from which it was measured.
type parts struct {
	Factor decimal.Decimal
	View   facts.AsOf
}

func (p parts) Weight() decimal.Decimal { return p.Factor }

// outdates reports whether the factor is of a later day than a quarterly approval's facts, and so stands (MOEX 3.2, 3.6).
func (p parts) outdates(c *rules.Context, atCutOff facts.AsOf) bool {
	later := p.View.Effective > atCutOff.Effective
	if later {
		c.Note(quarterlyApproval, rules.NoChange, "the factor of %s is that of %s, after the cut-off, and stays", p.Factor, p.View.Effective)
	}
	return later
}

// An approval puts a factor in force. Unless it Joins the security, it is for a member only.
type approval struct {
	By    rules.Rule
	Parts parts
	Joins bool
}

func (m approval) Admits() bool { return m.Joins }

func (m approval) Apply(c *rules.Context, s *rules.Standing[parts], at *rules.Step[parts]) []rules.Rule {
	if s.Status != rules.Member && !m.Joins && !at.Opening {
		return nil
	}
	if s.Status == rules.Member && at.Review != 0 && s.Parts.outdates(c, m.Parts.View) {
		return nil
	}
	s.Status, s.Parts = rules.Member, m.Parts
	c.NoteWeight(m.By, "weight = free-float factor = %s", m.Parts.Factor)
	return []rules.Rule{m.By}
}

// approve is the quarterly approval (MOEX 3.1).
func (t *track) approve(c *rules.Context, month calendar.Month) {
	r, takesPart := factor.Begin(c, &t.Plan, t.days, month)
	if !takesPart {
		return
	}
	measured := t.measure(c, r.AtCutOff)
	if !factor.Usable(c, measured) {
		return
	}
	next, member := parts{t.round(c, measured.Ratio), r.AtCutOff}, r.Standing.Status == rules.Member
	found := t.testCriteria(c, r.AtCutOff, measured)
	if failed, flagged := found.firstFailed(); flagged && t.zeroFlagged.At(c) {
		c.Note(failed.rule, rules.Applied, "a flagged security has a factor of 0")
		if member {
			r.Delete(failed.rule, failed.cause)
		}
		return
	} else if flagged && member {
		c.Warn("flagged by %s (%s); the factor stands unless a zero decision is sent", failed.rule.Code, failed.rule.Clause)
	}
	if !member {
		t.admit(c, &r, next, found)
	} else if inForce := r.Standing.Parts; !inForce.outdates(c, r.AtCutOff) && t.changes(c, inForce.Factor, next) {
		r.Announce(approval{By: quarterlyApproval, Parts: next}, c.FloatCauses(inForce.View, r.AtCutOff)...)
	}
}

// admit gives a security that is not a member its factor.
func (t *track) admit(c *rules.Context, r *review, next parts, found findings) {
	by, never := addition, r.Standing.Status == rules.Candidate
	if never && c.Security.IPO() != nil {
		by = newListing
	} else if never && !t.addCandidates.At(c) {
		c.Note(addition, rules.NoChange, "only a committee's review adds a candidate")
		return
	}
	if !t.heldAtZero(c, r, found) {
		r.Announce(approval{By: by, Parts: next, Joins: true}, c.FloatCauses(facts.AsOf{}, r.AtCutOff)...)
	}
}

// changes reports whether a new factor replaces the one in force (MOEX 3.4).
func (m *methodology) changes(c *rules.Context, inForce decimal.Decimal, next parts) bool {
	change := next.Factor.Sub(inForce).Abs()
	switch {
	case change.IsZero():
		c.Note(quarterlyApproval, rules.NoChange, "the factor stays at %s", inForce)
		return false
	case !inForce.GreaterThan(m.bufferAbove.At(c)):
		c.Note(floatBuffer, rules.Passed, "a factor of %s is not above %s, so it has no buffer", inForce, m.bufferAbove.At(c))
	case change.GreaterThan(m.buffer.At(c)):
		c.Note(floatBuffer, rules.Passed, "%s is more than %s from %s", next.Factor, m.buffer.At(c), inForce)
	case !c.Waived(bufferWaiver, next.View):
		c.Note(floatBuffer, rules.NoChange, "%s is within %s of %s, which stays; the exchange may change it all the same, and often has", next.Factor, m.buffer.At(c), inForce)
		return false
	}
	return true
}

// approveAtOnce is the extraordinary approval (MOEX 3.2), in force after T+2. It also brings in a security that is out.
func (t *track) approveAtOnce(c *rules.Context, by rules.Rule, cause facts.Stamp) {
	v, registered := factor.AtHand(c, cause)
	if !registered {
		return
	}
	measured := t.measure(c, v)
	if !factor.Usable(c, measured) {
		return
	}
	s := t.On(c, c.AfterNotice().NotBefore(cause.Effective).Day(c.Quiet()))
	move := approval{By: by, Parts: parts{t.round(c, measured.Ratio), v}, Joins: s.Status != rules.Member}
	if move.Joins || !t.bufferExtraordinary.At(c) || t.changes(c, s.Parts.Factor, move.Parts) {
		t.Schedule(c, rules.Triggered[parts](c, cause, move, c.FloatCauses(s.Parts.View, v)...))
	}
}
