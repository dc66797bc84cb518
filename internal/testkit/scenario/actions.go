package scenario

import (
	"slices"

	"github.com/floatbook/floatbook/calendar"
	"github.com/floatbook/floatbook/events"
)

// act adds a corporate action. Now and then a second feed states it too.
func (g *generator) act(subject string, effective calendar.Day) {
	g.add(subject, effective, g.action(subject))
	if g.IntN(3) == 0 {
		g.reportAgain()
	}
}

func (g *generator) action(subject string) events.Data {
	terms := events.Terms{New: events.Count(1 + g.IntN(3)), Old: events.Count(1 + g.IntN(3))}
	sellers := pick(g, nil, []events.Sale{{Holder: "a", Shares: 50}})
	switch n := g.IntN(40); {
	case n == 0: // rarely, for these end a security
		return pick[events.Data](g,
			&events.SharesConverted{Into: g.other(subject), Terms: terms},
			&events.TakeoverCompleted{Acquirer: g.other(subject), New: terms.New, Old: terms.Old},
			&events.TakeoverCompleted{Cash: new(amount(30)), Currency: "USD"},
		)
	case n < 8:
		return pick[events.Data](g, &events.TradingSuspended{}, &events.TradingResumed{}, &events.TradingResumed{})
	default:
		return pick[events.Data](g,
			&events.SharesSplit{New: terms.New, Old: terms.Old},
			&events.SharesSplit{New: terms.New, Old: terms.Old + 1},
			&events.ScripIssued{Terms: events.Terms{New: 1, Old: 10}},
			&events.RightsIssued{Terms: events.Terms{New: 1, Old: 4}, Price: amount(1 + g.Int64N(30)), Currency: g.currency()},
			&events.CapitalRepaid{Amount: amount(1), Currency: g.currency()},
			&events.DividendDeclared{Amount: amount(1), Currency: g.currency(), Withholding: pick(g, nil, g.ratio())},
			// At the higher price an offering is large enough to be applied between reviews.
			&events.SharesOffered{Shares: 100, Sellers: sellers, Price: new(amount(pick[int64](g, 10, 1e8))), Currency: "USD"},
			&events.SharesRepurchased{Shares: 50, Sellers: sellers, Treasury: pick[events.HolderID](g, "", "own")},
			&events.SpinoffDistributed{Child: g.other(subject), Terms: terms, Price: new(amount(1)), Currency: "USD"},
		)
	}
}

func (g *generator) other(than string) events.SecurityID {
	return events.SecurityID(pick(g, slices.DeleteFunc(slices.Clone(randomSecurities), func(s string) bool { return s == than })...))
}

func (g *generator) currency() events.Currency {
	return pick[events.Currency](g, "USD", "USD", "USD", "USD", "GBP")
}

func (g *generator) close() events.Data {
	return &events.PriceClosed{Price: amount(1 + g.Int64N(50)), Currency: g.currency(), Volume: new(pick(g, 0, events.Shares(g.IntN(100))))}
}

// market adds a rate or a tax.
func (g *generator) market(effective calendar.Day) {
	if g.IntN(2) == 0 {
		g.add("GBP", effective, &events.FXFixed{USD: amount(1 + g.Int64N(2))})
	} else {
		g.add(string(pick(g, randomCountries...)), effective, &events.WithholdingChanged{Rate: *g.ratio()})
	}
}
