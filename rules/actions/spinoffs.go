package actions

import (
	"github.com/floatbook/floatbook/events"
	"github.com/floatbook/floatbook/internal/calc/exact"
	"github.com/floatbook/floatbook/internal/calc/facts"
	"github.com/floatbook/floatbook/rules"
)

// An Heir is a methodology's track that tests a spin-off's child once it has joined.
type Heir interface {
	// TestChild schedules the child's deletion if it is ineligible, or any limit on its weight.
	TestChild(c *rules.Context, by rules.Rule, spinOff facts.Stamp)
}

// inherit puts a child in its parent's index with exactly the shares that the index receives, until a review tests it.
func (t *Track) inherit(c *rules.Context, p *pending, spinOff *events.SpinoffDistributed) {
	by, exDate, weight := t.rules.spinOff, p.Action.Effective, weightOf(c)
	day := t.dayOf(c, p.Action)
	if p.Scheduled && c.Today >= exDate {
		return // the parent's standing has moved on from the ex-date
	}
	ofParent, parent, followed := c.Peers.Peer(c.Methodology, p.Parent)
	switch {
	case weight.StatusOn(c, day-1) == rules.Member:
		c.Note(by, rules.NoChange, "the security is a member already")
	case c.Security.Ended(facts.InEffect(day)):
		c.Note(by, rules.NoChange, "the security ends by %s", day)
	case !followed || parent.StatusOn(ofParent, exDate) != rules.Member:
		c.Note(by, rules.NoChange, "its parent %s is not a member on %s", p.Parent, exDate)
	default:
		// The child is paid on the shares held before any split of the same day.
		held := sharesOf(c, p.Parent).On(ofParent, exDate).Parts.inSharesOf(ofParent, exDate-1)
		t.join(c, p, exact.Of(held.Mul(facts.Ratio(spinOff.Terms)).Round(0)))
		return
	}
	c.Cite(p.Action.Seq)
	t.Cancel(c, by, p.Action.Seq, 0)
	weight.Cancel(c, by, p.Action.Seq, 0)
	p.Scheduled = false
}

// join schedules a child's weight: its parent's, times the part of its own index shares that is distributed.
func (t *Track) join(c *rules.Context, p *pending, distributed exact.Fraction) {
	by, exDate := t.rules.spinOff, p.Action.Effective
	// This step changes no count. It holds the day of the joining.
	t.Put(c, by, rules.Triggered[count](c, p.Action, adjustment{Stamp: p.Action, By: by, Factor: one}))
	indexShares := func() exact.Fraction { return t.On(c, t.dayOf(c, p.Action)).Parts.inSharesOf(c, exDate) }
	// No weight can hold more than all the index shares, so a child that has too few is counted again as it joins.
	p.Recounted = p.Recounted || distributed.Above(indexShares())
	if p.Recounted {
		if m := measure(c, by, facts.InEffect(exDate)); m.Count.Total.Sign() > 0 {
			t.Put(c, by, rules.Triggered[count](c, p.Action, m))
		}
	}
	own := indexShares()
	part := one
	if own.Sign() > 0 {
		part = distributed.Div(own)
	}
	c.Note(by, rules.Applied, "its parent %s is a member on %s, whose index shares get %s of the security's %s", p.Parent, exDate, distributed, own)
	c.Cite(p.Action.Seq)
	ofParent, parent, _ := c.Peers.Peer(c.Methodology, p.Parent)
	weightOf(c).InheritPart(c, by, p.Action, parent, ofParent, exDate, part)
	p.Scheduled = true
}

// testChild applies the methodology's own tests to a child that has joined or is to, as its ex-date ends.
func (t *Track) testChild(c *rules.Context, p pending) {
	if heir, ok := weightOf(c).(Heir); ok && p.Scheduled {
		heir.TestChild(c, t.rules.spinOff, p.Action)
	}
}

// Companions gives the tracks of index shares beside those that [rules.Peers] gives.
type Companions interface {
	// SharesOf returns the track of a security that the methodology follows.
	SharesOf(rules.Methodology, events.SecurityID) *Track
}

func sharesOf(c *rules.Context, id events.SecurityID) *Track {
	companions, _ := c.Peers.(Companions)
	return companions.SharesOf(c.Methodology, id)
}
