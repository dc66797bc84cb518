package main

import (
	"bufio"
	"crypto/sha256"
	"fmt"
	"io"
	"math/rand/v2"
	"strings"
	"time"

	"github.com/floatbook/floatbook/calendar"
	"github.com/floatbook/floatbook/events"
)

// The workload's days are 200 weekdays, which take in the reviews of March, June and September.
const weekdays = 200

var firstDay = calendar.MustDay("2024-01-08")

// A workload is a seeded market. A smaller one has the same securities and days, and reports less often.
type workload struct {
	Securities, Events int
	Seed               uint64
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

// funds is how many holders have stakes in many companies.
const funds = 2000

// A listed is a security. Every other one has a foreign limit, and reports its foreign holding on nine days in ten and its price on the tenth.
type listed struct {
	id      string
	market  *market
	shares  int
	limit   int // per cent, or 0
	held    int // by foreigners, in hundredths of a per cent
	price   int // in cents
	reports int
	holders []holder
}

type holder struct {
	name, category string
	shares         int
}

func (h holder) String() string {
	return fmt.Sprintf(`"holder":%q,"category":%q,"shares":%d`, h.name, h.category, h.shares)
}

func register(holders []holder) string {
	lines := make([]string, len(holders))
	for i, h := range holders {
		lines[i] = "{" + h.String() + "}"
	}
	return `"holdings":[` + strings.Join(lines, ",") + "]"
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
	line    []byte
}

func (w workload) generator(out io.Writer) *generator {
	return &generator{workload: w, out: bufio.NewWriterSize(out, 1<<20), random: rand.New(rand.NewPCG(w.Seed, 0)), now: firstDay.UTC().AddDate(0, 0, -3)}
}

// write writes the events, one a line, in order of time.
func (w workload) write(out io.Writer) error {
	g := w.generator(out)
	g.event("exchange", "calendar.changed", "XTAI", `"zone":"Asia/Taipei","covers":"2025-12-31"`)
	g.event("exchange", "calendar.changed", "XKRX", `"zone":"Asia/Seoul","covers":"2025-12-31"`)
	for _, region := range events.Region("").Choices() {
		g.event("exchange", "region.completed", region, "")
	}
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

// event writes an event whose id is a hash, as those of an import are, and returns the id.
func (g *generator) event(source, kind, subject, format string, args ...any) string {
	g.written++
	g.line = fmt.Appendf(g.line[:0], "%d %d", g.Seed, g.written)
	sum := sha256.Sum256(g.line)
	id := fmt.Sprintf("%x", sum[:16])
	if subject != "" {
		subject = `"subject":"` + subject + `",`
	}
	fmt.Fprintf(g.out, `{"specversion":"1.0","id":"%s","source":"%s","type":"%s",%s"time":"%s","data":{`, id, source, kind, subject, g.now.Format(time.RFC3339))
	fmt.Fprintf(g.out, format+"}}\n", args...)
	return id
}

func (g *generator) list(kind, more string) {
	s := listed{id: securityID(len(g.listed)), shares: 10_000_000 + g.random.IntN(2_000_000_000), price: 500 + g.random.IntN(20_000)}
	for i, drawn := 0, g.random.IntN(100); drawn >= 0; i++ {
		s.market, drawn = &markets[i], drawn-markets[i].part
	}
	if len(g.listed)%2 == 0 {
		s.limit = []int{30, 40, 49}[g.random.IntN(3)]
		s.held = g.random.IntN(s.limit * 92)
		more += fmt.Sprintf(`,"fol":"0.%d"`, s.limit)
	}
	s.holders = make([]holder, len(holderCategories))
	if len(g.listed)%100 == 1 {
		s.holders = make([]holder, 100)
	}
	fund := g.random.IntN(funds)
	for i := range s.holders {
		s.holders[i] = holder{fmt.Sprintf("Holder %d of %s", i, s.id), holderCategories[i%len(holderCategories)], g.stake(&s)}
		if s.holders[i].category == "portfolio" {
			s.holders[i].name = fundName(fund + i)
		}
	}
	g.event("exchange", kind, s.id, `"name":"Company %s","methodologies":[%s],"calendar":%q,"country":%q,"fiscal_year_end":%d,"shares":%d,%s%s`,
		s.id, s.market.methodologies, s.market.calendar, s.market.country, 3+9*g.random.IntN(2), s.shares, register(s.holders), more)
	g.listed = append(g.listed, s)
}

func fundName(number int) string { return fmt.Sprintf("Fund %d", number%funds) }

func (g *generator) stake(s *listed) int { return 1 + g.random.IntN(s.shares*5/7/len(s.holders)) }

// trade changes one holder's stake.
func (g *generator) trade(s *listed) holder {
	h := &s.holders[g.random.IntN(len(s.holders))]
	h.shares = g.stake(s)
	return *h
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
		g.report(&g.listed[g.random.IntN(len(g.listed))], day)
	}
}

// report writes one event, which is a daily figure 98 times in 100.
func (g *generator) report(s *listed, day calendar.Day) {
	switch drawn := g.random.IntN(10_000); {
	case drawn < 50:
		g.event("registrar", "holding.changed", s.id, "%s", g.trade(s))
	case drawn < 100:
		g.trade(s)
		g.event("registrar", "register.reported", s.id, "%s", register(s.holders))
	case drawn < 103:
		g.event("registrar", "lockup.started", s.id, `"lockup":"L%d","holder":%q,"shares":%d,"expires":%q`, g.written, s.holders[3].name, s.shares/20, day+90)
	case drawn < 107 && s.limit > 0:
		s.limit = min(max(s.limit-5+g.random.IntN(11), 20), 60)
		g.event("regulator", "fol.changed", s.id, `"limit":"0.%d"`, s.limit)
	case drawn == 107:
		g.event("analysts", "holder.classified", fundName(g.random.IntN(funds)), `"category":%q`, []string{"sovereign_fund", "strategic", "portfolio"}[g.random.IntN(3)])
	case drawn > 107 && drawn < 160:
		g.act(s, day, drawn-108)
	default:
		g.turn = (g.turn + 1) % len(g.listed)
		g.daily(&g.listed[g.turn])
	}
}

// act writes a corporate action, which is a dividend unless the number drawn is one of the first few.
func (g *generator) act(s *listed, day calendar.Day, drawn int) {
	switch drawn {
	case 0:
		s.shares, s.price = 2*s.shares, s.price/2
		for i := range s.holders {
			s.holders[i].shares *= 2
		}
		g.event("exchange", "shares.split", s.id, `"new":2,"old":1`)
	case 1:
		g.event("exchange", "rights.issued", s.id, `"new":1,"old":5,"price":%q,"currency":%q,"effective":%q`, cents(s.price*4/5), s.market.currency, day+14)
	case 2:
		g.event("exchange", "shares.offered", s.id, `"shares":%d,"effective":%q`, s.shares/8, day+7)
	case 3:
		g.event("exchange", "shares.repurchased", s.id, `"shares":%d`, s.shares/100)
	default:
		g.event("exchange", "dividend.declared", s.id, `"amount":%q,"currency":%q,"effective":%q`, cents(1+g.random.IntN(1+s.price/25)), s.market.currency, day+14)
	}
}

func cents(amount int) string { return fmt.Sprintf("%d.%02d", amount/100, amount%100) }

func (g *generator) daily(s *listed) {
	s.reports++
	if s.limit > 0 && s.reports%10 != 1 {
		s.held = min(max(s.held-30+g.random.IntN(61), 0), s.limit*99)
		g.event("depository", "foreign_holding.reported", s.id, `"held":"0.%04d"`, s.held)
		return
	}
	s.price = max(s.price+(g.random.IntN(41)-20)*s.price/1000, 100)
	if s.limit > 0 { // with volumes on so few days it would fail the trading screen
		g.event("prices", "price.closed", s.id, `"price":"%s","currency":"%s"`, cents(s.price), s.market.currency)
		return
	}
	g.event("prices", "price.closed", s.id, `"price":"%s","currency":"%s","volume":%d`, cents(s.price), s.market.currency, g.random.IntN(s.shares/200))
}
