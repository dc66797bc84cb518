package ftse_test

import (
	"fmt"
	"runtime"
	"testing"
	"time"

	"github.com/shopspring/decimal"

	"github.com/floatbook/floatbook/calendar"
	"github.com/floatbook/floatbook/events"
	"github.com/floatbook/floatbook/projections"
)

// A market is one complete region, fed straight to the fold. One security in five is a candidate.
type market struct {
	book       *projections.Book
	securities []string
	seq        events.Seq
}

func newMarket(b *testing.B, size int, opens calendar.Day) *market {
	b.Helper()
	settings, err := projections.NewSettings(nil)
	if err != nil {
		b.Fatal(err)
	}
	m := &market{book: projections.New()}
	m.book.Apply(&events.Record{Kind: events.RecordConfigured, Settings: settings})
	m.send(opens, string(events.NorthAmerica), &events.RegionCompleted{})
	for i := range size {
		m.securities = append(m.securities, fmt.Sprintf("S%05d", i))
		m.send(opens, m.securities[i], &events.SecurityRegistered{Member: new(i%5 != 0), Listing: events.Listing{
			Methodologies: []events.Methodology{"ftse-geis"}, Calendar: "XNYS", Country: "US",
			Shares: events.Shares(1e11 / (i + 10)), FOL: &events.Ratio{Decimal: decimal.New(49, -2)}, ForeignHeld: &events.Ratio{Decimal: decimal.New(2, -1)},
			Holdings: []events.Holding{{Holder: "founder", Category: events.Founder, Shares: events.Shares(3e10 / (i + 10))}},
		}})
	}
	return m
}

func evening(day calendar.Day) time.Time { return day.UTC().Add(21 * time.Hour) }

func (m *market) send(day calendar.Day, subject string, data events.Data) {
	m.seq++
	at := evening(day)
	m.book.Apply(&events.Record{Kind: events.RecordAccepted, Seq: m.seq, Recorded: at, Event: &events.Event{Subject: subject, Time: at, Data: data}})
}

func (m *market) runTo(day calendar.Day) projections.Effect {
	return m.book.Apply(&events.Record{Kind: events.RecordTick, Recorded: evening(day)})
}

func closeOf(day calendar.Day) *events.PriceClosed {
	return &events.PriceClosed{Price: events.Amount{Decimal: decimal.New(5000+int64(day%97), -2)}, Currency: "USD", Volume: new(events.Shares(5e6 + day*7919%1000))}
}

// BenchmarkRegionalReview times the midnight at which a semi-annual review screens and ranks a whole region.
func BenchmarkRegionalReview(b *testing.B) {
	lockDown := calendar.MustDay("2024-09-06")
	for _, c := range []struct {
		size         int
		closes, from string
	}{{5_000, "one", "2024-06-28"}, {50_000, "one", "2024-06-28"}, {50_000, "daily", "2023-06-29"}} {
		b.Run(fmt.Sprintf("securities=%d/closes=%s", c.size, c.closes), func(b *testing.B) {
			for range b.N {
				b.StopTimer()
				from, to := calendar.MustDay(c.from), lockDown
				if c.closes == "one" {
					to = from
				}
				m := newMarket(b, c.size, calendar.MustDay("2024-06-28"))
				for day := from; day <= to; day++ {
					m.closeAll(day)
				}
				m.runTo(lockDown)
				runtime.GC()
				b.StartTimer()
				if len(m.runTo(lockDown+1).Notices) < c.size/10 {
					b.Fatal("the review added too few of the candidates")
				}
			}
		})
	}
}

// closeAll sends every security's close of a weekday. One from before the log's clock comes late.
func (m *market) closeAll(day calendar.Day) {
	for data, i := closeOf(day), 0; day.IsWeekday() && i < len(m.securities); i++ {
		m.send(day, m.securities[i], data)
	}
}

// BenchmarkDailyEvent shows that a complete region does not make a daily figure dearer.
func BenchmarkDailyEvent(b *testing.B) {
	day := calendar.MustDay("2024-06-28")
	for _, data := range []events.Data{closeOf(day), &events.ForeignHoldingReported{Held: &events.Ratio{Decimal: decimal.New(25, -2)}}} {
		b.Run(string(data.Type()), func(b *testing.B) {
			m := newMarket(b, 50_000, day)
			for i := 0; b.Loop(); i++ {
				m.send(day, m.securities[i%len(m.securities)], data)
			}
		})
	}
}
