package model

import (
	"flag"
	"fmt"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/shopspring/decimal"

	"github.com/floatbook/floatbook/calendar"
	"github.com/floatbook/floatbook/events"
	"github.com/floatbook/floatbook/internal/testkit/scenario"
	"github.com/floatbook/floatbook/projections"
)

var seeds = flag.Uint64("seeds", 60, "how many random histories to compare under each methodology")

var models = map[string]func(security) model{
	"ftse-uk":   func(s security) model { return newFTSE(s, false) },
	"ftse-geis": func(s security) model { return newFTSE(s, true) },
	"topix":     newTopix,
	"moex":      newMoex,
}

func TestTheEngineAgreesWithTheModel(t *testing.T) {
	for methodology := range models {
		t.Run(methodology, func(t *testing.T) {
			for seed := range *seeds {
				t.Run(fmt.Sprint("seed ", seed), func(t *testing.T) {
					m := newMarket(seed)
					if methodology == "ftse-geis" { // its screens of venue and trading days are not modelled
						m.facts = slices.DeleteFunc(m.facts, func(f fact) bool { return f.kind == venue || f.kind == suspended })
					}
					if difference(t, m, methodology) != "" {
						m = shrink(t, m, methodology)
						t.Errorf("%s\n%s", difference(t, m, methodology), m.feed(methodology))
					}
				})
			}
		})
	}
}

// shrink drops every fact that the disagreement does not need.
func shrink(t *testing.T, m market, methodology string) market {
	t.Helper()
	for before := -1; before != len(m.facts); {
		before = len(m.facts)
		for i := before - 1; i >= 0; i-- {
			shorter := m
			shorter.facts = slices.Delete(slices.Clone(m.facts), i, i+1)
			if difference(t, shorter, methodology) != "" {
				m = shorter
			}
		}
	}
	return m
}

// difference describes the first day on which the engine and the model disagree, if there is one.
func difference(t *testing.T, m market, methodology string) string {
	t.Helper()
	days, err := calendar.New(m.calendar, calendar.BuiltIn()[m.calendar])
	if err != nil {
		t.Fatal(err)
	}
	s := security{m, days}
	if strings.HasPrefix(methodology, "ftse") {
		s.days = days.WeekdaysOnly()
	}
	rules, notices := models[methodology](s), noticesOf(t, m.feed(methodology))
	var weight, shares decimal.Decimal
	for today := firstDay; today < lastDay; today++ {
		for _, n := range notices[today] {
			if n.Type == events.WeightEffective {
				weight = n.Data.Weight
			} else {
				shares = *n.Data.Shares
			}
		}
		wantWeight, lots := rules.open(today)
		wantShares := s.lot(today).Mul(decimal.NewFromInt(lots))
		if s.ended(today) {
			wantWeight = decimal.Zero
		}
		// The rules do not say in which order two offerings of one day are rounded, which can move the twelfth place.
		if weight.Sub(wantWeight).Abs().GreaterThan(decimal.New(1, -12)) || weight.IsPositive() && !shares.Equal(wantShares) {
			return fmt.Sprintf("on %s the engine has %s of %s shares, and the model %s of %s", today, weight, shares, wantWeight, wantShares)
		}
		rules.close(today)
	}
	return ""
}

// noticesOf returns, by day, the notices with which the engine puts the security's weights and index shares in force.
func noticesOf(t *testing.T, feed string) map[calendar.Day][]events.Notice {
	t.Helper()
	// Like actions follow each other within days here, which is otherwise taken for a feed's repeat.
	none := []events.DatedValue{{Value: "0"}}
	settings, err := projections.NewSettings(events.Parameters{"alerts.repeat_days": none, "alerts.recurrence_days": none, "alerts.postponement_days": none})
	if err != nil {
		t.Fatal(err)
	}
	log, problems, err := scenario.ReadFile(strings.NewReader(feed), settings, time.Now())
	if err != nil || len(problems) > 0 {
		t.Fatal(err, problems)
	}
	book, notices := projections.New(), map[calendar.Day][]events.Notice{}
	for _, r := range log {
		for _, n := range book.Apply(r).Notices {
			if n.Subject == "S" && (n.Type == events.WeightEffective || n.Type == events.SharesEffective) {
				notices[n.Data.Effective] = append(notices[n.Data.Effective], n)
			}
		}
	}
	return notices
}
