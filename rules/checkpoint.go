package rules

import (
	"reflect"
	"slices"

	"github.com/floatbook/floatbook/calendar"
)

// longSchedule is the number of steps from which a plan keeps a checkpoint.
const longSchedule = 8

// SelfContained marks the parts of a weight whose moves read no facts as they land.
// What the first steps of their schedule come to then stays the same while later ones are added.
type SelfContained interface{ SelfContained() }

// A checkpoint is the standing as the last day of a schedule begins. Without it, each
// of many limits that are dated ahead would cost as much as all those before it.
type checkpoint[P Weighed] struct {
	day      calendar.Day
	steps    int // before that day
	standing Standing[P]
	// kinds has one move of each type among those steps.
	kinds []Move[P]
	// announced is the latest day on which any step was announced.
	announced calendar.Day
}

// precedes reports whether a new step leaves everything before the checkpoint as it is, and takes nothing from it but the standing.
func (k *checkpoint[P]) precedes(step *Step[P]) bool {
	return k != nil && step.Day >= k.day && step.Announced >= k.announced && !step.Opening
}

// Checkpoint implements [Schedule].
func (p *Plan[P]) Checkpoint() calendar.Day {
	if p.checkpoint == nil {
		return 0
	}
	return p.checkpoint.day
}

// MoveCheckpoint implements [Schedule].
func (p *Plan[P]) MoveCheckpoint(c *Context) {
	if len(p.Steps) < longSchedule {
		return
	}
	if _, may := Weighed(p.Standing.Parts).(SelfContained); !may {
		return
	}
	if p.checkpoint == nil {
		p.checkpoint = &checkpoint[P]{standing: p.Standing}
	}
	k := p.checkpoint
	k.day = p.Steps[len(p.Steps)-1].Day
	for i := k.steps; i < len(p.Steps); i++ {
		step := &p.Steps[i]
		k.announced = max(k.announced, step.Announced)
		if step.Day < k.day {
			step.apply(c.Quiet(), &k.standing)
			k.steps++
			if !slices.ContainsFunc(k.kinds, func(m Move[P]) bool { return reflect.TypeOf(m) == reflect.TypeOf(step.Move) }) {
				k.kinds = append(k.kinds, step.Move)
			}
		}
	}
}

// SearchFrom returns a place in Steps before which no move is of the types wanted.
func (p *Plan[P]) SearchFrom(wanted func(Move[P]) bool) int {
	if p.checkpoint == nil || slices.ContainsFunc(p.checkpoint.kinds, wanted) {
		return 0
	}
	return p.checkpoint.steps
}

// outlookStart returns the first step of the outlook that a context asks for, and the standing before it.
func (p *Plan[P]) outlookStart(c *Context) (first int, before Standing[P]) {
	if c.OutlookFrom == 0 {
		return 0, p.Standing
	}
	return p.checkpoint.steps, p.checkpoint.standing
}
