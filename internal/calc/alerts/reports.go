package alerts

import (
	"fmt"
	"slices"

	"github.com/floatbook/floatbook/events"
	"github.com/floatbook/floatbook/internal/calc/exact"
	"github.com/floatbook/floatbook/internal/calc/facts"
)

// asides tells of the reports that do not count because of one that does. Confirming that one settles the doubt.
func (c *check) asides() {
	for _, aside := range c.Aside {
		if aside.Why == facts.Repeats || aside.Settled {
			continue
		}
		if lockup, ok := aside.Data.(*events.LockupStarted); ok {
			c.repeatedLockup(aside, lockup)
		} else if counted, _ := c.Action(aside.Of); counted.Data != nil {
			c.raise(c.doubtedAction(aside, counted))
		}
	}
}

func (c *check) doubtedAction(aside facts.Aside, counted facts.Fact) *Alert {
	stake, about := c.stakeOfAction(aside.Fact), []facts.Stamp{aside.Stamp, counted.Stamp}
	switch aside.Why {
	case facts.Moved:
		return c.alert(ActionMoved, stake, []facts.Stamp{counted.Stamp, aside.Stamp},
			"the %s was first reported for %s; it counts once, on the new day", describe(counted), aside.Effective)
	case facts.Contradicts:
		a := c.alert(ActionContradicts, stake, about, "the %s is held, because it contradicts the %s", describe(aside.Fact), describe(counted))
		a.Held = true
		return a
	default:
		return c.alert(ActionRepeated, stake, about, "the %s looks like the %s, and only that one counts", describe(aside.Fact), describe(counted))
	}
}

// alike finds two payments, offerings or buy-backs for one day that are of much the same size.
// Companies do make such pairs, so both count; but so would two feeds' differing figures for one.
func (c *check) alike() {
	for i, f := range c.Actions {
		for _, earlier := range slices.Backward(c.Actions[:i]) {
			if earlier.Effective != f.Effective {
				break
			}
			if factor, ok := facts.SizeRatio(f, earlier); ok && c.threshold(c.parameters.alikeFactor).Above(spread(factor)) {
				c.raise(c.alert(ActionsAlike, c.stakeOfAction(f), []facts.Stamp{f.Stamp, earlier.Stamp},
					"the %s may be another figure for the %s; both count", describe(f), describe(earlier)))
				break
			}
		}
	}
}

// stakeOfAction returns the weight that an action would move if it counted too. Without a figure to go by, that is all of it.
func (c *check) stakeOfAction(f facts.Fact) exact.Fraction {
	part := func(amount, whole exact.Fraction) exact.Fraction {
		if whole.Sign() <= 0 {
			return c.weight()
		}
		return c.stakeOf(one.Add(amount.Div(whole)))
	}
	eve := facts.InEffect(f.Effective - 1)
	paid := func(amount events.Amount, currency events.Currency) exact.Fraction {
		latest, _ := c.Close(eve)
		price, _ := c.market.Convert(exact.Of(latest.Price), latest.Currency, currency, eve)
		return part(exact.Of(amount.Decimal), price)
	}
	switch d := f.Data.(type) {
	case *events.SharesSplit, *events.ScripIssued, *events.RightsIssued:
		return c.stakeOf(c.Factor(f, c.today))
	case *events.DividendDeclared:
		return paid(d.Amount, d.Currency)
	case *events.CapitalRepaid:
		return paid(d.Amount, d.Currency)
	case *events.SharesOffered:
		offered := exact.Int(d.Shares)
		for _, sale := range d.Sellers {
			offered = offered.Add(exact.Int(sale.Shares))
		}
		return part(offered, c.Issued(eve))
	case *events.SharesRepurchased:
		return part(exact.Int(d.Shares), c.Issued(eve))
	}
	return c.weight()
}

// describe names an action with its terms and its day.
func describe(f facts.Fact) string {
	what := string(f.Data.Type())
	switch d := f.Data.(type) {
	case *events.SharesSplit:
		what = fmt.Sprintf("%d-for-%d split", d.New, d.Old)
	case *events.ScripIssued:
		what = fmt.Sprintf("%d-for-%d scrip issue", d.New, d.Old)
	case *events.RightsIssued:
		what = fmt.Sprintf("%d-for-%d rights issue at %s %s", d.New, d.Old, d.Currency, d.Price)
	case *events.DividendDeclared:
		what = fmt.Sprintf("%s %s dividend", d.Currency, d.Amount)
	case *events.CapitalRepaid:
		what = fmt.Sprintf("%s %s capital repayment", d.Currency, d.Amount)
	case *events.SharesOffered:
		what = "offering by holders"
		if d.Shares > 0 {
			what = fmt.Sprintf("offering of %d new shares", d.Shares)
		}
	case *events.SharesRepurchased:
		what = fmt.Sprintf("buy-back of %d shares", d.Shares)
	case *events.SpinoffDistributed:
		what = fmt.Sprintf("%d-for-%d spin-off of %s", d.New, d.Old, d.Child)
	case *events.SharesConverted:
		what = fmt.Sprintf("%d-for-%d conversion into %s", d.New, d.Old, d.Into)
	case *events.TakeoverCompleted:
		what = "cash takeover"
		if d.Cash != nil {
			what = fmt.Sprintf("takeover at %s %s", d.Currency, d.Cash)
		}
		if d.New > 0 {
			what = fmt.Sprintf("%d-for-%d takeover by %s", d.New, d.Old, d.Acquirer)
		}
	}
	return what + " on " + f.Effective.String()
}

func (c *check) repeatedLockup(aside facts.Aside, lockup *events.LockupStarted) {
	now := facts.InEffect(max(c.today, aside.Effective))
	running := slices.ContainsFunc(c.LockupsIn(now), func(l facts.Lockup) bool { return l.ID == aside.Lockup && !l.Expired })
	issued := c.Issued(facts.InEffect(max(aside.Effective, c.Listed.Effective)))
	if running && issued.Sign() > 0 {
		stake := exact.Min(c.weight(), exact.Int(lockup.Shares).Div(issued))
		c.raise(c.alert(LockupRepeated, stake, []facts.Stamp{aside.Stamp, {Seq: aside.Of}},
			"lock-up %q of %d shares of %s looks like lock-up %q, and they count once", lockup.ID, lockup.Shares, lockup.Holder, aside.Lockup))
	}
}

// expiries finds the ends of lock-ups that never began. The lock-up that was meant may still be running.
func (c *check) expiries() {
	for f := range facts.All[*events.LockupExpired](c.Lockups, facts.Everything) {
		if c.HasLockup(f.Data.Lockup) {
			continue
		}
		now := facts.InEffect(c.today)
		var stake exact.Fraction
		for _, l := range c.LockupsIn(now) {
			if issued := c.Issued(now); !l.Expired && issued.Sign() > 0 {
				stake = exact.Max(stake, l.Shares.Div(issued))
			}
		}
		c.raise(c.alert(LockupUnknown, exact.Min(stake, c.weight()), []facts.Stamp{f.Stamp},
			"lock-up %q expires on %s, but none with that id has started, so nothing is freed", f.Data.Lockup, f.Effective))
	}
}
