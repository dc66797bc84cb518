package rules

import (
	"github.com/floatbook/floatbook/internal/calc/facts"
)

// Ending is the rule by which a security that is delisted, taken over or converted is not added.
var Ending = Rule{Code: "ended-before-addition"}

// A Screened move adds a security only while the security stays eligible.
type Screened[P Weighed] interface {
	// Barred returns the rule by which the facts known today rule the addition out, if they do.
	Barred(c *Context, at *Step[P]) (by Rule, barred bool)
}

// Rescreen implements [Schedule].
func (p *Plan[P]) Rescreen(c *Context) {
	if len(p.Steps) == 0 {
		return
	}
	quiet, ends := c.Quiet(), c.Security.Ended(facts.Everything)
	mayBeBarred := func(m Move[P]) bool {
		_, screened := m.(Screened[P])
		return screened || ends
	}
	for i := p.SearchFrom(mayBeBarred); i < len(p.Steps); i++ {
		if _, barred := p.Steps[i].barred(quiet); !barred || !p.adds(c, p.Steps[i]) {
			continue
		}
		step := p.Steps[i]
		by, _ := step.barred(c) // again, for the trace
		p.Withdraw(c, by, func(s Step[P]) bool { return s.Number == step.Number })
		i--
	}
}

func (s *Step[P]) barred(c *Context) (Rule, bool) {
	if c.Security.Ended(facts.InEffect(s.Day)) {
		return Ending, true
	}
	if move, ok := s.Move.(Screened[P]); ok {
		return move.Barred(c, s)
	}
	return Rule{}, false
}

// adds reports whether a scheduled step, other than an opening weight, makes the security a member.
func (p *Plan[P]) adds(c *Context, step Step[P]) bool {
	before, after := p.around(c, step)
	return !step.Opening && before != Member && after == Member
}
