package rules

import (
	"slices"

	"github.com/shopspring/decimal"

	"github.com/floatbook/floatbook/calendar"
	"github.com/floatbook/floatbook/events"
	"github.com/floatbook/floatbook/internal/calc/facts"
)

// A Schedule is a [Plan] as the fold sees it, whatever the parts of its weight.
type Schedule interface {
	// InForce returns today's status and weight.
	InForce() (Status, decimal.Decimal)
	// StatusOn returns the status on a day, if nothing more is learned.
	StatusOn(c *Context, day calendar.Day) Status
	// Changed reports whether the steps changed since the last call, and by which rule any was withdrawn.
	Changed() (changed bool, withdrawn Rule)
	// Outlook returns the coming days on which the weight differs from the day before.
	Outlook(c *Context) []Change
	// Checkpoint returns a day before which no outlook differs from what it was at the last call of MoveCheckpoint, or zero.
	// With that day as the context's OutlookFrom, an outlook has only the changes from then on.
	Checkpoint() calendar.Day
	MoveCheckpoint(c *Context)
	// NextStep returns the day of the first step, or Forever.
	NextStep() calendar.Day
	// OpeningDay returns the day of an opening weight that is still to come, or zero.
	OpeningDay() calendar.Day
	// Land puts today's steps in force.
	Land(c *Context)
	// Recount counts the steps' days again after a change of calendar.
	Recount(c *Context)
	// Delist schedules the end of the weight.
	Delist(c *Context, f facts.Fact)
	// Retract cancels what a record triggered.
	Retract(c *Context, seq events.Seq)
	// Reinstate withdraws the deletion of a member whose registration was retracted, once it is registered as a member again.
	Reinstate(c *Context, registration *events.SecurityRegistered)
	// Set schedules a committee's set decision.
	Set(c *Context, d Decision)
	// Reach returns the set decision, without its reason, that gives a weight after T+2.
	Reach(c *Context, weight decimal.Decimal) events.DecisionMade
	// Rescreen withdraws each scheduled addition by whose day the security has ended or is ineligible.
	Rescreen(c *Context)
	// Restore makes a review start from the standing of a rerun without some retracted events.
	// It reports whether there was anything to put right, which a rerun with the events tells.
	Restore(c *Context, review Review, with, without Rerun, causes []events.Seq) bool
	// RestorationDay returns the day of the step that Restore scheduled, or zero if none is to come.
	RestorationDay() calendar.Day
	// AmendRestoration brings that step up to date with a later rerun.
	AmendRestoration(review Review, without Rerun)
	Actions
}

// A Change is a day on which the weight, the index shares or the size segment differs from the day before.
type Change struct {
	Day, Announced   calendar.Day
	Previous, Weight decimal.Decimal
	Reasons          []events.RuleCode
	Causes           []events.Seq
	// Step is the number of the first step behind it, by which it is known if its day moves.
	Step int
	// A change of size segment has these in place of Previous and Weight.
	PreviousSegment, Segment events.Segment
}

// InForce implements [Schedule].
func (p *Plan[P]) InForce() (Status, decimal.Decimal) { return p.Standing.Status, p.Standing.Weight() }

// StatusOn implements [Schedule].
func (p *Plan[P]) StatusOn(c *Context, day calendar.Day) Status { return p.On(c, day).Status }

// Changed implements [Schedule].
func (p *Plan[P]) Changed() (changed bool, withdrawn Rule) {
	changed, withdrawn = p.changed, p.withdrawn
	if changed {
		p.changed, p.withdrawn = false, Rule{}
	}
	return changed, withdrawn
}

// Outlook implements [Schedule].
func (p *Plan[P]) Outlook(c *Context) []Change {
	var changes []Change
	var day Change
	c = c.Quiet()
	first, s := p.outlookStart(c)
	weight := s.Weight()
	for i := first; i < len(p.Steps); i++ {
		step := &p.Steps[i]
		if step.Day != day.Day {
			day = Change{Day: step.Day, Announced: day.Announced, Previous: weight}
		}
		reasons := step.apply(c, &s)
		day.Announced, day.Weight = max(day.Announced, step.Announced), s.Weight()
		if !day.Weight.Equal(weight) {
			day.credit(step.Number, reasons, step.Causes)
		}
		weight = day.Weight
		lastOfDay := i == len(p.Steps)-1 || p.Steps[i+1].Day != step.Day
		if lastOfDay && !weight.Equal(day.Previous) {
			changes = append(slices.Grow(changes, len(p.Steps)-i), day)
		}
	}
	return changes
}

func (ch *Change) credit(step int, reasons []Rule, causes []events.Seq) {
	if ch.Step == 0 {
		ch.Step = step
	}
	for _, reason := range reasons {
		if !slices.Contains(ch.Reasons, reason.Code) {
			ch.Reasons = append(ch.Reasons, reason.Code)
		}
	}
	ch.Causes = append(ch.Causes, causes...)
}

// NextStep implements [Schedule].
func (p *Plan[P]) NextStep() calendar.Day {
	if len(p.Steps) == 0 {
		return calendar.Forever
	}
	return p.Steps[0].Day
}

// OpeningDay implements [Schedule].
func (p *Plan[P]) OpeningDay() calendar.Day {
	for i := 0; p.Opens && i < len(p.Steps); i++ {
		if p.Steps[i].Opening {
			return p.Steps[i].Day
		}
	}
	return 0
}

// Land implements [Schedule].
func (p *Plan[P]) Land(c *Context) {
	for p.NextStep() <= c.Today {
		step := &p.Steps[0]
		p.Opens, p.checkpoint = p.Opens && !step.Opening, nil
		if len(step.apply(c, &p.Standing)) > 0 && c.Explaining() {
			entry := c.Trace.entry()
			entry.Steps = append(entry.Steps, step.Number)
		}
		p.Steps, p.Joined = p.Steps[1:], p.Standing.Status == Member || (p.Joined && p.Standing.Status != Candidate)
	}
	if len(p.Steps) == 0 {
		p.Steps = nil
	}
}

// Recount implements [Schedule]. A step is brought forward only as far as fresh notice allows.
func (p *Plan[P]) Recount(c *Context) {
	moved := false
	for i := range p.Steps {
		step := &p.Steps[i]
		day := step.lands(c.Quiet())
		if day < step.Day {
			day = max(day, min(c.Calendar.OnOrAfter(step.Day), c.AfterNotice().Day(c.Quiet())))
		}
		if day != step.Day {
			c.Note(CalendarChange, Applied, "the change scheduled for %s moves to %s", step.Day, day)
			step.Day, moved = day, true
		}
	}
	if moved {
		slices.SortFunc(p.Steps, func(a, b Step[P]) int { return a.compare(&b) })
		p.Replan()
	}
}

// Delist implements [Schedule]: the weight is 0 from the delisting's own day, or after T+2 if that is later.
func (p *Plan[P]) Delist(c *Context, f facts.Fact) {
	timing := c.AfterNotice()
	timing.From = f.Effective
	p.Schedule(c, Step[P]{Move: Deletion[P]{By: Delisting}, Timing: timing, Trigger: f.Seq, Causes: []events.Seq{f.Seq}})
}

// Retract implements [Schedule]. What is in force stays, for the next review to put right.
func (p *Plan[P]) Retract(c *Context, seq events.Seq) {
	// Without its registration a security has nothing to come; a member goes at the next review.
	unregistered := !c.Registered(facts.Everything) && p.Standing.Status != Member
	p.Withdraw(c, Retraction, func(s Step[P]) bool { return s.Trigger == seq || unregistered })
	if p.Standing.Status == Delisted && !c.Security.Ended(c.Now()) {
		c.Note(Retraction, Applied, "the security is listed after all, and may come back at a review")
		p.Standing.Status = Candidate
		p.Replan()
		if p.Joined {
			p.Standing.Status = Deleted
		}
	}
}

// Reinstate implements [Schedule].
func (p *Plan[P]) Reinstate(c *Context, registration *events.SecurityRegistered) {
	if !registration.IsMember() || !c.Registered(facts.Everything) {
		return
	}
	p.Withdraw(c, Superseded, func(s Step[P]) bool {
		deletion, deletes := s.Move.(Deletion[P])
		return deletes && deletion.By == Retraction
	})
}
