package reconcile

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/floatbook/floatbook/calendar"
	"github.com/floatbook/floatbook/events"
	"github.com/floatbook/floatbook/internal/calc/names"
	"github.com/floatbook/floatbook/rules"
)

// A Retyping is another type for a holder, as a holder.classified would state it.
type Retyping struct {
	Holder   events.HolderID `json:"holder"`
	Category events.Category `json:"category"`
	Flags    []events.Flag   `json:"flags,omitempty"`
}

func (r Retyping) describe() string {
	switch {
	case slices.Contains(r.Flags, events.Pooled):
		return "a pooled " + string(r.Category)
	case holdsForOthers(r.Category):
		return "an unpooled " + string(r.Category)
	}
	return string(r.Category)
}

func holdsForOthers(c events.Category) bool { return c == events.Nominee || c == events.Portfolio }

// mostHolders is how many of a security's largest holders are tried.
const mostHolders = 100

// Under every methodology, one of the first kinds is free and one of the second is restricted.
var (
	freeKinds = []Retyping{
		{Category: events.Nominee, Flags: []events.Flag{events.Pooled}},
		{Category: events.Portfolio, Flags: []events.Flag{events.Pooled}},
		{Category: events.Depository},
	}
	restrictedKinds = []Retyping{{Category: events.Strategic}, {Category: events.Director}}
	// Treasury shares are restricted too, but may also come off the shares on which the float is measured.
	treasuryKind = []Retyping{{Category: events.Treasury}}
)

// holder finds the holders of whom any one, under another type, would close the gap.
func (g gap) holder() *Cause {
	var found []Retyping
	var first rules.HolderNote
	var gives standing
	for _, line := range g.suspects() {
		for _, kind := range g.kindsFor(line) {
			kind.Holder = line.Holder
			if s := g.courseOf(g.retyped(kind), g.Day).on(g.Day); g.closes(s) {
				if found = append(found, kind); len(found) == 1 {
					first, gives = line, s
				}
				break
			}
		}
	}
	if len(found) == 0 {
		return nil
	}
	treatment := "free"
	if first.Restricted.IsPositive() {
		treatment = "restricted"
	}
	cause := because(HolderType, "%s is %s as %s, and as %s gives %s",
		first.Holder, treatment, typeOf(first), found[0].describe(), gives.describe(g.row.Figure))
	if others := len(found) - 1; others == 1 {
		cause.Detail += fmt.Sprintf(", as does %s", found[1].Holder)
	} else if others > 1 {
		cause.Detail += fmt.Sprintf(", as do %d other holders", others)
	}
	cause.Holders = found
	return cause
}

func typeOf(line rules.HolderNote) string {
	if _, byName := line.TypedBy.Rule(); byName {
		return string(line.Category) + " (by name)"
	}
	if line.TypedBy == events.TypedByDefault {
		return string(line.Category) + " (by default)"
	}
	return string(line.Category)
}

// suspects lists the holders that the rules have weighed, those whose type is most in doubt first.
// The weight in force may rest on an earlier register than the day's, so earlier holders follow the present ones.
func (g gap) suspects() []rules.HolderNote {
	var lines []rules.HolderNote
	seen := map[events.HolderID]bool{}
	largestFirst := func(a, b rules.HolderNote) int { return b.Shares.Cmp(a.Shares) }
	for _, entry := range slices.Backward(g.trace) {
		for _, line := range slices.SortedStableFunc(slices.Values(entry.Holders), largestFirst) {
			if len(lines) < mostHolders && !seen[line.Holder] && line.Category != "" && line.Shares.IsPositive() {
				seen[line.Holder] = true
				lines = append(lines, line)
			}
		}
	}
	slices.SortStableFunc(lines, func(a, b rules.HolderNote) int { return cmp.Compare(certainty(a), certainty(b)) })
	return lines
}

// certainty ranks how sure a line's treatment is. Those who hold for others are what providers most often see differently.
func certainty(line rules.HolderNote) int {
	_, byName := line.TypedBy.Rule()
	switch {
	case line.Category == events.Treasury:
		return 4
	case holdsForOthers(line.Category):
		return 0
	case line.TypedBy == events.TypedByDefault:
		return 1
	case byName:
		return 2
	}
	return 3
}

// kindsFor lists the types that might move a line's figure towards the provider's.
func (g gap) kindsFor(line rules.HolderNote) []Retyping {
	tooHigh := g.row.Theirs == nil || g.row.Ours.GreaterThan(*g.row.Theirs)
	var kinds []Retyping
	switch {
	case line.Category == events.Treasury:
		return slices.Concat(freeKinds, restrictedKinds)
	case g.row.Figure == IndexShares:
	case line.Restricted.IsPositive() && (!tooHigh || g.row.Figure == IndexWeight):
		kinds = slices.Clone(freeKinds)
		if line.Category == events.Portfolio {
			kinds[0], kinds[1] = kinds[1], kinds[0]
		}
	case line.Restricted.LessThan(line.Shares) && (tooHigh || g.row.Figure == IndexWeight):
		if holdsForOthers(line.Category) {
			kinds = []Retyping{{Category: line.Category}}
		}
		kinds = append(kinds, restrictedKinds...)
	}
	return slices.Concat(kinds, treasuryKind)
}

// retyped returns the known records as if a holder had always had another type.
func (g gap) retyped(as Retyping) []*events.Record {
	key := names.KeyOf(as.Holder)
	records := slices.DeleteFunc(slices.Clone(g.known), func(r *events.Record) bool {
		if r.Kind != events.RecordAccepted {
			return false
		}
		own, classifies := r.Event.Data.(*events.HolderClassified)
		return classifies && own.Security == g.id && slices.Contains(names.KeysOf(events.HolderID(r.Event.Subject), own.Aliases), key)
	})
	first := slices.IndexFunc(records, func(r *events.Record) bool { return r.Kind == events.RecordAccepted })
	record := g.supposed(string(as.Holder), records[first].Recorded, &events.HolderClassified{Category: as.Category, Flags: as.Flags, Security: g.id})
	record.Event.Effective = always
	return slices.Insert(records, first, record)
}

var always = calendar.MustDay(fmt.Sprintf("%d-01-01", calendar.FirstYear))
