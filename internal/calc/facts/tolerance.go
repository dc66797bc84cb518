package facts

import (
	"slices"
	"strings"

	"github.com/floatbook/floatbook/calendar"
	"github.com/floatbook/floatbook/events"
	"github.com/floatbook/floatbook/internal/calc/exact"
)

// A Tolerance says how far two reports may differ and still be of one action.
type Tolerance struct {
	// RepeatDays is how far apart two feeds may date it.
	RepeatDays calendar.Day
	// RecurrenceDays is a time within which no action comes round again, and PostponementDays how far a one-off may be moved.
	RecurrenceDays, PostponementDays calendar.Day
	// Rounding is the part of a figure that may be lost in rounding it.
	Rounding exact.Fraction
}

// Near reports whether two figures, neither below 0, differ by no more than rounding.
func (t Tolerance) Near(a, b exact.Fraction) bool {
	high := exact.Max(a, b)
	return high.Mul(t.Rounding).AtLeast(high.Sub(exact.Min(a, b)))
}

func daysApart(a, b calendar.Day) calendar.Day { return max(a-b, b-a) }

func reportedAfter(f, g Fact) bool { return f.Known > g.Known || (f.Known == g.Known && f.Seq > g.Seq) }

// An outline is as much of an action as tells it from another, whatever its day.
type outline struct {
	kind events.Type // a scrip issue is a split
	// party is the currency, the other security or the sellers.
	party        string
	size, second exact.Fraction
	// recurs says that companies do this again and again, on the same terms.
	recurs bool
}

func outlineOf(data events.Data) outline {
	o := outline{kind: data.Type()}
	switch d := essence(data).(type) {
	case *events.SharesSplit, *events.ScripIssued:
		// Stock dividends of 1% and 2% have factors that are near each other, so what they add is compared too.
		o.kind, o.size = (&events.SharesSplit{}).Type(), freeFactor(d)
		o.second = exact.Max(o.size.Sub(exact.Int(1)), exact.Int(1).Sub(o.size))
		o.recurs = exact.Int(1).AtLeast(o.second.Mul(exact.Int(10)))
	case *events.RightsIssued:
		o.party, o.size, o.second = string(d.Currency), Ratio(d.Terms), exact.Of(d.Price.Decimal)
	case *events.DividendDeclared:
		o.party, o.size, o.recurs = string(d.Currency), exact.Of(d.Amount.Decimal), true
	case *events.CapitalRepaid:
		o.party, o.size, o.recurs = string(d.Currency), exact.Of(d.Amount.Decimal), true
	case *events.SpinoffDistributed:
		o.party, o.size = string(d.Child), Ratio(d.Terms)
	case *events.SharesConverted:
		o.party, o.size = string(d.Into), Ratio(d.Terms)
	case *events.TakeoverCompleted:
		if d.New != 0 {
			o.party, o.size = string(d.Acquirer), Ratio(events.Terms{New: d.New, Old: d.Old})
		}
	case *events.SharesOffered:
		o.party, o.second = outlineSales(d.Sellers)
		o.size, o.recurs = exact.Int(d.Shares).Add(o.second), true
	case *events.SharesRepurchased:
		o.party, o.second = outlineSales(d.Sellers)
		o.size = exact.Int(d.Shares)
	}
	return o
}

func outlineSales(sales []events.Sale) (sellers string, sold exact.Fraction) {
	var names []string
	for _, sale := range sales {
		names = append(names, string(sale.Holder))
		sold = sold.Add(exact.Int(sale.Shares))
	}
	slices.Sort(names)
	return strings.Join(names, "\n"), sold
}

// compare says how a report bears on an action that counts and that it does not repeat exactly, or returns 0 for two actions.
func (t Tolerance) compare(report *Aside, other Fact) Why {
	apart := daysApart(report.Effective, other.Effective)
	if apart > max(t.RepeatDays, t.RecurrenceDays, t.PostponementDays) {
		return 0
	}
	mine, theirs := outlineOf(report.Data), outlineOf(other.Data)
	_, buyBack := report.Data.(*events.SharesRepurchased)
	switch {
	case mine.kind != theirs.kind || (buyBack && apart > 0): // a programme buys as many shares every day
		return 0
	case mine.party != theirs.party || !t.Near(mine.size, theirs.size) || !t.Near(mine.second, theirs.second):
		if t.contradicts(report.Fact, other, mine, theirs) {
			return Contradicts
		}
		return 0
	case apart > 0 && t.moves(report, other, mine.recurs):
		return Moved
	case apart <= t.RepeatDays || (!mine.recurs && apart <= t.RecurrenceDays):
		return Resembles
	}
	return 0
}

// moves reports whether the later of two reports with the same terms gives the action a new day, before either day has passed.
func (t Tolerance) moves(report *Aside, other Fact, recurs bool) bool {
	published := report.Published
	if !reportedAfter(report.Fact, other) {
		published = other.Known
	}
	apart, together := daysApart(report.Effective, other.Effective), report.Known == other.Known
	switch first := min(report.Effective, other.Effective); {
	case published > first:
		return false
	case apart <= t.RepeatDays:
		return !together && published < first
	case recurs:
		return !together && apart <= t.RecurrenceDays
	case together:
		return apart <= t.RecurrenceDays
	}
	return apart <= t.PostponementDays
}

// contradicts reports whether two actions of one kind, with different terms, can hardly both be true.
func (t Tolerance) contradicts(f, g Fact, mine, theirs outline) bool {
	apart := daysApart(f.Effective, g.Effective)
	switch f.Data.(type) {
	case *events.SharesSplit, *events.ScripIssued:
		inverted := t.Near(mine.size.Mul(theirs.size), exact.Int(1)) && !mine.recurs
		return f.Data.Type() == g.Data.Type() && (apart == 0 || (inverted && apart <= t.RepeatDays))
	case *events.RightsIssued:
		return apart <= t.RepeatDays
	case *events.TakeoverCompleted, *events.SharesConverted: // a line ends only once
		return true
	case *events.SpinoffDistributed:
		return apart <= t.RepeatDays && mine.party == theirs.party
	}
	// Two payments or offerings may well share a day, but not with the same digits in another unit.
	low, high := exact.Min(mine.size, theirs.size), exact.Max(mine.size, theirs.size)
	otherUnit := t.Near(low.Mul(exact.Int(100)), high) || t.Near(low.Mul(exact.Int(1000)), high)
	return apart <= t.RepeatDays && mine.party == theirs.party && otherUnit
}
