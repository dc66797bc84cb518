package projections

import (
	"slices"

	"github.com/floatbook/floatbook/events"
	"github.com/floatbook/floatbook/internal/calc/facts"
	"github.com/floatbook/floatbook/rules"
	"github.com/floatbook/floatbook/rules/actions"
)

// A corporate action takes its inputs on its own effective day. So after each event, and each day's
// decisions, the actions that are still pending are worked out again for the securities that were touched.

// touch notes that a security's facts or schedule may have changed. Most have no action that could read them.
func (b *Book) touch(s *security) {
	if n := len(b.touched); n > 0 && b.touched[n-1] == s {
		return
	}
	reads := slices.ContainsFunc(s.tracks, func(t *track) bool { return t.actions().HasPending() }) ||
		slices.ContainsFunc(s.Joint, func(f facts.Fact) bool { return counterparties(f) != nil })
	if reads {
		b.touched = append(b.touched, s)
	}
}

// amendActions brings the actions of the touched securities up to date, and those that depend on them in turn.
func (b *Book) amendActions() {
	// The bound ends the work if actions name each other in a circle.
	const longestChain = 8
	for round := 0; len(b.touched) > 0 && round < longestChain; round++ {
		touched := b.touched
		b.touched = nil
		slices.SortFunc(touched, func(x, y *security) int { return x.number - y.number })
		for _, s := range slices.Compact(touched) {
			b.amendOwn(s)
			b.amendCounterparties(s)
		}
	}
	b.touched = nil
}

func (b *Book) amendOwn(s *security) {
	for _, t := range s.tracks {
		if !t.actions().HasPending() {
			continue
		}
		traced := 0
		if t.trace != nil {
			traced = len(t.trace.Entries)
		}
		c := b.begin(t, rules.Entry{Occasion: rules.OnEvent, Title: "a corporate action's inputs changed"})
		t.actions().Amend(c)
		c.Warnings = nil // the action gave them when it was reported
		changed := b.emit(t, c)
		changed = b.emit(t.shares, c) || changed
		b.reschedule(t, c)
		b.reschedule(t.shares, c)
		if changed {
			b.touch(s)
			b.amendRestoration(t)
		} else if t.trace != nil {
			t.trace.Entries = t.trace.Entries[:traced]
		}
	}
}

// amendCounterparties passes on what a target's holders get, and has a child look at its parent again.
func (b *Book) amendCounterparties(s *security) {
	for _, f := range s.Joint {
		for _, id := range counterparties(f) {
			other := b.securities[id]
			if other == nil {
				continue
			}
			changed := other.Reexchange(f.Seq, &s.Security, other.exchange.today)
			_, spunOff := f.Data.(*events.SpinoffDistributed)
			b.matchAllHolders(other)
			if changed {
				b.recountAtReview(other)
			}
			if changed || (spunOff && f.Effective > other.exchange.today) {
				b.touch(other)
			}
		}
	}
}

func (b *Book) recountAtReview(s *security) {
	for _, t := range s.tracks {
		b.context = b.contextOf(t.shares)
		t.actions().AwaitReview(&b.context)
		b.reschedule(t.shares, &b.context)
	}
}

// SharesOf implements [actions.Companions].
func (p peers) SharesOf(m rules.Methodology, id events.SecurityID) *actions.Track {
	tracks := p.book.securities[id].tracks
	return tracks[slices.IndexFunc(tracks, func(t *track) bool { return t.methodology == m })].actions()
}
