package topix

import (
	"slices"

	"github.com/floatbook/floatbook/calendar"
	"github.com/floatbook/floatbook/events"
	"github.com/floatbook/floatbook/internal/calc/facts"
	"github.com/floatbook/floatbook/rules"
	"github.com/floatbook/floatbook/rules/internal/factor"
)

// An arrival is a security's coming to an eligible market, by a new listing or a market transfer (FFW (4)).
type arrival struct {
	by rules.Rule
	facts.Stamp
}

// isNewcomer reports whether a candidate joins by its arrival, and so not at a periodic review.
func (m *methodology) isNewcomer(c *rules.Context) bool {
	if c.Security.IPO() != nil {
		return true
	}
	_, moved := facts.Latest[*events.VenueChanged](c.Security.Other, facts.Everything)
	return moved && m.marketTransfers.At(c)
}

// arrivalIn returns the arrival that counts in a view. A move from one eligible market to another is none.
func (m *methodology) arrivalIn(c *rules.Context, v facts.AsOf) (a arrival, arrived bool) {
	if c.Security.IPO() != nil {
		a, arrived = arrival{newListing, c.Security.Listed.Stamp}, true
	}
	for venue := range facts.All[*events.VenueChanged](c.Security.Other, v) {
		switch {
		case !m.marketTransfers.At(c):
		case !venue.Data.Eligible:
			arrived = false
		case !arrived:
			a, arrived = arrival{marketTransfer, venue.Stamp}, true
		}
	}
	return a, arrived
}

// joiningMonth returns the month at whose end a newcomer is due to join.
func (m *methodology) joiningMonth(c *rules.Context, a arrival) calendar.Month {
	return a.Effective.Month() + calendar.Month(m.listingMonths.At(c))
}

// joins returns the arrival by which a candidate is due to join in a month. One that misses its month is tried again each month.
func (m *methodology) joins(c *rules.Context, status rules.Status, review calendar.Month) (arrival, bool) {
	if status != rules.Candidate || !m.isNewcomer(c) {
		return arrival{}, false
	}
	days := m.days.Days(c, review)
	a, arrived := m.arrivalIn(c, facts.AsOf{Known: days.CutOff, Effective: days.Effective})
	_, stillEligible := m.arrivalIn(c, facts.InEffect(days.Effective))
	return a, arrived && stillEligible && review >= m.joiningMonth(c, a)
}

// noteArrival says when a candidate is due to join.
func (t *track) noteArrival(c *rules.Context) {
	if t.Standing.Status != rules.Candidate || !t.isNewcomer(c) {
		return
	}
	if a, arrived := t.arrivalIn(c, facts.Everything); arrived {
		c.Note(a.by, rules.NoChange, "on an eligible market from %s, the security is due to join at the end of %s", a.Effective, t.joiningMonth(c, a))
	} else {
		c.Note(marketTransfer, rules.Failed, "the security's market is not eligible, so it does not join")
	}
}

// learnVenue starts a candidate's wait from today's month. An addition that the move rules out is withdrawn by [entry.Barred].
func (t *track) learnVenue(c *rules.Context) {
	if !t.marketTransfers.At(c) {
		return
	}
	t.start(c)
	t.noteArrival(c)
}

// isStockTransfer reports whether the security continues a listed company, and so joins on its listing day.
func (m *methodology) isStockTransfer(c *rules.Context) bool {
	ipo := c.Security.IPO()
	return ipo != nil && ipo.Predecessor != "" && m.stockTransfers.At(c)
}

// announceStockTransfer schedules the addition for the listing day, or after T+2 if that is later.
func (t *track) announceStockTransfer(c *rules.Context, listed facts.Stamp) {
	t.TransferSettled = false
	t.Schedule(c, rules.Triggered[parts](c, listed, t.stockTransferEntry(c), c.FloatCauses(facts.AsOf{}, facts.InEffect(listed.Effective))...))
}

// stockTransferEntry measures the float of the listing day from all that is known of it.
func (t *track) stockTransferEntry(c *rules.Context) entry {
	listed := c.Security.Listed
	v := facts.AsOf{Known: c.Today, Effective: max(c.Today, listed.Effective)}
	b := t.basisOn(c, v.Effective)
	measured := factor.Opening(c, func(c *rules.Context) rules.Float { return t.measure(c, v, b) })
	float := measurement{Float: t.roundExactly(c, measured.Ratio), View: v, Basis: b, SetBy: listed.Seq}
	c.Note(stockTransfer, rules.Measured, "%s rounded half up is %s; the company continues %s, so it joins as it is listed",
		rules.ExactPercent(measured.Ratio), float.Float, c.Security.IPO().Predecessor)
	return entry{By: stockTransfer, Measured: float, Liquidity: t.newcomersLiquidity(c, v)}
}

// openTransfer returns the announced addition of a stock transfer, while there is time to amend it with T+2.
func (t *track) openTransfer() (step, bool) {
	i := slices.IndexFunc(t.Steps, func(s step) bool {
		move, enters := s.Move.(entry)
		return enters && move.By == stockTransfer
	})
	if i < 0 || t.TransferSettled {
		return step{}, false
	}
	return t.Steps[i], true
}

// settlingDay returns the last day on which a stock transfer's weight can be amended, or Forever.
// It is measured once more as that day ends, because the predecessor's liquidity factor may have changed.
func (t *track) settlingDay(c *rules.Context) calendar.Day {
	if s, open := t.openTransfer(); open {
		return c.Calendar.Before(s.Day, t.set.NoticeDays.At(c)) - 1
	}
	return calendar.Forever
}

// amendStockTransfer brings an announced stock transfer up to date, so that an early report of it changes no result.
func (t *track) amendStockTransfer(c *rules.Context) {
	s, open := t.openTransfer()
	if open && c.Security.IPO() != nil && c.AfterNotice().Day(c.Quiet()) <= s.Day {
		t.Trim(s.Number, rules.Superseded, t.stockTransferEntry(c))
	}
}
