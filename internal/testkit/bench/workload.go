package main

import (
	"bufio"
	"fmt"
	"io"
	"math/rand/v2"
	"time"

	"github.com/floatbook/floatbook/calendar"
)

// The workload's days are 200 weekdays, which take in the reviews of March, June and September.
const weekdays = 200

var firstDay = calendar.MustDay("2024-01-08")

// A workload is a seeded market. A smaller one has the same securities and days, and reports less often.
type workload struct {
	Securities, Events int
	Seed               uint64
	// RandomIDs gives the events ids that do not count up, as content hashes and UUIDs do not.
	RandomIDs bool
}

type market struct {
	calendar, country, currency, methodologies string
	part                                       int // of each hundred securities
}

// Every security is under FTSE GEIS, so that one review takes in them all, and a fifth are under another methodology too.
var markets = []market{
	{"XNYS", "US", "USD", `"ftse-geis"`, 40},
	{"XTAI", "TW", "TWD", `"ftse-geis"`, 20},
	{"XKRX", "KR", "KRW", `"ftse-geis"`, 20},
	{"XTKS", "JP", "JPY", `"ftse-geis","topix"`, 10},
	{"XLON", "GB", "GBP", `"ftse-geis","ftse-uk"`, 6},
	{"XMOS", "RU", "RUB", `"ftse-geis","moex"`, 4},
}

var holderCategories = []string{"director", "government", "portfolio", "individual", "public_company"}

// A listed is a security. Every other one has a foreign limit and reports its foreign holding; the rest report prices.
type listed struct {
	id     string
	market *market
	shares int
	limit  int // per cent, or 0
	figure int // the foreign holding in hundredths of a per cent, or the price in cents
}

func securityID(number int) string { return fmt.Sprintf("S%06d", number) }

type generator struct {
	workload
	out     *bufio.Writer
	random  *rand.Rand
	written int
	now     time.Time
	listed  []listed
	turn    int // whose daily figure is next
}

// write writes the events, one a line, in order of time.
func (w workload) write(out io.Writer) error {
	g := generator{workload: w, out: bufio.NewWriterSize(out, 1<<20), random: rand.New(rand.NewPCG(w.Seed, 0)), now: firstDay.UTC().AddDate(0, 0, -3)}
	g.event("exchange", "calendar.changed", "XTAI", `"zone":"Asia/Taipei","covers":"2025-12-31"`)
	g.event("exchange", "calendar.changed", "XKRX", `"zone":"Asia/Seoul","covers":"2025-12-31"`)
	ipos := w.Securities / 50
	for range w.Securities - ipos {
		g.list("security.registered", "")
	}
	for day, left := firstDay, weekdays; left > 0; day++ {
		if day.IsWeekday() {
			g.day(day, (w.Events-g.written)/left, (w.Securities-len(g.listed))/left)
			left--
		}
	}
	return g.out.Flush()
}

// lastDay returns the last day that has events.
func lastDay() calendar.Day { return firstDay + weekdays/5*7 - 3 }

func (g *generator) event(source, kind, subject, format string, args ...any) {
	g.written++
	id := fmt.Sprint(g.written)
	if g.RandomIDs {
		id = fmt.Sprintf("%016x", rand.NewPCG(uint64(g.written), g.Seed).Uint64())
	}
	fmt.Fprintf(g.out, `{"specversion":"1.0","id":%q,"source":%q,"type":%q,"subject":%q,"time":%q,"data":{`, id, source, kind, subject, g.now.Format(time.RFC3339))
	fmt.Fprintf(g.out, format+"}}\n", args...)
}

func (g *generator) list(kind, more string) {
	s := listed{id: securityID(len(g.listed)), shares: 10_000_000 + g.random.IntN(2_000_000_000), figure: 500 + g.random.IntN(20_000)}
	for i, drawn := 0, g.random.IntN(100); drawn >= 0; i++ {
		s.market, drawn = &markets[i], drawn-markets[i].part
	}
	if len(g.listed)%2 == 0 {
		s.limit = []int{30, 40, 49}[g.random.IntN(3)]
		s.figure = g.random.IntN(s.limit * 92)
		more += fmt.Sprintf(`,"fol":"0.%d"`, s.limit)
	}
	holdings := ""
	for holder := range holderCategories {
		holdings += ",{" + g.holding(&s, holder) + "}"
	}
	g.event("exchange", kind, s.id, `"name":"Company %s","methodologies":[%s],"calendar":%q,"country":%q,"fiscal_year_end":%d,"shares":%d,"holdings":[%s]%s`,
		s.id, s.market.methodologies, s.market.calendar, s.market.country, 3+9*g.random.IntN(2), s.shares, holdings[1:], more)
	g.listed = append(g.listed, s)
}

func (g *generator) holding(s *listed, holder int) string {
	return fmt.Sprintf(`"holder":"H%d","category":%q,"shares":%d`, holder, holderCategories[holder], 1+g.random.IntN(s.shares/7))
}

func (g *generator) day(day calendar.Day, count, ipos int) {
	end, opens := g.written+count, day.UTC().Add(6*time.Hour)
	g.now = opens
	for i, m := range markets[1:] {
		g.event("rates", "fx.fixed", m.currency, `"usd":"0.%04d"`, []int{310, 7, 66, 9700, 110}[i]+g.random.IntN(3))
	}
	for range ipos {
		g.list("ipo.listed", `,"offered_shares":5000000`)
	}
	for g.written < end {
		g.now = opens.Add(8 * time.Hour * time.Duration(count-end+g.written) / time.Duration(count))
		s := &g.listed[g.random.IntN(len(g.listed))]
		switch drawn := g.random.IntN(10_000); {
		case drawn < 50:
			g.event("registrar", "holding.changed", s.id, "%s", g.holding(s, g.random.IntN(len(holderCategories))))
		case drawn < 53:
			g.event("registrar", "lockup.started", s.id, `"lockup":"L%d","holder":"H3","shares":%d,"expires":%q`, g.written, s.shares/20, day+90)
		case drawn < 57 && s.limit > 0:
			s.limit = min(max(s.limit-5+g.random.IntN(11), 20), 60)
			g.event("regulator", "fol.changed", s.id, `"limit":"0.%d"`, s.limit)
		default:
			g.turn = (g.turn + 1) % len(g.listed)
			g.daily(&g.listed[g.turn])
		}
	}
}

func (g *generator) daily(s *listed) {
	if s.limit > 0 {
		s.figure = min(max(s.figure-30+g.random.IntN(61), 0), s.limit*99)
		g.event("depository", "foreign_holding.reported", s.id, `"held":"0.%04d"`, s.figure)
		return
	}
	s.figure = max(s.figure+(g.random.IntN(41)-20)*s.figure/1000, 100)
	g.event("prices", "price.closed", s.id, `"price":"%d.%02d","currency":%q,"volume":%d`, s.figure/100, s.figure%100, s.market.currency, g.random.IntN(s.shares/200))
}
