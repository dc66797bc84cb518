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

// reach is the most days by which two reports of one action may be apart.
func (t Tolerance) reach() calendar.Day {
	return max(t.RepeatDays, t.RecurrenceDays, t.PostponementDays)
}

// Near reports whether two figures, neither below 0, differ by no more than rounding.
func (t Tolerance) Near(a, b exact.Fraction) bool {
	high := exact.Max(a, b)
	return high.Mul(t.Rounding).AtLeast(high.Sub(exact.Min(a, b)))
}

// sameTerms reports whether two outlines differ by no more than rounding. Feeds print a ratio or an amount to
// two places, at which 1-for-15 is 0.07, so a figure so printed may be out by up to a tenth.
func (t Tolerance) sameTerms(a, b outline) bool {
	if t.Rounding.Sign() > 0 && a.size.Cmp(b.size) != 0 && (printsAs(a.size, b.size) || printsAs(b.size, a.size)) {
		t.Rounding = exact.Max(t.Rounding, exact.Int(1).Div(exact.Int(10)))
	}
	return a.party == b.party && t.Near(a.size, b.size) && t.Near(a.second, b.second)
}

func printsAs(figure, printed exact.Fraction) bool {
	return exact.Of(figure.Round(2)).Cmp(printed) == 0 || exact.Of(figure.Round(3)).Cmp(printed) == 0
}

// cashDiffers reports whether two reports of a takeover both state its cash, and disagree. One feed may leave it out.
func (t Tolerance) cashDiffers(f, g Fact) bool {
	mine, ok := f.Data.(*events.TakeoverCompleted)
	theirs, otherOK := g.Data.(*events.TakeoverCompleted)
	if !ok || !otherOK || mine.Cash == nil || theirs.Cash == nil {
		return false
	}
	a, currency := inWholeUnits(*mine.Cash, mine.Currency)
	b, otherCurrency := inWholeUnits(*theirs.Cash, theirs.Currency)
	return currency == otherCurrency && !t.Near(exact.Of(a.Decimal), exact.Of(b.Decimal))
}

// isDayOfProgramme reports whether an action is a buy-back that a company could make in the market day after day.
// Safe harbours allow a quarter of a day's volume, so one from named sellers, or of a twentieth of the shares, is a single deal.
// Only the registration and the counts that were reported before it tell.
func (s *Security) isDayOfProgramme(f Fact) bool {
	bought, ok := f.Data.(*events.SharesRepurchased)
	if !ok || len(bought.Sellers) > 0 {
		return false
	}
	const twentieth = 20
	for stated := range All[*events.SharesChanged](s.Shares, Everything) {
		known := stated.Seq == s.Listed.Seq || reportedAfter(f, Fact{Stamp: stated.Stamp})
		if known && exact.Int(stated.Data.Shares).Above(exact.Int(bought.Shares).Mul(exact.Int(twentieth))) {
			return true
		}
	}
	return false
}

func daysApart(a, b calendar.Day) calendar.Day { return max(a-b, b-a) }

func reportedAfter(f, g Fact) bool { return f.Known > g.Known || (f.Known == g.Known && f.Seq > g.Seq) }

// An outline is as much of an action as tells it from another, whatever its day.
type outline struct {
	kind events.Type // a scrip issue is a split; it is empty for a link between two lines, which has no terms
	// party is the currency, the other security or the sellers.
	party        string
	size, second exact.Fraction
	// recurs says that companies do this again and again, on the same terms.
	recurs bool
}

var splitKind = (&events.SharesSplit{}).Type()

func outlineOf(data events.Data) outline {
	o := outline{kind: data.Type()}
	switch d := essence(data).(type) {
	case *events.SharesSplit, *events.ScripIssued:
		// Stock dividends of 1% and 2% have factors that are near each other, so what they add is compared too.
		o.kind, o.size = splitKind, freeFactor(d)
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
		o.size, o.recurs = exact.Int(d.Shares), true
	default:
		return outline{}
	}
	return o
}

// SizeRatio divides one payment, offering or buy-back by another of its type, in one currency or from the same sellers.
func SizeRatio(f, g Fact) (ratio exact.Fraction, alike bool) {
	mine, theirs := outlineOf(f.Data), outlineOf(g.Data)
	if !mine.recurs || mine.kind != theirs.kind || mine.party != theirs.party || mine.size.Sign() <= 0 || theirs.size.Sign() <= 0 {
		return ratio, false
	}
	return mine.size.Div(theirs.size), true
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
	if apart > t.reach() {
		return 0
	}
	mine, theirs := outlineOf(report.Data), outlineOf(other.Data)
	switch {
	case mine.kind != theirs.kind || mine.kind == "":
		return 0
	case !t.sameTerms(mine, theirs) || t.cashDiffers(report.Fact, other):
		if t.contradicts(report.Fact, other, mine, theirs) {
			return Contradicts
		}
		return 0
	case apart > 0 && t.moves(report, other, mine):
		return Moved
	case apart <= t.RepeatDays || (!mine.recurs && apart <= t.RecurrenceDays):
		return Resembles
	case !mine.recurs && report.Known != other.Known && report.Effective > other.Effective && daysApart(report.Published, other.Effective) <= t.RepeatDays:
		return Resembles // a postponement that is heard of just too late, when the action has been applied
	}
	return 0
}

// moves reports whether the later of two reports with the same terms gives the action a new day, before either day has passed.
func (t Tolerance) moves(report *Aside, other Fact, terms outline) bool {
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
	case together:
		return !terms.recurs && apart <= t.RecurrenceDays
	case terms.recurs && terms.kind != splitKind: // cash is paid as often as monthly, and stock is not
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
