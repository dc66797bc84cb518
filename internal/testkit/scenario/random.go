package scenario

import (
	"encoding/json"
	"math/rand/v2"
	"slices"
	"strconv"
	"time"

	"github.com/shopspring/decimal"

	"github.com/floatbook/floatbook/calendar"
	"github.com/floatbook/floatbook/events"
	"github.com/floatbook/floatbook/projections"
)

// RandomStart is when every random history begins.
var RandomStart = time.Date(2021, time.October, 1, 9, 0, 0, 0, time.UTC)

// Random returns a history of about two years, the same for the same seed: a few securities
// under every methodology, with prices, corporate actions, and facts that come late, early and wrong. It is in order of time.
func Random(seed uint64, length int) [][]byte {
	g := generator{Rand: rand.New(rand.NewPCG(seed, 0)), now: RandomStart}
	g.add("north-america", 0, &events.ThresholdsPublished{LargeInclusion: amount(40_000), MidInclusion: amount(1000), InvestableInclusion: amount(100)})
	g.add("GBP", 0, &events.FXFixed{USD: amount(2)})
	const span = 2 * 365 * 24 * time.Hour
	for len(g.events) < length {
		g.step()
		if g.IntN(3) > 0 { // a third of the events share their instant with the one before
			g.now = g.now.Add(time.Duration(g.Int64N(int64(3 * span / time.Duration(length)))).Truncate(time.Second))
		}
	}
	lines := make([][]byte, len(g.events))
	for i, e := range g.events {
		lines[i], _ = json.Marshal(e) // the generator makes only events that encode
	}
	return lines
}

type generator struct {
	*rand.Rand
	now        time.Time
	events     []events.Event
	registered []string
	doubted    []events.Ref
}

var (
	randomSecurities = []string{"A", "B", "0050", "BT.A", "X Y"}
	randomCountries  = []events.Country{"GB", "US"}
	randomCalendars  = []calendar.Name{"XLON", "XNYS", "XTKS", "XMOS"}
)

func (g *generator) add(subject string, effective calendar.Day, data events.Data) {
	ref := events.Ref{Source: "random", ID: strconv.Itoa(len(g.events) + 1)}
	g.events = append(g.events, events.Event{Ref: ref, Subject: subject, Time: g.now, Effective: effective, Data: data})
}

func pick[T any](g *generator, from ...T) T { return from[g.IntN(len(from))] }

func amount(n int64) events.Amount { return events.Amount{Decimal: decimal.NewFromInt(n)} }

// ratio favours the thresholds themselves.
func (g *generator) ratio() *events.Ratio {
	return &events.Ratio{Decimal: decimal.New(pick(g, 0, 5, 10, 24, 44, 49, 49, 60, 100, g.Int64N(101), g.Int64N(101)), -2)}
}

func (g *generator) today() calendar.Day { return calendar.DayOf(g.now) }

func (g *generator) step() {
	subject := pick(g, randomSecurities...)
	effective := pick(g, 0, 0, 0, g.today()+calendar.Day(g.IntN(80)-40))
	switch n := g.IntN(40); {
	case n < 30 && !slices.Contains(g.registered, subject):
		g.register(subject, effective)
	case n == 0:
		if wrong := pick(g, g.events...); wrong.Subject != "" && wrong.Type().Scope() != events.OfCalendar {
			g.add("", 0, &events.EventRetracted{Source: wrong.Source, ID: wrong.ID})
			g.registered = slices.DeleteFunc(g.registered, func(s string) bool { return s == wrong.Subject && events.ListingOf(wrong.Data) != nil })
		}
	case n == 1:
		closure := calendar.Definition{Closed: []calendar.Day{g.today() + 2 + calendar.Day(g.IntN(5))}}
		g.add(string(pick(g, randomCalendars...)), 0, &events.CalendarChanged{Definition: closure})
	case n == 2:
		g.market(effective)
	case n == 3:
		g.confirm()
	case n < 9:
		g.act(subject, effective)
	case n < 12:
		g.add(subject, effective, g.close())
	case n < 14:
		g.classify(subject, effective)
	default:
		g.add(subject, effective, g.fact())
	}
}

func (g *generator) register(subject string, effective calendar.Day) {
	g.registered = append(g.registered, subject)
	listing := events.Listing{
		Methodologies: projections.Methodologies(),
		Calendar:      pick(g, randomCalendars...),
		Country:       pick(g, randomCountries...),
		Shares:        1000,
		Profile:       events.Profile{FiscalYearEnd: new(events.Count(1 + g.IntN(12)))},
		Holdings:      []events.Holding{g.holding()},
		FOL:           pick(g, nil, g.ratio()),
		ForeignHeld:   pick(g, nil, g.ratio()),
	}
	if g.IntN(4) > 0 {
		g.add(subject, effective, &events.SecurityRegistered{Listing: listing, Member: new(g.IntN(4) > 0)})
		return
	}
	g.add(subject, 0, &events.IPOListed{
		Listing: listing, OfferedShares: events.Shares(g.IntN(600)), FloatExpected: g.IntN(2) == 0, Predecessor: pick(g, "", g.other(subject)),
	})
	g.add(subject, 0, &events.PriceClosed{Price: amount(10), Currency: "USD"})
}

func (g *generator) holding() events.Holding {
	return events.Holding{
		Holder:   pick[events.HolderID](g, "a", "b", "c"),
		Category: events.Category(pick(g, events.Category("").Choices()...)),
		Shares:   pick(g, 0, 99, 100, 300, events.Shares(g.IntN(700))),
		Group:    pick[events.GroupID](g, "", "g"),
		Flags:    pick(g, nil, nil, []events.Flag{events.Flag(pick(g, events.Flag("").Choices()...))}),
	}
}

// classify types a holder under another spelling, for one security or for all.
func (g *generator) classify(subject string, effective calendar.Day) {
	line := g.holding()
	g.add(pick(g, "A", "b", "Ｃ"), effective, &events.HolderClassified{
		Category: line.Category, Flags: line.Flags, Group: line.Group,
		Aliases: pick(g, nil, []events.HolderID{line.Holder}), Security: pick(g, "", events.SecurityID(subject)),
	})
}

func (g *generator) fact() events.Data {
	switch n := g.IntN(100); {
	case n < 28:
		return &events.ForeignHoldingReported{Held: g.ratio()}
	case n < 48:
		return &events.FOLChanged{Limit: pick(g, nil, g.ratio(), g.ratio(), g.ratio())}
	case n < 66:
		holding := g.holding()
		holding.Encumbered = pick(g, 0, 0, holding.Shares/2)
		return &events.HoldingChanged{Holding: holding}
	case n < 74:
		return g.decision()
	case n < 75:
		return pick[events.Data](g, &events.SecurityDelisted{}, &events.WarningCleared{})
	default:
		return pick[events.Data](g,
			&events.FloatReported{FreeFloat: *g.ratio()},
			&events.SharesChanged{Shares: events.Shares(500 + g.IntN(1500))},
			&events.LockupStarted{Lockup: events.Lockup{ID: pick[events.LockupID](g, "L", "L", "M"), Holder: "a", Shares: 200, Expires: g.today() + 90}},
			&events.LockupExpired{Lockup: "L"},
			&events.SecurityChanged{Profile: events.Profile{Ticker: pick[events.Text](g, "T", "U"), FiscalYearEnd: pick(g, nil, new(events.Count(3)))}},
			&events.LiquidityAssessed{Low: g.IntN(2) == 0},
			&events.HoldersCounted{Count: events.Count(g.IntN(200))},
			&events.WarningIssued{}, &events.WarningRescinded{}, &events.WarningRescinded{},
		)
	}
}

func (g *generator) decision() events.Data {
	d := &events.DecisionMade{Methodology: pick(g, projections.Methodologies()...), Reason: "discretion"}
	switch d.Action = pick(g, events.Classify, events.Review, events.Review, events.Freeze, events.Freeze, events.Zero, events.Waive); d.Action {
	case events.Classify:
		d.Holder, d.As = "a", pick(g, events.Free, events.Restricted)
	case events.Waive:
		d.Rule = "float-buffer"
		if d.Methodology == "topix" {
			d.Rule = pick[events.RuleCode](g, "liquidity-factor", "transition-limit")
		}
	case events.Freeze:
		d.Review = g.today().Month().QuarterEnd()
	default:
	}
	return d
}
