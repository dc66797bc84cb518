package actions_test

import (
	"encoding/json"
	"fmt"
	"math/rand/v2"
	"strings"
	"sync"

	"github.com/shopspring/decimal"

	"github.com/floatbook/floatbook/calendar"
	"github.com/floatbook/floatbook/events"
	"github.com/floatbook/floatbook/internal/calc/exact"
	"github.com/floatbook/floatbook/projections"
)

// A market is a few stocks with a hundred days of overlapping actions, which a feed reports early, late and wrongly.
// It works out each true count and price for itself. A price moves only by an action, or by a rise that is noted.
type market struct {
	*rand.Rand
	first, today calendar.Day
	stocks       []*stock
	reports      []report
	// unsettled are the days on which the index shares in force may have yet to follow a late or wrong split.
	unsettled map[calendar.Day]bool
}

type stock struct {
	id               events.SecurityID
	exchange         *calendar.Calendar
	price            decimal.Decimal
	issued, treasury exact.Fraction
	ended            bool
	// busy is the last day on which it had an action or a rise.
	busy   calendar.Day
	closes map[calendar.Day]decimal.Decimal
	rose   map[calendar.Day]bool
}

// A report is one event of the feed.
type report struct {
	on, effective       calendar.Day
	kind, subject, data string
	// sooner is how many days earlier it could also have been sent. Only an action that has its T+2 anyway has any.
	sooner calendar.Day
}

const (
	// inTime is the days that give T+2 over any holidays.
	inTime     = 11
	marketDays = 100
)

var rise = decimal.RequireFromString("1.25")

var exchanges = sync.OnceValue(func() map[calendar.Name]*calendar.Calendar {
	all := map[calendar.Name]*calendar.Calendar{}
	for name, definition := range calendar.BuiltIn() {
		all[name], _ = calendar.New(name, definition) // a built-in definition is valid
	}
	return all
})

func oneOf[T any](m *market, from ...T) T { return from[m.IntN(len(from))] }

func (m *market) days(below int) calendar.Day { return calendar.Day(m.IntN(below)) }

func newMarket(seed uint64) *market {
	m := &market{Rand: rand.New(rand.NewPCG(seed, 0)), unsettled: map[calendar.Day]bool{}}
	m.first = calendar.MustDay("2023-05-01") + 7*m.days(36)
	m.today = m.first - 90
	m.send(m.today, "fx.fixed", "GBP", `"usd":"1.25"`)
	for i := range 4 {
		m.list(m.today, decimal.NewFromInt(10+m.Int64N(90)), 1e9+m.Int64N(1e9), i < 3)
	}
	for m.today = m.first; m.today < m.first+marketDays; m.today++ {
		if m.today.IsWeekday() {
			m.trade()
		}
	}
	return m
}

// last is a day by which every methodology has had a review with no buffer.
func (m *market) last() calendar.Day { return calendar.MustDay("2025-08-01") }

func (m *market) trade() {
	for range 2 {
		if s := m.idle(); s != nil && m.today > m.first && m.IntN(4) == 0 {
			s.busy = m.today
			m.act(s)
		}
	}
	if s := m.idle(); s != nil && m.IntN(8) == 0 {
		s.price, s.rose[m.today] = s.price.Mul(rise), true
	}
	for _, s := range m.stocks {
		s.closes[m.today] = s.price
		if !s.ended && (m.today == m.first || s.busy == m.today || s.rose[m.today]) {
			m.send(m.today, "price.closed", s.id, `"price":"%s","currency":"USD"`, s.price)
		}
	}
}

// idle returns a stock that can take an action today, or nil. Each action may add digits to a price.
func (m *market) idle() *stock {
	if s := oneOf(m, m.stocks...); !s.ended && s.busy != m.today && s.exchange.IsBusinessDay(m.today) && len(s.price.String()) < 16 {
		return s
	}
	return nil
}

func (m *market) list(on calendar.Day, price decimal.Decimal, shares int64, member bool) *stock {
	s := &stock{
		id: events.SecurityID(fmt.Sprint("S", len(m.stocks))), price: price, issued: exact.Int(shares), busy: m.today,
		closes: map[calendar.Day]decimal.Decimal{}, rose: map[calendar.Day]bool{},
	}
	name := oneOf[calendar.Name](m, "XLON", "XLON", "XNYS", "XTKS", "XMOS")
	s.exchange, m.stocks = exchanges()[name], append(m.stocks, s)
	methodologies, _ := json.Marshal(projections.Methodologies())
	m.send(on, "security.registered", s.id,
		`"methodologies":%s,"calendar":%q,"country":"US","shares":%d,"member":%t,"fiscal_year_end":%d,"holdings":[{"holder":"state","category":"government","shares":%d}]`,
		methodologies, name, shares, member, 1+m.IntN(12), m.Int64N(shares/2))
	return s
}

// send reports on a day what is effective today, and returns the event's id.
func (m *market) send(on calendar.Day, kind string, subject events.SecurityID, format string, args ...any) int {
	m.reports = append(m.reports, report{on: on, effective: m.today, kind: kind, subject: string(subject), data: fmt.Sprintf(format, args...)})
	return len(m.reports) - 1
}

// anyDay returns a day on which a feed might report what is effective today.
func (m *market) anyDay() calendar.Day {
	return m.today + oneOf(m, -inTime, -inTime, -inTime, -inTime-m.days(20), m.days(12)-6)
}

// announce is send for a corporate action.
func (m *market) announce(on calendar.Day, kind string, s *stock, format string, args ...any) int {
	id := m.send(on, kind, s.id, format, args...)
	if on <= m.today-inTime {
		m.reports[id].sooner = m.days(50)
	} else if kind == "shares.split" || kind == "scrip.issued" || kind == "rights.issued" {
		m.unsettle(on)
	}
	return id
}

func (m *market) unsettle(reported calendar.Day) {
	for day := m.today; day < reported+inTime; day++ {
		m.unsettled[day] = true
	}
}

// retract takes an event back, before or after its day, and returns when.
func (m *market) retract(id int) calendar.Day {
	on := m.reports[id].on + 1 + m.days(30)
	m.reports = append(m.reports, report{on: on, kind: "event.retracted", data: fmt.Sprintf(`"source":"m","id":"%d"`, id)})
	return on
}

// part returns a whole number of shares, up to a percentage of a stock's.
func (m *market) part(s *stock, percent int64) int64 {
	return 1 + m.Int64N(1+s.issued.Round(0).IntPart()*percent/100)
}

func (s *stock) scale(issued, held int64) {
	factor := exact.Int(issued).Div(exact.Int(held))
	s.issued, s.treasury = s.issued.Mul(factor), s.treasury.Mul(factor)
	s.price = s.price.Mul(decimal.NewFromInt(held)).DivRound(decimal.NewFromInt(issued), 30)
}

func (m *market) act(s *stock) {
	oneOf(m, m.split, m.split, m.scrip, m.rights, m.offer, m.offer, m.buyBack, m.takeOver, m.spinOff, m.restate, m.restate, m.decide, m.invent)(s)
}

func (m *market) split(s *stock) {
	on, terms := m.anyDay(), oneOf(m, [2]int64{2, 1}, [2]int64{5, 3}, [2]int64{1, 3})
	if m.IntN(3) == 0 {
		on = m.retract(m.announce(on, "shares.split", s, `"new":7,"old":1`))
		m.unsettle(on)
	}
	m.announce(on, "shares.split", s, `"new":%d,"old":%d`, terms[0], terms[1])
	s.scale(terms[0], terms[1])
	if m.IntN(4) == 0 {
		m.offer(s)
	}
}

func (m *market) scrip(s *stock) {
	m.announce(m.anyDay(), "scrip.issued", s, `"new":1,"old":4`)
	s.scale(5, 4)
}

// rights are priced in pounds, at half the market's price or, to lapse, at just that price.
func (m *market) rights(s *stock) {
	lapse := m.IntN(3) == 0
	pounds := s.price.Mul(decimal.RequireFromString("0.4"))
	if lapse {
		pounds = pounds.Add(pounds)
	} else {
		s.scale(2, 1)
		s.price = s.price.Mul(decimal.RequireFromString("1.5"))
	}
	m.announce(m.anyDay(), "rights.issued", s, `"new":1,"old":1,"price":"%s","currency":"GBP"`, pounds)
}

func (m *market) offer(s *stock) {
	shares := oneOf(m, 0, m.part(s, 1), m.part(s, 10))
	m.announce(m.anyDay(), "shares.offered", s, `"shares":%d,"sellers":[{"holder":"state","shares":%d}],"allotment":%t`, shares, m.part(s, 4), m.IntN(3) == 0)
	s.issued = s.issued.Add(exact.Int(shares))
}

func (m *market) buyBack(s *stock) {
	shares := m.part(s, 3)
	if m.IntN(2) == 0 {
		m.announce(m.anyDay(), "shares.repurchased", s, `"shares":%d`, shares)
		s.issued = s.issued.Sub(exact.Int(shares))
	} else {
		m.announce(m.anyDay(), "shares.repurchased", s, `"shares":%d,"treasury":"own"`, shares)
		s.treasury = s.treasury.Add(exact.Int(shares))
	}
}

func (m *market) takeOver(s *stock) {
	if acquirer := m.idle(); acquirer != nil && s != m.stocks[0] {
		m.announce(m.anyDay(), "takeover.completed", s, `"acquirer":%q,"new":2,"old":3`, acquirer.id)
		acquirer.issued = acquirer.issued.Add(s.issued.Sub(s.treasury).Mul(exact.Int(2)).Div(exact.Int(3)))
		s.ended, acquirer.busy = true, m.today
	}
}

// spinOff distributes all of a child's shares, or half of them.
func (m *market) spinOff(s *stock) {
	shares := s.issued.Round(0).IntPart() / 2 * oneOf[int64](m, 1, 2)
	child := m.list(m.today-inTime-m.days(30), s.price.Shift(-1), shares, false)
	m.announce(m.anyDay(), "spinoff.distributed", s, `"child":%q,"new":1,"old":2,"price":"%s","currency":"USD"`, child.id, child.price)
	s.price = s.price.Mul(decimal.RequireFromString("0.95"))
}

// restate reports a new total or a new stake.
func (m *market) restate(s *stock) {
	if m.IntN(2) == 0 {
		m.send(m.anyDay(), "holding.changed", s.id, `"holder":"state","category":"government","shares":%d`, m.part(s, 50))
		return
	}
	total := s.issued.Round(0).IntPart() + m.part(s, 4)
	m.send(m.anyDay(), "shares.changed", s.id, `"shares":%d`, total)
	s.issued = exact.Int(total)
}

func (m *market) decide(s *stock) {
	m.send(m.today, "decision.made", s.id, `"methodology":%q,"action":"review","reason":"discretion"`, oneOf(m, projections.Methodologies()...))
}

// invent reports what never happened, and retracts it.
func (m *market) invent(s *stock) {
	switch on := m.anyDay(); m.IntN(4) {
	case 0:
		m.unsettle(m.retract(m.announce(on, "scrip.issued", s, `"new":1,"old":1`)))
	case 1:
		m.retract(m.announce(on, "shares.offered", s, `"shares":%d`, m.part(s, 20)))
	case 2:
		m.retract(m.announce(on, "shares.repurchased", s, `"shares":%d`, m.part(s, 5)))
	default:
		m.retract(m.send(on, "shares.changed", s.id, `"shares":%d`, m.part(s, 100)+s.issued.Round(0).IntPart()))
	}
}

// feed writes the events, with the actions as early as they can be or not.
func (m *market) feed(early bool) string {
	var text strings.Builder
	for id, r := range m.reports {
		if early {
			r.on -= r.sooner
		}
		if r.subject != "" {
			r.subject, r.data = fmt.Sprintf(`"subject":%q,`, r.subject), fmt.Sprintf(`"effective":"%s",%s`, r.effective, r.data)
		}
		fmt.Fprintf(&text, `{"source":"m","id":"%d","time":"%sT12:00:00Z","type":%q,%s"data":{%s}}`+"\n", id, r.on, r.kind, r.subject, r.data)
	}
	fmt.Fprintf(&text, `{"source":"m","id":"end","time":"%sT12:00:00Z","type":"clock.advanced"}`+"\n", m.last())
	return text.String()
}
