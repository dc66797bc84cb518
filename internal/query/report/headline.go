package report

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/shopspring/decimal"

	"github.com/floatbook/floatbook/replay"
	"github.com/floatbook/floatbook/rules"
)

// A Headline is the answer that an explanation gives first, in sentences.
type Headline struct {
	// Why is the one reason for the weight.
	Why string
	// Next describes the next change of weight, or says that there is none.
	Next string
	// Change is that next change, or nil.
	Change *replay.Change
}

// HeadlineOf picks an explanation's answer out of what the calculation recorded.
func HeadlineOf(e *replay.Explanation) Headline {
	h := Headline{Why: NewProse(e).Readable(why(e)) + "."}
	coming := slices.Concat(e.Scheduled, e.Expected)
	if len(coming) == 0 {
		h.Next = noChange(e)
		return h
	}
	c := slices.MinFunc(coming, func(a, b replay.Change) int { return cmp.Compare(a.Effective, b.Effective) })
	stage, direction := "announced on "+c.Announced.String(), "up"
	if c.Forecast {
		stage = "forecast"
	}
	if c.Weight.LessThan(c.Previous) {
		direction = "down"
	}
	h.Change = &c
	h.Next = fmt.Sprintf("%s on %s, %s %s (%s; %s).", ShortPercent(c.Weight, c.Previous), c.Effective, direction, points(c.Weight.Sub(c.Previous).Abs()), words(c.Reasons), stage)
	return h
}

func noChange(e *replay.Explanation) string {
	switch {
	case e.Status == rules.Delisted:
		return "No change can follow."
	case e.ExpectedBy != 0:
		return fmt.Sprintf("No change is announced, and none is forecast up to %s.", e.ExpectedBy)
	}
	return "No change had been announced by that day."
}

func points(ratio decimal.Decimal) string {
	number := strings.TrimSuffix(ShortPercent(ratio), "%")
	if number == "1" {
		return "1 percentage point"
	}
	return number + " percentage points"
}

func why(e *replay.Explanation) string {
	switch {
	case e.Correction != nil:
		return "Corrected rules: " + e.Correction.Text
	case e.Status == rules.Member:
		return whyMember(e)
	case e.Status == rules.Candidate:
		return "It is not a member: " + whyCandidate(e)
	}
	text := "It has been " + string(e.Status)
	if note := deletionNote(e); note != nil {
		text += ": " + strings.TrimSuffix(note.Text, ", so the security is deleted") + " " + Authority(note.Rule, note.Clause)
	}
	return text
}

// whyMember names the part that sets a member's weight. Where the usual parts do not give it, it quotes the methodology's arithmetic.
func whyMember(e *replay.Explanation) string {
	if e.FreeFloat != nil && !isDecreed(e) {
		binding, name := *e.FreeFloat, "free float"
		limited := e.FOL != nil && e.FOL.LessThan(binding)
		if limited {
			binding, name = *e.FOL, "foreign ownership limit"
		}
		switch cut := binding.Sub(e.Weight.Weight); {
		case e.Adjustment != nil && cut.IsPositive() && cut.Equal(*e.Adjustment):
			return fmt.Sprintf("Low foreign headroom has cut %s from the %s of %s", points(cut), name, Percent(binding))
		case cut.IsZero() && limited:
			return fmt.Sprintf("The foreign ownership limit of %s is below the free float of %s", Percent(binding), Percent(*e.FreeFloat))
		case cut.IsZero():
			return "The weight is the free float of " + Percent(binding) + restrictedBy(e)
		}
	}
	if isDecreed(e) {
		return "The index committee set the weight by a decision"
	}
	if e.Arithmetic == nil {
		return "It is a member with a weight of " + Percent(e.Weight.Weight)
	}
	return "The " + strings.Replace(strings.TrimPrefix(e.Arithmetic.Text, "the "), "weight = ", "weight is ", 1)
}

// isDecreed reports whether a member's weight was set by a committee, and so not measured.
func isDecreed(e *replay.Explanation) bool {
	return e.Arithmetic != nil && e.Arithmetic.Rule == rules.SetByCommittee.Code
}

// restrictedBy names the largest restricted holder in the register from which the weight was measured.
func restrictedBy(e *replay.Explanation) string {
	for _, entry := range slices.Backward(slices.Concat(e.Origin, e.Revision)) {
		if len(entry.Holders) == 0 {
			continue
		}
		largest := slices.MaxFunc(entry.Holders, func(a, b rules.HolderNote) int { return a.Restricted.Cmp(b.Restricted) })
		if largest.Restricted.IsPositive() {
			return "; the largest restricted holder is " + string(largest.Holder)
		}
		break
	}
	return ""
}

// whyCandidate quotes the finding at which the latest review, or a later test, stopped.
func whyCandidate(e *replay.Explanation) string {
	if len(e.Scheduled) > 0 {
		return "its addition is announced, and not yet in force"
	}
	for _, entry := range slices.Backward(e.Trail) {
		if note := lastWith(entry, rules.Failed); note != nil && (e.LatestReview == nil || entry.Day >= e.LatestReview.Day) {
			return note.Text + " " + Authority(note.Rule, note.Clause)
		}
	}
	if note := lastWith(e.LatestReview, rules.NoChange); note != nil {
		return fmt.Sprintf("at the %s, %s", e.LatestReview.Title, note.Text)
	}
	return "no review has added it yet"
}

// deletionNote returns the test that a deleted security failed, or else the note with which its deletion came into force.
func deletionNote(e *replay.Explanation) *rules.Note {
	for _, entry := range slices.Backward(e.Origin) {
		if note := lastWith(entry, rules.Failed); note != nil && e.Change != nil && slices.Contains(e.Change.Reasons, note.Rule) {
			return note
		}
	}
	return e.Arithmetic
}

func lastWith(entry *rules.Entry, outcome rules.Outcome) *rules.Note {
	if entry == nil {
		return nil
	}
	for i, note := range slices.Backward(entry.Notes) {
		if note.Outcome == outcome {
			return &entry.Notes[i]
		}
	}
	return nil
}
