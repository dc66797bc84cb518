package rules

import (
	"cmp"
	"slices"
	"sort"

	"github.com/shopspring/decimal"

	"github.com/floatbook/floatbook/calendar"
	"github.com/floatbook/floatbook/events"
)

// Weighed is the type in which a methodology keeps the parts of a weight. It is a plain value, so a copy can be moved on freely.
type Weighed interface {
	Weight() decimal.Decimal
}

// A Standing is a security's status and the parts of its weight on some day.
type Standing[P Weighed] struct {
	Status Status
	Parts  P
}

// Weight returns a member's weight, and 0 for any other security.
func (s Standing[P]) Weight() decimal.Decimal {
	if s.Status != Member {
		return decimal.Zero
	}
	return s.Parts.Weight()
}

// A Move changes parts of a weight: it sets the float, say, or cuts ten percentage points. It never holds a
// finished weight, because another change may land before it. It carries the
// parameters that it was decided under, in exported fields, and is never modified.
type Move[P Weighed] interface {
	// Apply changes s as the step lands, and returns the rules by which it did.
	Apply(c *Context, s *Standing[P], step *Step[P]) []Rule
}

// A Deferrer is a move with a day of its own, such as one that keeps out of a review week.
type Deferrer interface {
	Lands(c *Context, t Timing) calendar.Day
}

// A Step is a scheduled move.
type Step[P Weighed] struct {
	Move   Move[P]
	Timing Timing
	// Review is the review that decided the step, if one did.
	Review calendar.Month
	// Trigger is the record whose retraction cancels the step, if there is one.
	Trigger events.Seq
	Causes  []events.Seq
	Opening bool

	// Set by the plan.
	Number         int
	Day, Announced calendar.Day
}

// A Plan is one security's standing in force and the steps scheduled after it.
type Plan[P Weighed] struct {
	Standing Standing[P]
	// Steps are in order of day, and within a day in the order in which they were scheduled.
	Steps    []Step[P]
	Numbered int
	// Joined says that the security has been a member, which the status of a delisted one does not tell.
	Joined bool
	// Opens says that an opening weight may be among the steps.
	Opens bool

	changed   bool
	withdrawn Rule
	// checkpoint is nil unless a long schedule has grown only at its end since its last outlook.
	checkpoint *checkpoint[P]
}

// NewPlan starts the plan of a candidate.
func NewPlan[P Weighed](parts P) Plan[P] { return Plan[P]{Standing: Standing[P]{Candidate, parts}} }

// Schedule counts a step's day and adds the step. A new opening weight replaces one that is still to come.
func (p *Plan[P]) Schedule(c *Context, step Step[P]) {
	p.Numbered++
	step.Number, step.Day, step.Announced = p.Numbered, step.lands(c), c.Announced
	if step.Opening {
		if i := slices.IndexFunc(p.Steps, func(s Step[P]) bool { return s.Opening }); i >= 0 {
			step.Number = p.Steps[i].Number
			p.Steps = slices.Delete(p.Steps, i, i+1)
		}
		p.Opens = true
	}
	at := sort.Search(len(p.Steps), func(i int) bool { return p.Steps[i].compare(&step) > 0 })
	p.Steps, p.changed = slices.Insert(p.Steps, at, step), true
	if !p.checkpoint.precedes(&step) {
		p.checkpoint = nil
	}
	if c.Explaining() {
		entry := c.Trace.entry()
		entry.Steps = append(entry.Steps, step.Number)
	}
}

// ScheduleOpening schedules an opening weight, the one change that comes without notice.
func (p *Plan[P]) ScheduleOpening(c *Context, day calendar.Day, move Move[P], causes []events.Seq) {
	listed := c.Security.Listed.Seq
	p.Schedule(c, Step[P]{Move: move, Timing: Timing{From: day}, Opening: true, Trigger: listed, Causes: append(causes, listed)})
}

func (s *Step[P]) lands(c *Context) calendar.Day {
	if deferrer, ok := s.Move.(Deferrer); ok {
		return deferrer.Lands(c, s.Timing)
	}
	return s.Timing.Day(c)
}

func (s *Step[P]) compare(other *Step[P]) int {
	if s.Day != other.Day {
		return cmp.Compare(s.Day, other.Day)
	}
	return cmp.Or(cmp.Compare(s.turn(), other.turn()), cmp.Compare(s.Number, other.Number))
}

// From returns the steps that land on a day or later.
func (p *Plan[P]) From(day calendar.Day) []Step[P] {
	return p.Steps[sort.Search(len(p.Steps), func(i int) bool { return p.Steps[i].Day >= day }):]
}

// turn orders the steps of one day. A move that builds on the others, however early it was scheduled, has a method LandsLast.
func (s *Step[P]) turn() int {
	if _, last := s.Move.(interface{ LandsLast() }); last {
		return 1
	}
	return 0
}

// Withdraw cancels the steps that match, by a rule.
func (p *Plan[P]) Withdraw(c *Context, by Rule, match func(Step[P]) bool) {
	// The plan stays whole while match runs, for it may ask what a step would do.
	first := slices.IndexFunc(p.Steps, match)
	if first < 0 {
		return
	}
	kept := append([]Step[P](nil), p.Steps[:first]...)
	for i, step := range p.Steps[first:] {
		if i > 0 && !match(step) {
			kept = append(kept, step)
			continue
		}
		c.Note(by, Applied, "the change scheduled for %s is withdrawn", step.Day)
	}
	p.Steps, p.withdrawn = kept, by
	p.Replan()
}

// Trim replaces a step's move with a part of it, by a rule. Being a withdrawal, it needs no notice.
func (p *Plan[P]) Trim(number int, by Rule, move Move[P]) {
	p.Steps[slices.IndexFunc(p.Steps, func(s Step[P]) bool { return s.Number == number })].Move = move
	p.withdrawn = by
	p.Replan()
}

// Replan makes the fold ask for the next decision again. After a daily figure it otherwise asks only if the steps changed.
// Call it too after changing a step or the standing in place.
func (p *Plan[P]) Replan() { p.changed, p.checkpoint = true, nil }

// Pending returns the last scheduled step that has a move of type M and that a review decided or, if not byReview, did not.
func Pending[M Move[P], P Weighed](p *Plan[P], byReview bool) (step Step[P], move M, found bool) {
	for _, s := range slices.Backward(p.Steps) {
		if m, ok := s.Move.(M); ok && byReview == (s.Review != 0) {
			return s, m, true
		}
	}
	return step, move, false
}

// On returns the standing on a day, if nothing more is learned.
func (p *Plan[P]) On(c *Context, day calendar.Day) Standing[P] {
	s := p.Standing
	for i := 0; i < len(p.Steps) && p.Steps[i].Day <= day; i++ {
		p.Steps[i].apply(c.Quiet(), &s)
	}
	return s
}

// Deletes reports whether a step, scheduled or not, would take a member out.
func (p *Plan[P]) Deletes(c *Context, step Step[P]) bool {
	before, after := p.around(c, step)
	return before == Member && after != Member
}

// around returns the status just before a step, scheduled or not, and just after it.
func (p *Plan[P]) around(c *Context, step Step[P]) (before, after Status) {
	c, s := c.Quiet(), p.Standing
	if step.Day == 0 {
		step.Day = step.lands(c)
	}
	for i := 0; i < len(p.Steps) && p.Steps[i].Day <= step.Day && p.Steps[i].Number != step.Number; i++ {
		p.Steps[i].apply(c, &s)
	}
	before = s.Status
	step.apply(c, &s)
	return before, s.Status
}

func (s *Step[P]) apply(c *Context, standing *Standing[P]) []Rule {
	if standing.Status == Delisted {
		return nil
	}
	return s.Move.Apply(c, standing, s)
}

// A Deletion is the move that takes a member out by a rule.
type Deletion[P Weighed] struct {
	By Rule
	// Final says that the security ends, as in a takeover.
	Final bool
}

// Apply implements [Move].
func (d Deletion[P]) Apply(c *Context, s *Standing[P], _ *Step[P]) []Rule {
	if d.Final || d.By == Delisting {
		s.Status = Delisted
	} else if s.Status == Member {
		s.Status = Deleted
	}
	c.Note(d.By, Applied, "the security is %s", s.Status)
	return []Rule{d.By}
}
