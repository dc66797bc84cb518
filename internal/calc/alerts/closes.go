package alerts

import (
	"github.com/floatbook/floatbook/calendar"
	"github.com/floatbook/floatbook/events"
	"github.com/floatbook/floatbook/internal/calc/exact"
	"github.com/floatbook/floatbook/internal/calc/facts"
)

// closes tests the steps from one close to the next that stand out. A wrong close stays in the index's
// past, so the return to the old level does not clear its alert; nor does it raise a second.
func (c *check) closes() {
	var away exact.Fraction // how far the last doubted close was off
	for _, step := range c.NotableSteps() {
		found, off := c.compareCloses(step)
		switch {
		case found == nil:
		case away.Sign() > 0 && isNearOne(away.Mul(off), off):
			away = exact.Fraction{}
		default:
			away = off
			c.raise(found)
		}
	}
}

// isNearOne reports whether a factor is much nearer to 1 than another is: its cube is still the nearer.
func isNearOne(factor, than exact.Fraction) bool {
	f := spread(factor)
	return spread(than).Above(f.Mul(f).Mul(f))
}

// compareCloses tests a close against the one before, adjusted for the actions between, and returns by what factor it is off.
func (c *check) compareCloses(step facts.Step) (*Alert, exact.Fraction) {
	from, to := step.From, step.To
	view := facts.InEffect(to.Effective)
	before, converted := c.market.Convert(exact.Of(from.Price), from.Currency, to.Currency, view)
	if !converted {
		return nil, one
	}
	expected, adjacent := before, to.Effective-from.Effective <= calendar.Day(c.parameters.closeDays.At(c.context))
	adjacent = adjacent && !c.isNewlySpunOff(to.Effective)
	var split facts.Fact
	for _, action := range c.ExDates(from.Effective, view) {
		var adjusted bool
		expected, adjusted = c.ExPrice(c.market, action, c.today, expected, to.Currency)
		switch d := action.Data.(type) {
		case *events.SharesSplit, *events.ScripIssued:
			split = action
		case *events.SpinoffDistributed:
			adjusted = adjusted && d.Price != nil
		case *events.DividendDeclared: // an index does not adjust for it, but the market does
			action.Data = &events.CapitalRepaid{Amount: d.Amount, Currency: d.Currency}
			expected, _ = c.ExPrice(c.market, action, c.today, expected, to.Currency)
		}
		adjacent = adjacent && adjusted
	}
	price := exact.Of(to.Price)
	off, jump := price.Div(expected), c.threshold(c.parameters.distantCloseJump)
	least := c.threshold(c.parameters.closeJump) // for a split to show
	if adjacent {
		jump, least = least, c.threshold(c.parameters.splitStep)
	}
	if split.Data != nil && spread(before.Div(expected)).AtLeast(least) && isNearOne(price.Div(before), off) {
		return c.alert(CloseIgnoresSplit, c.stakeOf(off), []facts.Stamp{to.Stamp, from.Stamp, split.Stamp},
			"the close of %s %s on %s, after %s %s on %s, does not show the %s; the earlier closes may be adjusted for it",
			to.Currency, to.Price, to.Effective, from.Currency, from.Price, from.Effective, describe(split)), off
	}
	if !spread(off).AtLeast(jump) {
		return nil, one
	}
	if coming, found := c.comingSplit(to.Effective, off); found {
		return c.alert(CloseIncludesSplit, c.stakeOf(off), []facts.Stamp{to.Stamp, from.Stamp, coming.Stamp},
			"the close of %s %s on %s already shows the %s", to.Currency, to.Price, to.Effective, describe(coming)), off
	}
	return c.alert(CloseJump, c.stakeOf(off), []facts.Stamp{to.Stamp, from.Stamp},
		"the close of %s %s on %s is %s what the %s %s of %s leads one to expect, with no action behind it",
		to.Currency, to.Price, to.Effective, times(off), from.Currency, from.Price, from.Effective), off
}

// isNewlySpunOff reports whether the security is in its first days as a spin-off's child, when the market is still finding its price.
func (c *check) isNewlySpunOff(day calendar.Day) bool {
	for f := range facts.All[*events.SpinoffDistributed](c.Received, facts.InEffect(day)) {
		if day-f.Effective <= calendar.Day(c.parameters.closeDays.At(c.context)) {
			return true
		}
	}
	return false
}

// comingSplit finds a split or scrip issue soon after a day that would explain a close's being off by a factor.
func (c *check) comingSplit(day calendar.Day, off exact.Fraction) (facts.Fact, bool) {
	for _, f := range c.Splits {
		if day < f.Effective && f.Effective <= day+c.tolerance().PostponementDays && isNearOne(off.Mul(c.Factor(f, c.today)), off) {
			return f, true
		}
	}
	return facts.Fact{}, false
}
