package scenario

import (
	"cmp"

	"github.com/floatbook/floatbook/calendar"
	"github.com/floatbook/floatbook/events"
)

// reportAgain has a second feed state the latest event's action: exactly, for a nearby or a later day, or upside down.
// A user may then confirm or retract either report.
func (g *generator) reportAgain() {
	first := g.events[len(g.events)-1]
	day, data := cmp.Or(first.Effective, g.today()), first.Data
	if split, ok := data.(*events.SharesSplit); ok && g.IntN(2) == 0 {
		data = &events.SharesSplit{New: split.Old, Old: split.New}
	} else {
		day += pick[calendar.Day](g, 0, 0, 1, -2, 14)
	}
	g.add(first.Subject, day, data)
	named := pick(g, first, g.events[len(g.events)-1])
	switch g.IntN(6) {
	case 0:
		g.add("", 0, &events.EventConfirmed{Source: named.Source, ID: named.ID})
	case 1:
		g.add("", 0, &events.EventRetracted{Source: named.Source, ID: named.ID})
	default:
		g.doubted = append(g.doubted, named.Ref)
	}
}

// confirm confirms a report that was left in doubt some time ago, if there is one.
func (g *generator) confirm() {
	if len(g.doubted) > 0 {
		g.add("", 0, new(events.EventConfirmed(pick(g, g.doubted...))))
	}
}
