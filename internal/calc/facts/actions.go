package facts

import (
	"cmp"
	"slices"

	"github.com/floatbook/floatbook/calendar"
	"github.com/floatbook/floatbook/events"
	"github.com/floatbook/floatbook/internal/calc/exact"
)

// Action returns the corporate action that a record brought, and the repeat that counts if that record is retracted.
func (s *Security) Action(seq events.Seq) (action, repeat Fact) {
	action, found := s.Splits.find(seq)
	if !found {
		action, found = s.Actions.find(seq)
	}
	if i := slices.IndexFunc(s.Aside, func(a Aside) bool { return found && a.Of == seq && sameAction(action, a.Fact) }); i >= 0 {
		repeat = s.Aside[i].Fact
	}
	return action, repeat
}

func (t Timeline) find(seq events.Seq) (Fact, bool) {
	if i := slices.IndexFunc(t, func(f Fact) bool { return f.Seq == seq }); i >= 0 {
		return t[i], true
	}
	return Fact{}, false
}

// Ratio returns the new shares for one old.
func Ratio(t events.Terms) exact.Fraction { return exact.Int(t.New).Div(exact.Int(t.Old)) }

// freeFactor returns what one share becomes in a split or scrip issue, and 0 for anything else.
func freeFactor(data events.Data) exact.Fraction {
	switch data := data.(type) {
	case *events.SharesSplit:
		return Ratio(events.Terms{New: data.New, Old: data.Old})
	case *events.ScripIssued:
		return Ratio(data.Terms).Add(exact.Int(1))
	}
	return exact.Fraction{}
}

// Factor returns what one share becomes by a fact of Splits. Rights count as taken up, unless they lapse.
func (s *Security) Factor(f Fact, known calendar.Day) exact.Fraction {
	rights, ok := f.Data.(*events.RightsIssued)
	switch {
	case !ok:
		return freeFactor(f.Data)
	case s.Lapses(rights, AsOf{known, f.Effective - 1}):
		return exact.Int(1)
	}
	return Ratio(rights.Terms).Add(exact.Int(1))
}

// Lapses reports whether the latest close in a view is not above the price of rights, at the view's rates.
// The rights are one of Splits.
func (s *Security) Lapses(rights *events.RightsIssued, v AsOf) bool {
	latest, priced := s.Close(v)
	price, converted := cmp.Or(s.market, &Market{}).Convert(exact.Of(rights.Price.Decimal), rights.Currency, latest.Currency, v)
	market := exact.Of(latest.Price)
	// Rights often follow a consolidation, whose shares have had no close yet.
	for _, f := range s.Splits {
		if f.Data == rights {
			break
		}
		if factor := freeFactor(f.Data); factor.Sign() > 0 && f.Effective > latest.Effective && f.Known <= v.Known {
			market = market.Div(factor)
		}
	}
	return priced && converted && price.AtLeast(market)
}

// SplitFactor returns how many shares of a view one share of an earlier day has become,
// by splits, scrip issues and rights issues.
func (s *Security) SplitFactor(since calendar.Day, v AsOf) exact.Fraction {
	factor := exact.Int(1)
	for _, f := range s.Splits {
		if since < f.Effective && v.Counts(f.Stamp) {
			factor = factor.Mul(s.Factor(f, v.Known))
		}
	}
	return factor
}

// Ended reports whether a delisting, takeover or conversion counts in a view.
func (s *Security) Ended(v AsOf) bool {
	_, delisted := Latest[*events.SecurityDelisted](s.Other, v)
	_, taken := Latest[*events.TakeoverCompleted](s.Joint, v)
	_, converted := Latest[*events.SharesConverted](s.Joint, v)
	return delisted || taken || converted
}

// Suspension returns the first report of the suspension that stands in a view, if one does.
func (s *Security) Suspension(v AsOf) (since Stamp, suspended bool) {
	for f := range All[events.Data](s.Other, v) {
		switch f.Data.(type) {
		case *events.TradingSuspended:
			if !suspended {
				since, suspended = f.Stamp, true
			}
		case *events.TradingResumed:
			since, suspended = Stamp{}, false
		}
	}
	return since, suspended
}

// LastSpinOff returns the ex-date of the latest spin-off in a view of which the security is parent or child, or zero.
func (s *Security) LastSpinOff(v AsOf) calendar.Day {
	asParent, _ := Latest[*events.SpinoffDistributed](s.Joint, v)
	asChild, _ := Latest[*events.SpinoffDistributed](s.Received, v)
	return max(asParent.Effective, asChild.Effective)
}
