package facts

import (
	"iter"
	"reflect"
	"slices"

	"github.com/floatbook/floatbook/events"
)

// A keptRegister is a register.reported that keeps only the lines which differ from those of the register before.
// Registers are sent whole, often daily, and hardly change.
type keptRegister struct {
	Shares *events.Shares
	// Runs are its lines in order, as parts of the security's StatedLines.
	Runs     []run
	Treasury bool // some line is
}

// A run is the lines From up to To of one list in StatedLines.
type run struct{ List, From, To int32 }

// Type implements [events.Data].
func (*keptRegister) Type() events.Type { return (&events.RegisterReported{}).Type() }

// DataTypes lists the Go types that a fact's data may have besides those of package events.
func DataTypes() []reflect.Type { return []reflect.Type{reflect.TypeFor[*keptRegister]()} }

func isTreasury(h events.Holding) bool { return h.Category == events.Treasury }

func sameLine(a, b *events.Holding) bool {
	return a.Shares == b.Shares && a.Holder == b.Holder && a.Category == b.Category && a.Group == b.Group && a.Via == b.Via &&
		a.Encumbered == b.Encumbered && a.TypedBy == b.TypedBy && slices.Equal(a.Flags, b.Flags)
}

// This stops compiling if a line gains a field that sameLine does not compare.
var _ = struct {
	Holder     events.HolderID
	Category   events.Category
	Shares     events.Shares
	Group      events.GroupID
	Via        events.HolderID
	Flags      []events.Flag
	Encumbered events.Shares
	TypedBy    events.Typing
}(events.Holding{})

// keep adds a register's new lines to StatedLines, and returns it in terms of those.
func (s *Security) keep(register *events.RegisterReported) *keptRegister {
	kept := &keptRegister{Shares: register.Shares, Treasury: slices.ContainsFunc(register.Holdings, isTreasury)}
	list, lines := int32(len(s.StatedLines)), register.Holdings
	before, found := Latest[*keptRegister](s.Holdings, Everything)
	if len(lines) == 0 {
		return kept
	}
	if !found || len(before.Data.Runs) == 0 {
		kept.Runs, s.StatedLines = []run{{list, 0, int32(len(lines))}}, append(s.StatedLines, lines)
		return kept
	}
	earlier := earlierLines{lists: s.StatedLines, runs: before.Data.Runs}
	var changed []events.Holding
	for i := range lines {
		place, known := earlier.find(lines[i].Holder)
		if !known || !sameLine(&lines[i], &s.StatedLines[place.List][place.From]) {
			place, changed = run{list, int32(len(changed)), int32(len(changed)) + 1}, append(changed, lines[i])
		}
		if n := len(kept.Runs); n > 0 && kept.Runs[n-1].List == place.List && kept.Runs[n-1].To == place.From {
			kept.Runs[n-1].To = place.To
		} else {
			kept.Runs = append(kept.Runs, place)
		}
	}
	if len(changed) > 0 {
		s.StatedLines = append(s.StatedLines, slices.Clone(changed)) // without the room to grow
	}
	return kept
}

// earlierLines finds holders in the register before. They nearly always come in the same order, and then need no index.
type earlierLines struct {
	lists  [][]events.Holding
	runs   []run
	next   cursorInRuns
	places map[events.HolderID]cursorInRuns
}

// A cursorInRuns is a run's number, and a line's within it.
type cursorInRuns struct{ run, line int32 }

func (e *earlierLines) at(c cursorInRuns) (line run, holder events.HolderID) {
	r := e.runs[c.run]
	return run{r.List, r.From + c.line, r.From + c.line + 1}, e.lists[r.List][r.From+c.line].Holder
}

func (e *earlierLines) after(c cursorInRuns) cursorInRuns {
	if r := e.runs[c.run]; r.From+c.line+1 < r.To {
		return cursorInRuns{c.run, c.line + 1}
	}
	return cursorInRuns{c.run + 1, 0}
}

// find returns a holder's line, as a run of one.
func (e *earlierLines) find(holder events.HolderID) (run, bool) {
	if int(e.next.run) < len(e.runs) {
		if line, expected := e.at(e.next); expected == holder {
			e.next = e.after(e.next)
			return line, true
		}
	}
	if e.places == nil {
		e.places = map[events.HolderID]cursorInRuns{}
		for c := (cursorInRuns{}); int(c.run) < len(e.runs); c = e.after(c) {
			_, other := e.at(c)
			e.places[other] = c
		}
	}
	c, found := e.places[holder]
	if !found {
		return run{}, false
	}
	e.next = e.after(c)
	line, _ := e.at(c)
	return line, true
}

func (k *keptRegister) size() (lines int) {
	for _, r := range k.Runs {
		lines += int(r.To - r.From)
	}
	return lines
}

func (s *Security) linesOf(k *keptRegister) iter.Seq[*events.Holding] {
	return func(yield func(*events.Holding) bool) {
		for _, r := range k.Runs {
			for i := r.From; i < r.To; i++ {
				if !yield(&s.StatedLines[r.List][i]) {
					return
				}
			}
		}
	}
}

// AsStated returns a fact with its data as its event stated it.
func (s *Security) AsStated(f Fact) Fact {
	if kept, ok := f.Data.(*keptRegister); ok {
		whole := &events.RegisterReported{Shares: kept.Shares, Holdings: make([]events.Holding, 0, kept.size())}
		for line := range s.linesOf(kept) {
			whole.Holdings = append(whole.Holdings, *line)
		}
		f.Data = whole
	}
	return f
}
