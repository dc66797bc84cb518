package report

import (
	"slices"

	"github.com/floatbook/floatbook/events"
	"github.com/floatbook/floatbook/replay"
	"github.com/floatbook/floatbook/rules"
)

// A Chapter is a part of an explanation's trail, as the command line and the console both tell it.
type Chapter struct {
	Heading string
	Reasons []events.RuleCode
	Entries []*rules.Entry
	// Because are the causes of a change that none of the entries names.
	Because []events.Cause
	// LeftOut counts the entries before these that only the whole trail has.
	LeftOut int
}

// Chapters returns what a reader wants first or, with all, the whole trail. None is empty.
func Chapters(e *replay.Explanation, all bool) []Chapter {
	if all {
		return []Chapter{{Heading: "The whole trail", Entries: slices.DeleteFunc(slices.Clone(e.Trail), func(entry *rules.Entry) bool {
			return entry.Occasion == rules.OnQuestion || len(entry.Notes) == 0
		})}}
	}
	var chapters []Chapter
	if c := e.Change; c != nil {
		unnamed := slices.DeleteFunc(slices.Clone(c.Causes), func(cause events.Cause) bool {
			return slices.ContainsFunc(e.Origin, func(o *rules.Entry) bool { return o.Event != nil && o.Event.Ref == cause.Ref })
		})
		chapters = append(chapters, Chapter{"How it went from " + fromTo(*c), c.Reasons, e.Origin, unnamed, 0})
	}
	revision := Chapter{Heading: "The latest change that left the weight as it was", Entries: e.Revision}
	if e.Change == nil && e.Status != rules.Member && e.Status != rules.Candidate {
		revision.Heading = "How it came to be " + string(e.Status)
	}
	chapters = append(chapters, revision)
	// Index shares that are still the registered count need no explanation.
	moved := func(note rules.Note) bool { return note.Rule != "opening-shares" }
	if n := len(e.SharesOrigin); n > 0 && e.Status == rules.Member && slices.ContainsFunc(e.SharesOrigin[n-1].Notes, moved) {
		chapters = append(chapters, Chapter{Heading: "How the index shares came to be " + shortNumber(e.IndexShares.String(), "≈"), Entries: e.SharesOrigin})
	}
	leftOut := max(0, len(e.Recent)-mostEntries)
	recent := Chapter{Heading: "What has happened so far", Entries: e.Recent[leftOut:], LeftOut: leftOut}
	if review := e.LatestReview; review != nil {
		recent.Heading = "Since the latest review's cut-off"
		isReview := func(entry *rules.Entry) bool { return keyOf(entry) == keyOf(review) }
		if !slices.ContainsFunc(chapters, func(c Chapter) bool { return slices.ContainsFunc(c.Entries, isReview) }) {
			chapters = append(chapters, Chapter{Heading: "The latest review", Entries: []*rules.Entry{review}})
		}
	}
	return slices.DeleteFunc(append(chapters, recent), func(c Chapter) bool { return len(c.Entries) == 0 && len(c.Because) == 0 })
}
