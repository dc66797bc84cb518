package topix

import (
	"github.com/floatbook/floatbook/events"
	"github.com/floatbook/floatbook/internal/calc/facts"
	"github.com/floatbook/floatbook/rules"
)

// A reassessment applies or lifts the liquidity factor.
type reassessment struct{ Liquidity liquidity }

func (m reassessment) Apply(c *rules.Context, s *standing, _ *step) []rules.Rule {
	// A security that is out for a time keeps up with the reviews, so that it returns as it should.
	s.Parts.Liquidity = m.Liquidity
	if s.Status != rules.Member {
		return nil
	}
	return s.Parts.landed(c, liquidityFactor)
}

// reviewLiquidity is the April review (FFW (4)).
func (t *track) reviewLiquidity(c *rules.Context, r *review) {
	p := r.Standing.Parts
	if r.Standing.Status == rules.Candidate {
		return
	}
	if base := c.ReviewDay(t.baseDay, r.Month); p.Joined > base {
		c.Note(liquidityFactor, rules.NoChange, "the security joined on %s, after the base day %s, and waits for the next liquidity review", p.Joined, base)
		return
	}
	assessed, cause := t.assess(c, r.AtCutOff)
	if assessed.Low == p.Liquidity.Low && assessed.Factor.Equal(p.Liquidity.Factor) {
		c.Note(liquidityFactor, rules.NoChange, "that is how the security stands already")
		return
	}
	if cause == 0 {
		cause = c.Security.Listed.Seq // a newcomer's factor runs out
	}
	r.Announce(reassessment{assessed}, cause)
}

func assessment(c *rules.Context, v facts.AsOf) (facts.Dated[*events.LiquidityAssessed], bool) {
	return facts.Latest[*events.LiquidityAssessed](c.Security.Other, v)
}

// assess reads the latest assessment in a view, and returns its record if there is one.
func (m *methodology) assess(c *rules.Context, v facts.AsOf) (liquidity, events.Seq) {
	latest, assessed := assessment(c, v)
	switch {
	case !assessed:
		c.Note(liquidityFactor, rules.NotTested, "no liquidity.assessed counts, so there is no factor")
	case !latest.Data.Low:
		c.Note(liquidityFactor, rules.Passed, "liquidity was not low on %s, so there is no factor", latest.Effective)
		c.Cite(latest.Seq)
	default:
		c.Note(liquidityFactor, rules.Failed, "liquidity was low on %s", latest.Effective)
		c.Cite(latest.Seq)
		return m.lowLiquidity(c, v), latest.Seq
	}
	return liquidity{}, latest.Seq
}

func (m *methodology) lowLiquidity(c *rules.Context, v facts.AsOf) liquidity {
	if c.Waived(liquidityWaiver, v) {
		return liquidity{}
	}
	return liquidity{true, m.liquidityFactor.At(c)}
}

// newcomersLiquidity gives a newly included security the factor. A company that continues
// a listed one, as after a stock transfer, has it only if that one does (FFW (4)).
func (m *methodology) newcomersLiquidity(c *rules.Context, v facts.AsOf) liquidity {
	if ipo := c.Security.IPO(); ipo != nil && ipo.Predecessor != "" {
		var prior parts
		ofPeer, peer, _ := c.Peers.Peer(m, ipo.Predecessor)
		if followed, ok := peer.(*track); ok {
			prior = followed.On(ofPeer, max(c.Today, v.Effective)).Parts
		}
		switch {
		case prior.FloatView == (facts.AsOf{}):
			c.Note(inheritedFactor, rules.NotTested, "the predecessor %s has never been a member", ipo.Predecessor)
			c.Warn("the predecessor %s has never been a member, so the security has the liquidity factor as any new listing does; register the predecessor first if it was one", ipo.Predecessor)
		case prior.Liquidity.Low:
			c.Note(inheritedFactor, rules.Applied, "the predecessor %s was under the liquidity factor", ipo.Predecessor)
			return m.lowLiquidity(c, v)
		default:
			c.Note(inheritedFactor, rules.NoChange, "the predecessor %s was not under the liquidity factor, so neither is this security", ipo.Predecessor)
			return liquidity{}
		}
	}
	c.Note(liquidityFactor, rules.Applied, "a newly included security has the factor until a liquidity review has seen it trade")
	return m.lowLiquidity(c, v)
}
