package ftse

import (
	"github.com/floatbook/floatbook/events"
	"github.com/floatbook/floatbook/internal/calc/facts"
	"github.com/floatbook/floatbook/rules"
)

// A scope is how closely a review looks at a member's trading and size.
type scope uint8

const (
	notLookedAt scope = iota
	asMember
	asNewIssue
)

// scope is that of a member twice a year. Parent and child of a spin-off are also looked at once they
// have a trading record apart: the child as a new issue, and not at all before then (GEIS 9.4).
func (r *geisReview) scope() scope {
	c, usual := r.c, notLookedAt
	if r.addsAt(c, r.days.month) {
		usual = asMember
	}
	exDate := c.Security.LastSpinOff(r.c.Now())
	if exDate == 0 {
		return usual
	}
	received, _ := facts.Latest[*events.SpinoffDistributed](c.Security.Received, r.c.Now())
	child, complete := received.Effective == exDate, exDate.AddMonths(r.recordMonths.At(c))
	switch due := between(r.entryCutOffOf(c.Quiet(), r.days.month-quarter), complete, r.days.entryCutOff); {
	case due && child:
		c.Note(spinOffTest, rules.Applied, "spun off on %s, it is tested and ranked as a new issue", exDate)
		return asNewIssue
	case due:
		c.Note(spinOffTest, rules.Applied, "after its spin-off of %s, it is tested and ranked again", exDate)
		return asMember
	case child && complete > r.days.entryCutOff:
		c.Note(spinOffTest, rules.NotTested, "spun off on %s, it keeps its parent's place until its trading record is complete on %s", exDate, complete)
		return notLookedAt
	}
	return usual
}
