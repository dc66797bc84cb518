package actions

import (
	"github.com/floatbook/floatbook/calendar"
	"github.com/floatbook/floatbook/events"
	"github.com/floatbook/floatbook/internal/calc/facts"
	"github.com/floatbook/floatbook/rules"
)

// scale follows a split or scrip issue from its ex-date.
func (t *Track) scale(c *rules.Context, by rules.Rule, f facts.Fact) {
	factor := c.Security.Factor(f, calendar.Forever)
	c.Note(by, rules.Measured, "on %s each share becomes %s; no weight changes", f.Effective, factor)
	t.adjust(c, adjustment{Stamp: f.Stamp, By: by, Factor: factor})
}

// learnRights takes the new shares to be taken up, until the eve of the ex-date shows whether they are.
func (t *Track) learnRights(c *rules.Context, f facts.Fact, rights *events.RightsIssued) {
	factor := facts.Ratio(rights.Terms).Add(one)
	c.Note(t.rules.rightsIssue, rules.Measured, "on %s each share becomes %s, if the rights are taken up at %s %s", f.Effective, factor, rights.Currency, rights.Price)
	t.adjust(c, adjustment{Stamp: f.Stamp, By: t.rules.rightsIssue, Factor: factor})
	if f.Effective <= c.Today {
		t.testRights(c, f, rights)
	}
	// The eve's close or rate may itself be reported late, so the test is repeated for some days.
	t.await(c, pending{Action: f.Stamp, Day: c.Calendar.After(max(f.Effective, c.Announced), c.AfterNotice().Notice+1)})
}

// testRights withdraws the new shares of rights that cost no less than the market asks.
// If the answer changes after the ex-date, the index shares are put right after T+2.
func (t *Track) testRights(c *rules.Context, f facts.Fact, rights *events.RightsIssued) {
	expected := t.On(c, t.dayOf(c, f.Stamp)).Parts
	followed, _ := expected.find(f.Seq)
	a := adjustment{Stamp: f.Stamp, By: t.rules.rightsIssue, Factor: c.Security.Factor(f, calendar.Forever)}
	if f.Effective <= expected.Stated || a.Factor.Cmp(followed.Factor) == 0 {
		return
	}
	if a.scales() {
		c.Note(a.By, rules.Applied, "the last close before %s is above the %s %s that a new share costs", f.Effective, rights.Currency, rights.Price)
	} else {
		a.By = t.rules.rightsLapse
		c.Note(a.By, rules.Applied, "the last close before %s is not above the %s %s that a new share costs", f.Effective, rights.Currency, rights.Price)
	}
	if t.stepOf(f.Seq) != nil {
		t.Cancel(c, a.By, f.Seq, 0)
	} else {
		t.adjust(c, a)
	}
}
