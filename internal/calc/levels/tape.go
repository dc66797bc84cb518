package levels

import (
	"cmp"
	"slices"

	"github.com/floatbook/floatbook/calendar"
	"github.com/floatbook/floatbook/events"
	"github.com/floatbook/floatbook/internal/calc/exact"
	"github.com/floatbook/floatbook/internal/calc/facts"
)

// A quote is the price of one share, or the want of one.
type quote struct {
	price    exact.Fraction
	currency events.Currency
	day      calendar.Day // of the close that it comes from
	want     Want
}

// A payment is a dividend, and its amount on one share of after any later split.
type payment struct {
	*events.DividendDeclared
	day    calendar.Day
	amount exact.Fraction
}

// A session is what happens to one share from one calculation to the next.
type session struct {
	// start is the previous close, adjusted for the capital changes since (GEIS 12.3.2, 12.3.3).
	start, close quote
	dividends    []payment
}

// A tape plays one security's closes and corporate actions forwards.
type tape struct {
	*Index
	security *facts.Security
	closes   []facts.Close
	actions  []facts.Fact
	last     quote
}

// tapeOf returns a tape that is good for the closes of one day to another.
func (x *Index) tapeOf(l *Line, from, until calendar.Day) *tape {
	v := facts.InEffect(until)
	t := &tape{Index: x, security: l.Security, last: quote{want: NoPrice}}
	for c := range l.Security.Closes(v) {
		// A regular Sunday session never counts, but a special one does on a Monday holiday (GEIS Appendix C 1.2, 1.3).
		if c.Effective.IsWeekday() || l.Exchange.IsWeekend(c.Effective) {
			t.closes = append(t.closes, c)
			if c.Effective <= from {
				break
			}
		}
	}
	slices.Reverse(t.closes)
	for f := range facts.All[*events.SpinoffDistributed](l.Security.Received, v) {
		t.actions = append(t.actions, facts.Fact{Stamp: f.Stamp, Data: f.Data})
	}
	t.actions = append(t.actions, l.Security.ExDates(0, v)...)
	slices.SortStableFunc(t.actions, func(a, b facts.Fact) int { return cmp.Compare(a.Effective, b.Effective) })
	return t
}

// playTo moves on to the close of a day.
func (t *tape) playTo(day calendar.Day) (s session) {
	var due []facts.Fact
	due, t.actions = splitAfter(t.actions, day)
	s.start, s.dividends = t.adjust(t.last, due)
	latest, paid := s.start, s.dividends
	if len(t.closes) > 0 && t.closes[0].Effective <= day {
		var c facts.Close
		for len(t.closes) > 0 && t.closes[0].Effective <= day {
			c, t.closes = t.closes[0], t.closes[1:]
		}
		_, since := splitAfter(due, c.Effective)
		latest, paid = t.adjust(quoteOf(c), since)
	}
	// A price that is carried over an ex-date goes without the dividend, or the total return would have it twice.
	for _, p := range paid {
		latest = t.less(latest, p.amount, p.Currency, p.day)
	}
	s.close, t.last = latest, latest
	return s
}

func quoteOf(c facts.Close) quote {
	return quote{price: exact.Of(c.Price), currency: c.Currency, day: c.Effective}
}

func splitAfter(actions []facts.Fact, day calendar.Day) (upTo, after []facts.Fact) {
	n := 0
	for n < len(actions) && actions[n].Effective <= day {
		n++
	}
	return actions[:n], actions[n:]
}

// adjust takes a price through capital changes, and lists the dividends among them.
func (t *tape) adjust(q quote, actions []facts.Fact) (quote, []payment) {
	var paid []payment
	for _, f := range actions {
		spinOff, isSpinOff := f.Data.(*events.SpinoffDistributed)
		dividend, isDividend := f.Data.(*events.DividendDeclared)
		switch {
		case isSpinOff && spinOff.Child == t.security.ID:
			if q.want == NoPrice {
				q = t.child(spinOff, f.Effective)
			}
		case q.want != "":
		case isSpinOff:
			if child := t.child(spinOff, f.Effective); child.want != "" {
				q.want = NoExPrice
			} else {
				q = t.less(q, child.price.Mul(facts.Ratio(spinOff.Terms)), child.currency, f.Effective-1)
			}
		case isDividend:
			paid = append(paid, payment{dividend, f.Effective, exact.Of(dividend.Amount.Decimal)})
		default:
			var adjusted bool
			if q.price, adjusted = t.security.ExPrice(t.Market, f, calendar.Forever, q.price, q.currency); !adjusted {
				q.want = NoExPrice
			}
			if factor := t.security.Factor(f, calendar.Forever); factor.Sign() > 0 {
				for i := range paid {
					paid[i].amount = paid[i].amount.Div(factor)
				}
			}
		}
	}
	return q, paid
}

// less takes an amount off a price, at the rates of a day.
func (t *tape) less(q quote, amount exact.Fraction, currency events.Currency, day calendar.Day) quote {
	if q.want != "" {
		return q
	}
	amount, converted := t.Market.Convert(amount, currency, q.currency, facts.InEffect(day))
	if q.price = q.price.Sub(amount); !converted || q.price.Sign() <= 0 {
		q.want = NoExPrice
	}
	return q
}

// child values one share of a spin-off as its ex-date starts: by an earlier close, the stated price, or that day's close.
// The parent loses exactly what the child starts with (GEIS 9.4).
func (t *tape) child(spinOff *events.SpinoffDistributed, exDate calendar.Day) quote {
	child := cmp.Or(t.Find(spinOff.Child), &facts.Security{})
	if usd, priced := child.PriceUSD(t.Market, facts.InEffect(exDate-1)); priced {
		return quote{price: usd, currency: "USD", day: exDate - 1}
	}
	if spinOff.Price != nil {
		return quote{price: exact.Of(spinOff.Price.Decimal), currency: spinOff.Currency, day: exDate - 1}
	}
	if first, priced := child.Close(facts.InEffect(exDate)); priced && first.Effective == exDate {
		return quoteOf(first)
	}
	return quote{want: NoPrice}
}
