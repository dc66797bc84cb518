package screens

import (
	"github.com/floatbook/floatbook/events"
	"github.com/floatbook/floatbook/internal/calc/exact"
	"github.com/floatbook/floatbook/internal/calc/facts"
	"github.com/floatbook/floatbook/rules"
	"github.com/floatbook/floatbook/rules/ftse/internal/countries"
)

// FreeShares returns a line's unrestricted shares and all its outstanding ones, or false if they cannot be measured.
type FreeShares func(line *facts.Security) (free, outstanding exact.Fraction, ok bool)

// Votes implements GEIS 6.1, over all the company's classes. A line with no report has one vote a share.
func (s *Screens) Votes(c *rules.Context, class countries.Class, v facts.AsOf, shares FreeShares) *Failure {
	causes, unlisted, statedFor := voteReports(c.Security.SpeakingLines(), v)
	switch {
	case causes == nil:
		c.Note(VotingRights, rules.NotTested, "no voting rights were supplied")
		return nil
	case class.Status != events.Developed:
		c.Note(VotingRights, rules.NotTested, "only companies of developed markets are tested")
		return nil
	}
	var listed []shareClass
	for _, line := range c.Security.Lines() {
		if !IsEquity(line, v) {
			continue
		}
		free, outstanding, ok := shares(line)
		if !ok {
			c.Note(VotingRights, rules.NotTested, "the register of %s is inconsistent", line.ID)
			return nil
		}
		rights := oneVote
		if report, found := facts.Latest[*events.VotesReported](line.Other, v); found {
			rights = report.Data.VotingRights
		}
		listed = append(listed, shareClass{free, outstanding, rights})
	}
	public, all := countVotes(listed)
	if statedFor != nil {
		splits := statedFor.SplitFactor(unlisted.Effective, v)
		unlistedPublic, unlistedAll := countVotes(unlistedClasses(unlisted.Data))
		public = public.Add(unlistedPublic.Mul(splits))
		all = all.Add(unlistedAll.Mul(splits))
	}
	if all.Sign() == 0 {
		return outcome(c, VotingRights, false, causes, "none of the company's shares has a vote")
	}
	ratio, needed := public.Div(all), s.publicVotes.At(c)
	return outcome(c, VotingRights, ratio.Above(exact.Of(needed)), causes, "%s of the company's %s votes are in unrestricted hands: %s, and that must be above %s",
		public, all, rules.ExactPercent(ratio), rules.Percent(needed))
}

// voteReports returns the records of the lines' reports, and the latest that lists the unlisted classes, with its line.
func voteReports(lines []*facts.Security, v facts.AsOf) (causes []events.Seq, unlisted facts.Dated[*events.VotesReported], statedFor *facts.Security) {
	for _, line := range lines {
		var latest events.Seq
		for report := range facts.All[*events.VotesReported](line.Other, v) {
			later := report.Rank > unlisted.Rank || (report.Rank == unlisted.Rank && report.Seq > unlisted.Seq)
			latest = report.Seq
			if report.Data.Unlisted != nil && later {
				unlisted, statedFor = report, line
			}
		}
		if latest != 0 {
			causes = append(causes, latest)
		}
	}
	if statedFor != nil {
		causes = append(causes, unlisted.Seq)
	}
	return causes, unlisted, statedFor
}

// A shareClass is shares that have the same voting rights.
type shareClass struct {
	free, outstanding exact.Fraction
	rights            events.VotingRights
}

var oneVote = events.VotingRights{Votes: 1}

func unlistedClasses(report *events.VotesReported) []shareClass {
	classes := make([]shareClass, len(report.Unlisted))
	for i, u := range report.Unlisted {
		classes[i] = shareClass{exact.Int(u.FreeShares), exact.Int(u.Shares), u.VotingRights}
		if u.SpecifiedWeighted && !report.ControlChanged {
			classes[i].rights = oneVote
		}
	}
	return classes
}

// An exact sum grows by the digits of each new denominator, and its cost by their square. No real company comes near
// exactDenominators, but a stored log may. Past it, the votes of one share are rounded to roundedPlaces.
const (
	exactDenominators = 100
	roundedPlaces     = 50
)

// countVotes returns the votes of the classes' free shares, and of all their shares.
func countVotes(classes []shareClass) (public, all exact.Fraction) {
	denominators := map[events.Count]bool{}
	for _, class := range classes {
		if class.rights.PerShares != nil {
			denominators[*class.rights.PerShares] = true
		}
	}
	var free, outstanding exact.Sum
	for _, class := range classes {
		each := perShare(class.rights)
		if len(denominators) > exactDenominators {
			each = exact.Of(each.Round(roundedPlaces))
		}
		free.Add(class.free, each)
		outstanding.Add(class.outstanding, each)
	}
	return free.Total(), outstanding.Total()
}

func perShare(r events.VotingRights) exact.Fraction {
	if r.PerShares == nil {
		return exact.Int(r.Votes)
	}
	return exact.Int(r.Votes).Div(exact.Int(*r.PerShares))
}

// IsEquity reports whether a line is listed shares of its own in a view: not debt, and not a receipt for another line's.
func IsEquity(line *facts.Security, v facts.AsOf) bool {
	_, receipt := Underlying(line, v)
	if line.Listing(v) == nil || line.Ended(v) || receipt {
		return false
	}
	kind := line.Profile(v).SecurityType
	return kind != events.ConvertiblePreference && kind != events.LoanStock
}
