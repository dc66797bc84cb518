package actions_test

import (
	"flag"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/shopspring/decimal"

	"github.com/floatbook/floatbook/calendar"
	"github.com/floatbook/floatbook/events"
	"github.com/floatbook/floatbook/internal/calc/exact"
	"github.com/floatbook/floatbook/internal/calc/levels"
	"github.com/floatbook/floatbook/internal/testkit/scenario"
	"github.com/floatbook/floatbook/projections"
	"github.com/floatbook/floatbook/replay"
)

var markets = flag.Uint64("markets", 30, "how many random markets to test")

// With -artifacts, a market's feeds are kept as files.
func TestRandomMarkets(t *testing.T) {
	for seed := range *markets {
		t.Run(fmt.Sprint("seed ", seed), func(t *testing.T) {
			m := newMarket(seed)
			log := read(t, "feed.jsonl", m.feed(false))
			h := historyIn(log)
			t.Run("sending an action earlier changes nothing", func(t *testing.T) {
				checkSame(t, h, historyIn(read(t, "early.jsonl", m.feed(true))))
			})
			t.Run("each action that stands counts once", func(t *testing.T) { checkCounts(t, m, h) })
			t.Run("index and replay have the same shares", func(t *testing.T) { checkConstituents(t, m, log) })
			t.Run("only prices move the level", func(t *testing.T) { checkLevels(t, m, log, h) })
		})
	}
}

func read(t *testing.T, name, feed string) replay.Records {
	t.Helper()
	if err := os.WriteFile(filepath.Join(t.ArtifactDir(), name), []byte(feed), 0o600); err != nil {
		t.Fatal(err)
	}
	// A stock here does the same thing again within days, which is otherwise taken for a feed's repeat.
	none := []events.DatedValue{{Value: "0"}}
	settings, err := projections.NewSettings(events.Parameters{"alerts.repeat_days": none, "alerts.recurrence_days": none, "alerts.postponement_days": none})
	if err != nil {
		t.Fatal(err)
	}
	log, problems, err := scenario.ReadFile(strings.NewReader(feed), settings, time.Date(2100, 1, 1, 0, 0, 0, 0, time.UTC))
	if err != nil || len(problems) > 0 {
		t.Fatal(err, problems)
	}
	return log
}

type line struct {
	security    events.SecurityID
	methodology events.Methodology
}

// A history is the weights and index shares that came into force.
type history struct {
	weights, shares map[line]levels.Steps[decimal.Decimal]
	rows            []string
}

func historyIn(log replay.Records) history {
	h := history{weights: map[line]levels.Steps[decimal.Decimal]{}, shares: map[line]levels.Steps[decimal.Decimal]{}}
	keep := func(in map[line]levels.Steps[decimal.Decimal], n events.Notice, value decimal.Decimal) {
		l := line{n.Subject, n.Data.Methodology}
		steps := in[l]
		steps.Set(n.Data.Effective, value)
		in[l], h.rows = steps, append(h.rows, fmt.Sprint(n.Data.Effective, l, n.Type, " ", value))
	}
	book := projections.New()
	for _, r := range log {
		for _, n := range book.Apply(r).Notices {
			switch n.Type {
			case events.WeightEffective:
				keep(h.weights, n, n.Data.Weight)
			case events.SharesEffective:
				keep(h.shares, n, *n.Data.Shares)
			default:
			}
		}
	}
	slices.Sort(h.rows)
	return h
}

func checkSame(t *testing.T, inTime, early history) {
	t.Helper()
	for i, row := range inTime.rows[:min(len(inTime.rows), len(early.rows))] {
		if row != early.rows[i] {
			t.Fatalf("the first difference is %s, and with early actions %s", row, early.rows[i])
		}
	}
	if len(inTime.rows) != len(early.rows) {
		t.Errorf("%d changes, and with early actions %d", len(inTime.rows), len(early.rows))
	}
}

// checkCounts compares the last index shares with the market's own count, which may be net of treasury shares.
func checkCounts(t *testing.T, m *market, h history) {
	t.Helper()
	for _, s := range m.stocks {
		for _, methodology := range projections.Methodologies() {
			got := h.shares[line{s.id, methodology}].On(m.last())
			if all, net := s.issued.Round(0), s.issued.Sub(s.treasury).Round(0); !s.ended && !got.Equal(all) && !got.Equal(net) {
				t.Errorf("%s ends with %s index shares under %s, want %s or %s", s.id, got, methodology, all, net)
			}
		}
	}
}

func checkConstituents(t *testing.T, m *market, log replay.Records) {
	t.Helper()
	day := m.first + m.days(marketDays)
	for m.unsettled[day] {
		day++
	}
	members, err := replay.ConstituentsOn(t.Context(), log, replay.Query{}, replay.IndexPart{}, day)
	if err != nil {
		t.Fatal(err)
	}
	weights, err := replay.WeightsOn(t.Context(), log, replay.Query{}, day)
	if err != nil {
		t.Fatal(err)
	}
	for _, w := range weights.Rows {
		i := slices.IndexFunc(members.Rows, func(c replay.Constituent) bool { return c.Security == w.Security && c.Methodology == w.Methodology })
		if w.Weight.IsPositive() && (i < 0 || !members.Rows[i].IndexShares.Equal(w.IndexShares)) {
			t.Errorf("on %s replay gives %s %s index shares under %s, and index does not", day, w.Security, w.IndexShares, w.Methodology)
		}
	}
}

// checkLevels works each day's value and return out from the weights and index shares in force.
func checkLevels(t *testing.T, m *market, log replay.Records, h history) {
	t.Helper()
	answer, err := replay.LevelsOf(t.Context(), log, replay.Query{}, replay.IndexPart{}, replay.IndexBase{}, 0, m.first+marketDays-1)
	if err != nil {
		t.Fatal(err)
	}
	before := map[events.Methodology]replay.IndexLevel{}
	for _, l := range answer.Rows {
		previous, chained := before[l.Methodology]
		before[l.Methodology] = l
		start, value := m.valueOn(l.Day, l.Methodology, h)
		switch {
		case l.LeftOut > 0 && chained:
			t.Fatalf("%s, %s: %d constituents are left out", l.Day, l.Methodology, l.LeftOut)
		case !m.unsettled[l.Day] && !value.Round(2).Equal(l.MarketCap):
			t.Fatalf("%s, %s: the index is worth %s, want %s", l.Day, l.Methodology, l.MarketCap, value.Round(2))
		case !chained || previous.Day != weekdayBefore(l.Day) || (m.unsettled[l.Day] && start.Cmp(value) != 0):
			continue
		}
		// Both levels are rounded to eight places.
		if want := exact.Of(previous.Price).Mul(value).Div(start).Round(8); want.Sub(l.Price).Abs().GreaterThan(decimal.New(2, -8)) {
			t.Fatalf("%s, %s: the level goes from %s to %s, want %s", l.Day, l.Methodology, previous.Price, l.Price, want)
		}
	}
}

// valueOn returns what an index is worth before and after a day's rises.
func (m *market) valueOn(day calendar.Day, methodology events.Methodology, h history) (start, end exact.Fraction) {
	for _, s := range m.stocks {
		l := line{s.id, methodology}
		value := exact.Of(h.shares[l].On(day).Mul(h.weights[l].On(day)).Mul(s.closes[day]))
		end = end.Add(value)
		if s.rose[day] {
			value = value.Div(exact.Of(rise))
		}
		start = start.Add(value)
	}
	return start, end
}

func weekdayBefore(day calendar.Day) calendar.Day {
	for day--; !day.IsWeekday(); {
		day--
	}
	return day
}
