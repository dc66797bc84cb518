package actions

import (
	"github.com/floatbook/floatbook/events"
	"github.com/floatbook/floatbook/internal/calc/exact"
	"github.com/floatbook/floatbook/internal/calc/facts"
	"github.com/floatbook/floatbook/rules"
)

// This file holds the changes of count under a methodology that gives each its own day, and waits for no review.

// countOffering adds an offering's new shares some business days after its payment day.
func (t *Track) countOffering(c *rules.Context, f facts.Fact, o *events.SharesOffered) {
	t.awaitReview(c)
	if o.Shares == 0 {
		c.Note(t.rules.offering, rules.NoChange, "no share is issued, so the index shares stay")
		return
	}
	days := t.rules.offeringDays
	if o.Allotment {
		days = t.rules.allotmentDays
	}
	s := rules.Triggered[count](c, f.Stamp, adjustment{Stamp: f.Stamp, By: t.rules.offering, Factor: one, Added: exact.Int(o.Shares)})
	if n := days.At(c); n > 0 {
		s.Timing.From, s.Timing.Nth = f.Effective+1, n
	}
	c.Note(t.rules.offering, rules.Applied, "the %d new shares count from business day %d after their payment day, %s", o.Shares, days.At(c), f.Effective)
	t.Schedule(c, s)
}

// countChange follows a new total or a cancellation of shares in the month after it.
func (t *Track) countChange(c *rules.Context, f facts.Fact) {
	by := t.rules.sharesUpdate
	var move rules.Move[count]
	switch data := f.Data.(type) {
	case *events.SharesChanged:
		move = reported(by, data.Shares, f.Effective)
	case *events.RegisterReported:
		if data.Shares != nil {
			move = reported(by, *data.Shares, f.Effective)
		}
	case *events.SharesRepurchased:
		if data.Treasury == "" {
			move = adjustment{Stamp: f.Stamp, By: by, Factor: one, Added: exact.Int(-data.Shares)}
		}
	}
	if move == nil || f.Effective <= t.OpeningDay() || !t.rules.countsBetweenReviews(c) {
		return
	}
	c.Note(by, rules.Applied, "the change of count of %s is followed in the month after", f.Effective)
	s := rules.Triggered(c, f.Stamp, move)
	s.Timing = s.Timing.AtReview(f.Effective.Month()+1, t.rules.changeDay.At(c))
	t.Schedule(c, s)
}

// A viewer is a methodology whose reviews also take facts that became known after the cut-off.
type viewer interface {
	ReviewView(c *rules.Context, review rules.Review) facts.AsOf
}

// reviewView returns the facts from which a review counts the shares. Where changes have their own days,
// a review only puts right what they missed, and so leaves out those whose day is still to come.
func (t *Track) reviewView(c *rules.Context, review rules.Review) facts.AsOf {
	v := facts.At(review.CutOff)
	if viewer, ok := c.Methodology.(viewer); ok {
		v = viewer.ReviewView(c.Quiet(), review)
	}
	if t.rules.countsBetweenReviews(c) {
		month := review.Effective.Month()
		if t.rules.changeDay.At(c).In(month, c.Calendar) > review.Effective {
			month--
		}
		// A change that was reported since the cut-off is scheduled already, and the review must not take it back.
		v = facts.AsOf{Known: max(v.Known, c.Today), Effective: min(v.Effective, (month - 1).Last())}
	}
	return v
}
