package rules

import (
	"reflect"
	"slices"

	"github.com/floatbook/floatbook/calendar"
	"github.com/floatbook/floatbook/events"
)

// A Rerun is a track that was run again from its security's facts, with its own context.
type Rerun struct {
	Schedule
	Context *Context
}

// A restoration is the move that gives a security the standing that it would have had without some retracted events.
// It lands just before a review's own changes, so the review starts from it.
type restoration[P Weighed] struct{ Standing Standing[P] }

// over returns a rerun's standing as it replaces the one in force. Parts that must keep something of that do so in a method Restored.
func (s Standing[P]) over(inForce Standing[P]) Standing[P] {
	if parts, ok := Weighed(s.Parts).(interface{ Restored(inForce P) P }); ok {
		s.Parts = parts.Restored(inForce.Parts)
	}
	return s
}

// Apply implements [Move].
func (m restoration[P]) Apply(c *Context, s *Standing[P], _ *Step[P]) []Rule {
	*s = m.Standing.over(*s)
	c.NoteWeight(Retraction, "weight = as it would be without the retracted event = %s", Percent(s.Weight()))
	return []Rule{Retraction}
}

func isRestoration[P Weighed](s Step[P]) bool {
	_, restores := s.Move.(restoration[P])
	return restores
}

// RestorationDay implements [Schedule].
func (p *Plan[P]) RestorationDay() calendar.Day {
	if i := slices.IndexFunc(p.Steps, isRestoration[P]); i >= 0 {
		return p.Steps[i].Day
	}
	return 0
}

// Restore implements [Schedule].
func (p *Plan[P]) Restore(c *Context, review Review, with, without Rerun, causes []events.Seq) bool {
	inForce := p.before(c, review)
	control := planOf[P](with.Schedule).before(with.Context, review).over(inForce)
	restored := planOf[P](without.Schedule).before(without.Context, review).over(inForce)
	// A rerun lacks some of what the track met, such as its region's rankings. Only what the events themselves changed may be undone.
	unchanged := reflect.DeepEqual(control, restored) || (control.Status == restored.Status && control.Status != inForce.Status)
	if unchanged || inForce.Status == Delisted || reflect.DeepEqual(inForce, restored) {
		return false
	}
	step := Step[P]{Move: restoration[P]{restored}, Timing: c.WithReview(review), Review: review.Month, Causes: causes}
	if p.Deletes(c, step) || !c.IsFrozen(review.Month) {
		c.Note(Retraction, Applied, "the review starts from the standing without the retracted event: a weight of %s, in place of %s",
			Percent(restored.Weight()), Percent(inForce.Weight()))
		c.Cite(causes...)
		p.Schedule(c, step)
	}
	return true
}

// AmendRestoration implements [Schedule].
func (p *Plan[P]) AmendRestoration(review Review, without Rerun) {
	step := p.Steps[slices.IndexFunc(p.Steps, isRestoration[P])]
	move := restoration[P]{planOf[P](without.Schedule).before(without.Context, review)}
	if !reflect.DeepEqual(step.Move, Move[P](move)) {
		p.Trim(step.Number, Superseded, move)
	}
}

// before returns the standing from which a review starts: that of its effective day, without its own steps and those that follow them.
func (p *Plan[P]) before(c *Context, review Review) Standing[P] {
	s := p.Standing
	for i := range p.Steps {
		step := &p.Steps[i]
		if step.Review != review.Month && (step.Day < review.Effective || (step.Day == review.Effective && step.Announced <= review.Announced)) {
			step.apply(c.Quiet(), &s)
		}
	}
	return s
}
