package levels_test

import (
	"fmt"
	"math/big"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/floatbook/floatbook/calendar"
	"github.com/floatbook/floatbook/events"
	"github.com/floatbook/floatbook/internal/testkit/scenario"
	"github.com/floatbook/floatbook/projections"
	"github.com/floatbook/floatbook/replay"
)

// A stillMarket has corporate actions and changes of weight, and prices that move by nothing else.
// It works out each ex-price for itself, from what a holder of the old shares owns afterwards.
type stillMarket struct {
	*rand.Rand
	feed   strings.Builder
	count  int
	today  calendar.Day
	stocks []*stock
	// dividends says whether any may be paid, and paid whether one was.
	dividends, paid bool
}

type stock struct {
	id, currency string
	price        *big.Rat
	silent       bool // it is suspended or has ended, so it has no closes
	busy         bool // it has had an action today
	// had says which kinds of capital change or payment it has had. A second could be taken for another report of the first.
	had [5]bool
}

var stillRates = map[string]*big.Rat{"USD": rat(1, 1), "GBP": rat(5, 4), "GBX": rat(5, 400), "JPY": rat(1, 160)}

func rat(a, b int) *big.Rat                    { return big.NewRat(int64(a), int64(b)) }
func times(a, b *big.Rat) *big.Rat             { return new(big.Rat).Mul(a, b) }
func over(a, b *big.Rat) *big.Rat              { return new(big.Rat).Quo(a, b) }
func oneOf[T any](m *stillMarket, from ...T) T { return from[m.IntN(len(from))] }

// digits writes a number whose denominator has only twos and fives, as every ratio of this market leaves it.
func digits(r *big.Rat) string {
	places, _ := r.FloatPrec()
	return r.FloatString(places)
}

// send publishes an event on a day, effective today.
func (m *stillMarket) send(on calendar.Day, kind, subject, format string, args ...any) {
	m.count++
	data := strings.TrimSuffix(fmt.Sprintf(`"effective":"%s",`, m.today)+fmt.Sprintf(format, args...), ",")
	fmt.Fprintf(&m.feed, `{"source":"s","id":"%d","time":"%sT12:00:00Z","type":%q,"subject":%q,"data":{%s}}`+"\n", m.count, on, kind, subject, data)
}

func (m *stillMarket) list(price *big.Rat, currency string, member bool) *stock {
	s := &stock{id: fmt.Sprint("S", len(m.stocks)), currency: currency, price: price, busy: true}
	m.stocks = append(m.stocks, s)
	m.send(m.today-10, "security.registered", s.id,
		`"methodologies":["ftse-uk","ftse-geis","topix","moex","nifty"],"calendar":%q,"country":"US","shares":%d,"member":%t,"fiscal_year_end":%d,`+
			`"holdings":[{"holder":"state","category":"government","shares":%d}]`,
		oneOf(m, "XLON", "XNYS", "XTKS", "XMOS"), 1e9+m.IntN(1e9), member, 1+m.IntN(12), m.IntN(5e8))
	return s
}

// cash returns a part of a stock's price, and its fields in any currency.
func (m *stillMarket) cash(s *stock, field string, part *big.Rat) (amount *big.Rat, fields string) {
	amount, currency := times(s.price, part), oneOf(m, "USD", "GBP", s.currency)
	return amount, fmt.Sprintf(`%q:%q,"currency":%q`, field, digits(over(times(amount, stillRates[s.currency]), stillRates[currency])), currency)
}

// act gives a stock one action, which is reported early, on the day or late.
func (m *stillMarket) act(s *stock) {
	on, other := m.today+oneOf[calendar.Day](m, -9, -9, -1, 0, 3), oneOf(m, m.stocks...)
	terms := oneOf(m, [2]int{1, 1}, [2]int{1, 4}, [2]int{3, 1}, [2]int{3, 2})
	issued, held := rat(terms[0], 1), rat(terms[1], 1)
	after, ratio := new(big.Rat).Add(issued, held), fmt.Sprintf(`"new":%d,"old":%d`, terms[0], terms[1])
	kind := m.IntN(14)
	if alike := max(kind, 1); alike < len(s.had) { // a scrip issue is like a split
		if s.had[alike] {
			return
		}
		s.had[alike] = true
	}
	s.busy = true
	switch kind {
	case 0:
		n, old := oneOf(m, 1, 2, 5), oneOf(m, 1, 3, 7)
		for range 1 + m.IntN(2) {
			m.send(on, "shares.split", s.id, `"new":%d,"old":%d`, n, old)
		}
		s.price = times(s.price, rat(old, n))
	case 1:
		m.send(on, "scrip.issued", s.id, "%s", ratio)
		s.price = over(times(s.price, held), after)
	case 2:
		cost, fields := m.cash(s, "price", rat(1, 2))
		m.send(on, "rights.issued", s.id, "%s,%s", ratio, fields)
		s.price = over(new(big.Rat).Add(times(s.price, held), times(cost, issued)), after)
	case 3:
		amount, fields := m.cash(s, "amount", rat(1, 5))
		m.send(on, "capital.repaid", s.id, "%s", fields)
		s.price = new(big.Rat).Sub(s.price, amount)
	case 4:
		if m.dividends {
			amount, fields := m.cash(s, "amount", rat(1, 10))
			m.send(on, "dividend.declared", s.id, `%s,"withholding":0`, fields)
			s.price, m.paid = new(big.Rat).Sub(s.price, amount), true
		}
	case 5:
		child := m.list(times(s.price, rat(1, 10)), s.currency, false)
		stated := oneOf(m, "", fmt.Sprintf(`"price":%q,"currency":%q`, digits(child.price), s.currency))
		m.send(on, "spinoff.distributed", s.id, `"child":%q,%s,%s`, child.id, ratio, stated)
		s.price = new(big.Rat).Sub(s.price, over(times(child.price, issued), held))
	case 6:
		if other != s && s != m.stocks[0] {
			kind := oneOf(m, [2]string{"takeover.completed", "acquirer"}, [2]string{"shares.converted", "into"})
			m.send(on, kind[0], s.id, "%q:%q,%s", kind[1], other.id, ratio)
			s.silent = true
		}
	case 7:
		if s != m.stocks[0] {
			m.send(on, oneOf(m, "trading.suspended", "security.delisted"), s.id, "")
			s.silent = true
		}
	case 8:
		m.send(on, "shares.offered", s.id, `"shares":%d,"sellers":[{"holder":"state","shares":%d}]`, 1+m.IntN(3e8), m.IntN(1e8))
	case 9:
		m.send(on, "shares.repurchased", s.id, `"shares":%d,%s`, 1+m.IntN(1e7), oneOf(m, "", `"treasury":"own"`))
	case 10:
		m.send(on, "shares.changed", s.id, `"shares":%d`, 1e9+m.IntN(1e9))
	case 11:
		m.send(on, "fol.changed", s.id, `"limit":"%d%%"`, 20+m.IntN(80))
	case 12:
		m.send(on, "holding.changed", s.id, `"holder":"state","category":"government","shares":%d`, m.IntN(5e8))
	default:
		m.send(on, "decision.made", s.id, `"methodology":%q,"action":"review","reason":"discretion"`, oneOf(m, projections.Methodologies()...))
	}
}

// run plays four months, with two reviews of most methodologies in them.
func (m *stillMarket) run() {
	m.today = calendar.MustDay("2024-03-01")
	for i := range 6 {
		m.list(rat(1+m.IntN(500), 1), oneOf(m, "USD", "GBX", "JPY"), i < 5)
	}
	for _, currency := range []string{"GBP", "JPY"} {
		m.send(m.today, "fx.fixed", currency, `"usd":%q`, digits(stillRates[currency]))
	}
	for last := m.today + 118; m.today <= last; m.today++ {
		if s := oneOf(m, m.stocks...); m.today.IsWeekday() && !s.busy && len(digits(s.price)) < 25 {
			m.act(s)
		}
		for _, s := range m.stocks {
			// Now and then a close is missing.
			if !s.silent && m.today.IsWeekday() && (s.busy || m.IntN(8) > 0) {
				m.send(m.today, "price.closed", s.id, `"price":%q,"currency":%q`, digits(s.price), s.currency)
			}
			s.busy = false
		}
	}
}

func TestNothingMovesTheLevelWhileTheMarketStandsStill(t *testing.T) {
	for seed := range uint64(40) {
		t.Run(fmt.Sprint("seed ", seed), func(t *testing.T) {
			m := &stillMarket{Rand: rand.New(rand.NewPCG(seed, 0)), dividends: seed%2 == 0}
			m.run()
			log := scenario.Accept(t, m.feed.String())
			checkStill(t, levelsOf(t, log, replay.Query{}, replay.IndexPart{}).Rows, m.paid)
		})
	}
}

// checkStill lets the price level fall if a dividend was paid, as it must. Nothing else may move.
func checkStill(t *testing.T, rows []replay.IndexLevel, paid bool) {
	t.Helper()
	divisors := map[events.Methodology]map[string]bool{}
	for _, l := range rows {
		if l.LeftOut > 0 {
			t.Errorf("%s, %s: %d constituents are left out, so their actions go untested", l.Day, l.Methodology, l.LeftOut)
		}
		if l.TotalReturn.String() != "1000" || l.NetReturn.String() != "1000" || (!paid && l.Price.String() != "1000") {
			t.Fatalf("%s moved: %s", l.Methodology, rowOf(l))
		}
		if divisors[l.Methodology] == nil {
			divisors[l.Methodology] = map[string]bool{}
		}
		divisors[l.Methodology][l.Divisor.String()] = true
	}
	for _, methodology := range projections.Methodologies() {
		if n := len(divisors[methodology]); n < 5 {
			t.Errorf("%s had only %d divisors, so the market proves little", methodology, n)
		}
	}
}
