package replay

import (
	"cmp"
	"reflect"
	"slices"

	"github.com/floatbook/floatbook/calendar"
	"github.com/floatbook/floatbook/projections"
	"github.com/floatbook/floatbook/rules"
)

// arrange picks the trail's entries for each part of the explanation. It works nothing out.
func (e *Explanation) arrange(prospect *projections.Prospect) {
	e.Scheduled, e.ScheduledShares = announcedOf(e.Position, prospect), announcedSharesOf(e.Position, prospect)
	e.ScheduledSegments = announcedSegmentsOf(e.Position, prospect)
	if next := prospect.Review(e.AsOf + 1); next.Effective != 0 && e.Status != rules.Delisted {
		e.NextReview = &next
	}
	// The weight and the index shares both hear of an event, and may have the same to say.
	e.Trail = slices.CompactFunc(e.Trail, func(a, b *rules.Entry) bool { return reflect.DeepEqual(a, b) })
	e.pickLandings()
	for _, entry := range e.Trail {
		entry.Notes = distinct(entry.Notes)
		switch {
		case entry.Occasion == rules.OnQuestion:
			e.Facts, e.Correction = entry, correctionIn(entry)
		case entry.Review != 0:
			e.LatestReview = entry
		}
		for _, a := range entry.Assumptions {
			if !slices.Contains(e.Assumptions, a) {
				e.Assumptions = append(e.Assumptions, a)
			}
		}
	}
	slices.SortStableFunc(e.Assumptions, func(a, b rules.Assumption) int { return cmp.Compare(a.Name, b.Name) })

	var cutOff calendar.Day
	if e.LatestReview != nil {
		cutOff = min(prospect.Review(e.LatestReview.Day+1).CutOff, e.LatestReview.Day)
	}
	told := slices.Concat([]*rules.Entry{e.Facts, e.LatestReview}, e.Origin, e.Revision, e.SharesOrigin)
	for _, entry := range e.Trail {
		if entry.Day > cutOff && len(entry.Notes) > 0 && !slices.Contains(told, entry) {
			e.Recent = append(e.Recent, entry)
		}
	}
}

func correctionIn(entry *rules.Entry) *rules.Note {
	if i := slices.IndexFunc(entry.Notes, func(n rules.Note) bool { return n.Rule == rules.RulesCorrected.Code }); i >= 0 {
		return &entry.Notes[i]
	}
	return nil
}

// distinct drops a repeated note on T+2, which a weight and its index shares often both write.
func distinct(notes []rules.Note) []rules.Note {
	kept := []rules.Note{}
	for _, note := range notes {
		if note.Rule != rules.Notice.Code || !slices.ContainsFunc(kept, func(k rules.Note) bool { return k.Text == note.Text }) {
			kept = append(kept, note)
		}
	}
	return kept
}

// pickLandings finds how the weight, its parts and the index shares each last moved.
func (e *Explanation) pickLandings() {
	var weight, parts, shares *rules.Entry
	for _, entry := range e.Trail {
		switch {
		case len(entry.Steps) == 0:
		case entry.SharesLanded:
			shares = entry
		case entry.Occasion == rules.OnLanding:
			e.Arithmetic = cmp.Or(e.arithmeticIn(entry), e.Arithmetic)
			parts = entry
			if entry.Day == e.Since {
				weight, parts = entry, nil
			}
		}
	}
	e.Origin, e.Revision, e.SharesOrigin = e.originOf(weight), e.originOf(parts), e.originOf(shares)
}

func isLanding(entry *rules.Entry) bool {
	return entry.Occasion == rules.OnLanding || entry.SharesLanded
}

// arithmeticIn returns the last note of a landing that works out a member's weight, or says why any other security has none.
func (e *Explanation) arithmeticIn(landing *rules.Entry) *rules.Note {
	for i, note := range slices.Backward(landing.Notes) {
		if e.Status != rules.Member || note.Arithmetic {
			return &landing.Notes[i]
		}
	}
	if n := len(landing.Notes); n > 0 && landing.Day == e.Since {
		return &landing.Notes[n-1]
	}
	return nil
}

// originOf returns the last entry to have scheduled each step of a landing, in order, and then the landing.
func (e *Explanation) originOf(landing *rules.Entry) []*rules.Entry {
	if landing == nil {
		return nil
	}
	entries, wanted := []*rules.Entry{landing}, slices.Clone(landing.Steps)
	for _, entry := range slices.Backward(e.Trail) {
		before := len(wanted)
		if !isLanding(entry) {
			wanted = slices.DeleteFunc(wanted, func(step int) bool { return slices.Contains(entry.Steps, step) })
		}
		if len(wanted) < before {
			entries = append(entries, entry)
		}
	}
	slices.Reverse(entries)
	return entries
}
