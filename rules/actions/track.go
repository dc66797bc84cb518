package actions

import (
	"slices"

	"github.com/floatbook/floatbook/calendar"
	"github.com/floatbook/floatbook/events"
	"github.com/floatbook/floatbook/internal/calc/exact"
	"github.com/floatbook/floatbook/internal/calc/facts"
	"github.com/floatbook/floatbook/rules"
)

// A Track follows one security's index shares and corporate actions, beside a methodology's track of its weight.
// It is a [rules.Track] whose "weight" is the count. Every listed security has one, member or not.
// It gets no prices or foreign holdings, and takes part only in the reviews that may change the count.
type Track struct {
	rules *Rules
	rules.Plan[count]
	// ReviewFrom is a day by which the next review to run is not yet in force, or zero if none is needed.
	ReviewFrom calendar.Day
	// Restoring says that the next review must look again at what a retracted event left behind.
	Restoring bool
	// Watches are the pending actions, whose inputs may still change.
	Watches []pending
	// Suspended says how far a suspension has gone, if one was ever reported.
	Suspended *suspended
	// Postponed is a review's change that waits for the end of surveillance.
	Postponed *step
}

// weightOf returns the track of the weight beside which a context's track runs.
func weightOf(c *rules.Context) rules.Track {
	_, weight, _ := c.Peers.Peer(c.Methodology, c.Security.ID)
	return weight
}

// Open implements [rules.Track].
func (t *Track) Open(c *rules.Context, day calendar.Day) {
	v := facts.InEffect(day)
	m := measure(c, openingShares, v)
	if m.Count.Total.Sign() <= 0 {
		m = measure(c.RegistrationOnly(), openingShares, v)
	}
	t.ScheduleOpening(c, day, m, countCauses(c, v))
}

// Learn implements [rules.Track].
func (t *Track) Learn(c *rules.Context, f facts.Fact) {
	if c.Security.IsRepeat(f.Seq) {
		c.Note(repeatedAction, rules.NoChange, "an earlier event states the same action for %s, so it counts once", f.Effective)
		return
	}
	switch data := f.Data.(type) {
	case *events.SecurityRegistered, *events.IPOListed:
		if t.OpeningDay() == 0 { // a corrected registration
			t.awaitReview(c)
		}
	case *events.SharesChanged, *events.RegisterReported, *events.HoldingChanged, *events.HolderClassified, *events.SharesRepurchased:
		t.awaitReview(c)
		t.countChange(c, f)
	case *events.SharesSplit:
		t.scale(c, t.rules.split, f)
	case *events.ScripIssued:
		t.scale(c, t.rules.scripIssue, f)
	case *events.RightsIssued:
		t.learnRights(c, f, data)
	case *events.SharesOffered:
		t.learnOffering(c, f, data)
	case *events.SharesConverted:
		t.end(c, t.rules.conversion, f)
	case *events.TakeoverCompleted:
		t.end(c, t.rules.takeover, f)
	case *events.TradingSuspended, *events.TradingResumed:
		t.learnDealing(c, f)
	case *events.SurveillanceStarted, *events.WarningIssued:
		t.callOff(c)
	case *events.DecisionMade:
		t.learnDecision(c, f)
	case *events.SpinoffDistributed:
		c.Note(t.rules.spinOff, rules.NoChange, "shares and weight stay; on %s the price is adjusted for the shares of %s", f.Effective, data.Child)
	case *events.CapitalRepaid:
		c.Note(t.rules.capitalRepayment, rules.NoChange, "shares and weight stay; on %s the price is adjusted by %s %s", f.Effective, data.Currency, data.Amount)
	case *events.DividendDeclared:
		c.Note(t.rules.dividend, rules.NoChange, "shares and weight stay; on %s the total return takes in %s %s", f.Effective, data.Currency, data.Amount)
	}
}

// adjust schedules an action's change of the count, unless the opening count includes it.
func (t *Track) adjust(c *rules.Context, a adjustment) {
	t.awaitReview(c)
	if a.Effective <= max(t.OpeningDay(), t.Standing.Parts.Stated) {
		c.Note(a.By, rules.NoChange, "the index shares were counted on or after %s, and include it", a.Effective)
		return
	}
	t.Schedule(c, rules.Triggered[count](c, a.Stamp, a))
}

// Retract implements [rules.Schedule]. An action that is in force is undone at T+2.
func (t *Track) Retract(c *rules.Context, seq events.Seq) {
	ended := t.Standing.Status == rules.Delisted
	t.Plan.Retract(c, seq)
	if ended && t.Standing.Status != rules.Delisted { // the count followed nothing in the meantime
		t.Standing.Parts = count{}
		if m := measure(c, rules.Retraction, c.Now()); c.Registered(c.Now()) && m.Count.Total.Sign() > 0 {
			t.Schedule(c, step{Move: m, Timing: c.AfterNotice(), Causes: []events.Seq{seq}})
		}
	}
	t.Watches = slices.DeleteFunc(t.Watches, func(p pending) bool { return p.Action.Seq == seq })
	for _, s := range t.Steps {
		if m, recounts := s.Move.(recount); recounts {
			if a, followed := m.Count.find(seq); followed && a.scales() {
				m.Count = m.Count.with(m.Count.others(seq))
				t.Trim(s.Number, rules.Retraction, m)
			}
		}
	}
	if a, followed := t.Standing.Parts.find(seq); followed && !a.onlyCounted() {
		t.Schedule(c, step{Move: undoing{seq}, Timing: c.AfterNotice(), Causes: []events.Seq{seq}})
	}
	if t.Suspended != nil {
		t.followSuspension(c)
	}
	t.awaitReview(c)
}

// HandOver implements [rules.Actions].
func (t *Track) HandOver(from, to events.Seq) {
	t.Plan.HandOver(from, to)
	for i := range t.Watches {
		if t.Watches[i].Action.Seq == from {
			t.Watches[i].Action.Seq = to
		}
	}
	t.Standing.Parts = t.Standing.Parts.handedOver(from, to)
	for i := range t.Steps {
		if m, recounts := t.Steps[i].Move.(recount); recounts {
			m.Count = m.Count.handedOver(from, to)
			t.Steps[i].Move = m
		}
	}
}

// Scaling says which splits, scrip and rights issues the index shares in force follow.
func (t *Track) Scaling() facts.Scaling { return t.Standing.Parts.scaling() }

// NextDecision implements [rules.Track].
func (t *Track) NextDecision(c *rules.Context) calendar.Day {
	day := min(t.nextSuspensionDay(c), t.nextPostponement(c), t.nextReview(c).Announced, t.nextPendingDay(c))
	return max(day, c.Today)
}

// Decide implements [rules.Track].
func (t *Track) Decide(c *rules.Context) {
	t.endDay(c)
	if t.nextSuspensionDay(c.Quiet()) <= c.Today {
		t.followSuspension(c)
		t.judgeSuspension(c)
	}
	if t.nextPostponement(c) == c.Today {
		t.postpone(c)
	}
	if review := t.nextReview(c); review.Announced <= c.Today {
		t.review(c, review)
	}
}

// Describe implements [rules.Track]. Of the parts it has only flags.
func (t *Track) Describe(c *rules.Context) rules.Parts {
	since, stands := facts.Stamp{}, false
	if t.Suspended != nil {
		since, stands = c.Security.Suspension(c.Now())
	}
	if !stands {
		return rules.Parts{}
	}
	rule := t.rules.suspension
	if t.Suspended.Stage != watched {
		rule = t.rules.suspensionNotice
	}
	c.Note(rule, rules.Measured, "dealing has been suspended since %s", since.Effective)
	return rules.Parts{Flags: []events.RuleCode{rule.Code}}
}

var one = exact.Int(1)
