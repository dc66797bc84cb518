package levels

import (
	"github.com/floatbook/floatbook/calendar"
	"github.com/floatbook/floatbook/events"
	"github.com/floatbook/floatbook/internal/calc/exact"
	"github.com/floatbook/floatbook/internal/calc/facts"
)

// A value is what turns a close into dollars.
type value struct {
	rate exact.Fraction
	// carried says that the price or the rate is from before the last day on which the market was open.
	carried bool
}

// valueOf turns a line's close into dollars at the day's rate (GEIS 12.1), and notes whatever that lacks.
func (x *Index) valueOf(l *Line, q quote, day calendar.Day, gaps gaps) (v value, valued bool) {
	id := string(l.Security.ID)
	if q.want != "" {
		gaps.note(q.want, id, day)
		return v, false
	}
	currency := string(facts.FixedAs(q.currency))
	fixing, fixed := x.Market.FixingOn(q.currency, day)
	if !fixed {
		gaps.note(NoRate, currency, day)
		return v, false
	}
	v = value{rate: fixing.USD}
	if q.day == day && fixing.Day == day {
		return v, true
	}
	// A closed market keeps its last close, and that is no gap (GEIS Appendix C 1.2).
	open := l.Exchange.WeekdaysOnly().Before(day+1, 1)
	if q.day < open {
		v.carried = true
		want := CarriedPrice
		if _, suspended := l.Security.Suspension(facts.InEffect(day)); suspended {
			want = Suspended
		}
		gaps.note(want, id, day)
	}
	if fixing.Day < open {
		v.carried = true
		gaps.note(CarriedRate, currency, day)
	}
	return v, true
}

// withheld returns the tax rate on a dividend: its own, or that of the country of incorporation (GEIS 10.1).
func (x *Index) withheld(l *Line, p payment, day calendar.Day, gaps gaps) (exact.Fraction, bool) {
	if p.Withholding != nil {
		return exact.Of(p.Withholding.Decimal), true
	}
	v := facts.InEffect(p.day)
	country := l.Security.Profile(v).Incorporated
	tax, known := facts.Latest[*events.WithholdingChanged](facts.About[*events.WithholdingChanged](x.Market, country), v)
	if !known {
		gaps.note(NoTax, string(country), day)
		return exact.Fraction{}, false
	}
	return exact.Of(tax.Data.Rate.Decimal), true
}

func weekdayBefore(day calendar.Day) calendar.Day {
	for day--; !day.IsWeekday(); {
		day--
	}
	return day
}
