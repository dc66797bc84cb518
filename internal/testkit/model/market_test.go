package model

import (
	"cmp"
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"

	"github.com/shopspring/decimal"

	"github.com/floatbook/floatbook/calendar"
)

var firstDay, lastDay = calendar.MustDay("2023-07-03"), calendar.MustDay("2025-12-30")

// A kind is the type of the event that reports a fact.
type kind string

const (
	split     kind = "shares.split"
	offering  kind = "shares.offered"
	buyBack   kind = "shares.repurchased"
	takeover  kind = "takeover.completed" // of another company, for new shares
	count     kind = "shares.changed"
	holding   kind = "holding.changed"
	limit     kind = "fol.changed"
	foreign   kind = "foreign_holding.reported"
	warning   kind = "warning.issued"
	rescinded kind = "warning.rescinded"
	suspended kind = "trading.suspended"
	resumed   kind = "trading.resumed"
	venue     kind = "venue.changed"
	liquidity kind = "liquidity.assessed"
	delisted  kind = "security.delisted"
)

// A fact gives shares in lots. A lot is a million shares before any split, and splits only change its size.
// So the model cannot count a split twice, or miss one.
type fact struct {
	kind             kind
	known, effective calendar.Day
	lots, sold       int64 // sold is what the state sells in an offering
	percent          int64 // a limit, a foreign holding, or the size of a lot after a split
	price            int64
	// flag marks an allotment, a limit of 1% for each investor, an eligible venue, low liquidity, or a split by scrip issue.
	flag bool
}

// A market is the history of one security, whose only restricted holder is the state.
type market struct {
	calendar      calendar.Name
	member        bool
	fiscalYearEnd int
	state, fol    int64
	facts         []fact // in the order in which they are known, at most one a day
}

const openingLots = 1000

func pick[T any](r *rand.Rand, from ...T) T { return from[r.IntN(len(from))] }

// newMarket makes facts that come in bursts, early and late, and that favour the thresholds.
func newMarket(seed uint64) market {
	r := rand.New(rand.NewPCG(seed, 0))
	stake := func() int64 { return pick(r, 500, 500, 510, 530, 600, 800, 850, 900, 400+r.Int64N(550)) }
	fol := func() int64 { return pick(r, 100, 100, 50, 50, 40, 25, 15, 10+r.Int64N(60), r.Int64N(30)) }
	m := market{calendar: pick[calendar.Name](r, "XLON", "XTKS", "XMOS"), member: r.IntN(3) > 0, fiscalYearEnd: 1 + r.IntN(12), state: stake(), fol: fol()}
	kinds := []kind{split, offering, offering, offering, buyBack, takeover, count, count, holding, holding, venue, liquidity,
		limit, limit, limit, foreign, foreign, foreign, foreign, warning, rescinded, rescinded, suspended, resumed, resumed}
	// Each market goes without some kinds, so that the others meet more often.
	kinds = slices.DeleteFunc(kinds, func(kind) bool { return r.IntN(3) == 0 })
	earliest, splits := firstDay+1, 0
	for day := firstDay + 10; day < lastDay-60; day += calendar.Day(1 + r.IntN(pick(r, 3, 10, 70))) {
		f := fact{kind: pick(r, kinds...), effective: day, flag: r.IntN(2) == 0}
		f.known = max(earliest, day+calendar.Day(pick(r, 0, 0, r.IntN(12), -r.IntN(12), -r.IntN(50))))
		switch f.kind {
		case split:
			if splits++; splits > 4 {
				continue
			}
			// A count in the new shares makes no sense until the split is known.
			f.percent, earliest = pick[int64](r, 200, 50, 150, 120), f.known
		case offering:
			f.lots, f.sold, f.price = pick[int64](r, 5, 10, 20, 25, 50), pick[int64](r, 0, 0, 5, 20), pick[int64](r, 5, 10, 40, 100)
		case buyBack, takeover:
			f.lots = 1 + r.Int64N(30)
		case count:
			f.lots = pick(r, 1000, 1010, 1011, 960+r.Int64N(200))
		case holding:
			f.lots = stake()
		case limit:
			f.percent, f.flag = fol(), r.IntN(8) == 0
		case foreign:
			f.percent, f.known = pick(r, 0, 5, 5, 32, 36, 40, 45, 50, r.Int64N(50)), max(f.known, day)
		default:
		}
		if r.IntN(150) == 0 {
			f.kind, day = delisted, lastDay
		}
		m.facts = append(m.facts, f)
	}
	slices.SortStableFunc(m.facts, func(a, b fact) int { return cmp.Compare(a.known, b.known) })
	for i := 1; i < len(m.facts); i++ {
		m.facts[i].known = max(m.facts[i].known, m.facts[i-1].known+1)
	}
	return m
}

func percent(n int64) decimal.Decimal { return decimal.New(n, -2) }

// lotOn returns the shares in a lot on a day.
func (m market) lotOn(day calendar.Day) decimal.Decimal {
	lot := decimal.NewFromInt(1e6)
	for _, f := range m.facts {
		if f.kind == split && f.effective <= day {
			lot = lot.Mul(percent(f.percent))
		}
	}
	return lot
}

// feed writes the market as events. The security's id is S.
func (m market) feed(methodology string) string {
	var lines []string
	add := func(day calendar.Day, k kind, subject, data string) {
		lines = append(lines, fmt.Sprintf(`{"id":"%d","source":"model","type":%q,"subject":%q,"time":"%sT09:00:00Z","data":{%s}}`, len(lines)+1, k, subject, day, data))
	}
	listing := fmt.Sprintf(`"methodologies":[%q],"calendar":%q,"country":"GB","fiscal_year_end":%d`, methodology, m.calendar, m.fiscalYearEnd)
	add(firstDay, "security.registered", "S", fmt.Sprintf(`%s,"member":%t,"fol":"%d%%","shares":%d000000,"holdings":[{"holder":"state","category":"government","shares":%d000000}]`,
		listing, m.member, m.fol, openingLots, m.state))
	for _, f := range m.facts {
		k, subject, data := f.kind, "S", ""
		shares := func(lots int64) decimal.Decimal { return m.lotOn(f.effective).Mul(decimal.NewFromInt(lots)) }
		switch f.kind {
		case split:
			data = fmt.Sprintf(`,"new":%d,"old":100`, f.percent)
			if f.flag && f.percent > 100 {
				k, data = "scrip.issued", fmt.Sprintf(`,"new":%d,"old":100`, f.percent-100)
			}
		case offering:
			data = fmt.Sprintf(`,"shares":%s,"price":%d,"currency":"USD","allotment":%t`, shares(f.lots), f.price, f.flag)
			if f.sold > 0 {
				data += fmt.Sprintf(`,"sellers":[{"holder":"state","shares":%s}]`, shares(f.sold))
			}
		case takeover:
			subject, data = "TARGET-"+f.effective.String(), `,"acquirer":"S","new":1,"old":1`
			add(f.known, "security.registered", subject, fmt.Sprintf(`%s,"effective":"%s","shares":%s,"holdings":[]`, listing, firstDay, shares(f.lots)))
		case buyBack, count:
			data = fmt.Sprintf(`,"shares":%s`, shares(f.lots))
		case holding:
			data = fmt.Sprintf(`,"holder":"state","category":"government","shares":%s`, shares(f.lots))
		case limit:
			data = fmt.Sprintf(`,"limit":"%d%%"`, f.percent)
			if f.flag {
				data += `,"individual_limit":"1%"`
			}
		case foreign:
			data = fmt.Sprintf(`,"held":"%d%%"`, f.percent)
		case venue:
			data = fmt.Sprintf(`,"eligible":%t`, f.flag)
		case liquidity:
			data = fmt.Sprintf(`,"low":%t`, f.flag)
		default:
		}
		add(f.known, k, subject, fmt.Sprintf(`"effective":"%s"%s`, f.effective, data))
	}
	return strings.Join(append(lines, fmt.Sprintf(`{"id":"end","source":"model","type":"clock.advanced","time":"%sT09:00:00Z"}`, lastDay)), "\n")
}
