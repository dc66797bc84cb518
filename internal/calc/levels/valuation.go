package levels

import (
	"github.com/floatbook/floatbook/calendar"
	"github.com/floatbook/floatbook/internal/calc/exact"
	"github.com/floatbook/floatbook/internal/calc/facts"
)

// A basis says which holdings to value, and at which prices.
type basis struct {
	// day has the holdings, and closed the closes and rates. The closes are adjusted for the capital changes between the two.
	day, closed calendar.Day
	// due is the last day whose close and rate should have come by now.
	due calendar.Day
}

// A price is a line's quote, and the rate that turns it into the index's currency (GEIS 12.1).
type price struct {
	quote
	rate   rate
	valued bool
	// carried says that the quote or the rate is from before the last day on which the market was open.
	carried bool
}

// converted returns the price of one share in the index's currency.
func (p *price) converted() exact.Fraction { return p.price.Mul(p.rate.value) }

// missing says why a price has no value.
func (p *price) missing() Want {
	if p.want == "" && !p.valued {
		return NoRate
	}
	return p.want
}

// A member is a holding at a price. Its value is 0 unless the price is valued.
type member struct {
	holding
	at    price
	value exact.Fraction
}

// A valuation is an index's members on one basis.
type valuation struct {
	members []member
	total   exact.Fraction
}

// value values the members of the index.
func (x *Index) value(b basis, gaps gaps) valuation {
	var members []member
	var total exact.Sum
	for _, l := range x.Lines {
		if h, held := x.holdingOf(l, b.day, gaps); held {
			m := memberOf(h, x.priceOn(l, b, gaps))
			members = append(members, m)
			total.Add(m.value)
		}
	}
	x.noteCap(b.day, gaps)
	return valuation{members, total.Total()}
}

func memberOf(h holding, p price) member {
	if !p.valued {
		return member{holding: h, at: p}
	}
	return member{h, p, h.units().Mul(p.converted())}
}

func (x *Index) priceOn(l *Line, b basis, gaps gaps) price {
	t := x.tapeOf(l, b.closed, max(b.closed, b.day))
	q := t.playTo(b.closed).close
	switch {
	case b.day > b.closed:
		q = t.playTo(b.day).start
	case b.day < b.closed: // a what-if can bring closes from after a coming change
		q.price = q.price.Mul(l.Security.SplitFactor(b.day, facts.InEffect(b.closed)))
	}
	return x.priceOf(l, q, b, gaps)
}

// priceOf finds a quote's rate, and notes whatever is missing or out of date.
func (x *Index) priceOf(l *Line, q quote, b basis, gaps gaps) price {
	p, id := price{quote: q}, string(l.Security.ID)
	if q.want != "" {
		gaps.note(q.want, id, b.closed)
		return p
	}
	p.rate = x.rateOn(q.currency, b.closed)
	p.valued = p.rate.known
	if !p.valued {
		gaps.note(NoRate, string(p.rate.weakest), b.closed)
		return p
	}
	if min(q.day, p.rate.fixed) >= b.due {
		return p
	}
	// A closed market keeps its last close, and that is no gap (GEIS Appendix C 1.2).
	open := l.Exchange.WeekdaysOnly().Before(b.due+1, 1)
	if q.day < open {
		want := CarriedPrice
		if _, suspended := l.Security.Suspension(facts.InEffect(b.due)); suspended {
			want = Suspended
		}
		gaps.note(want, id, b.due)
	}
	if p.rate.fixed < open {
		gaps.note(CarriedRate, string(p.rate.weakest), b.due)
	}
	p.carried = min(q.day, p.rate.fixed) < open
	return p
}
