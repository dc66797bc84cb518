package levels_test

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/shopspring/decimal"

	"github.com/floatbook/floatbook/calendar"
	"github.com/floatbook/floatbook/events"
	"github.com/floatbook/floatbook/internal/calc/levels"
	"github.com/floatbook/floatbook/replay"
)

// listed registers one more member with 100 shares on 1 April.
func listed(security, fields string) string {
	return fmt.Sprintf(`1 security.registered %s {"methodologies":["ftse-geis"],"calendar":"XNYS","shares":100,"holdings":[],%s}`, security, fields)
}

func capAt(ratio string) replay.IndexPart {
	return replay.IndexPart{Cap: events.Ratio{Decimal: decimal.RequireFromString(ratio)}}
}

func constituentsOn(t *testing.T, log replay.Source, q replay.Query, part replay.IndexPart, day calendar.Day) *replay.Constituents {
	t.Helper()
	answer, err := replay.ConstituentsOn(t.Context(), log, q, part, day)
	if err != nil {
		t.Fatal(err)
	}
	return answer
}

func weighed(c replay.Constituent) string { return fmt.Sprint(c.Security, " ", c.IndexWeight) }

func wanted(g replay.IndexGap) string { return string(g.Want) + " " + g.Subject }

func TestCurrencies(t *testing.T) {
	// A and B are each worth USD 1000. On the 3rd A gains a tenth, the euro a quarter, and B pays EUR 100.
	log := story(t, slices.Concat(closes("A", "USD", 10, 10, 11), closes("B", "EUR", 5, 5, 5), []string{
		`1 fx.fixed EUR {"usd":2}`, `2 fx.fixed EUR {"usd":2}`, `3 fx.fixed EUR {"usd":2.5}`,
		`1 dividend.declared B {"amount":1,"currency":"EUR","withholding":0.5,"effective":"2024-04-03"}`,
	})...)
	for currency, want := range map[levels.Currency]string{
		"":      "2024-04-03,1175,1300,1237.5 2350 USD", // (1100 + 1250 + 250) / 2000
		"eur":   "2024-04-03,940,1040,990 940 EUR",      // (440 + 500 + 100) / 1000
		"local": "2024-04-03,1050,1150,1100 2350 USD",   // (1100 + 1000 + 200) / 2000, at the rate of the 2nd
	} {
		answer := levelsOf(t, log, replay.Query{}, replay.IndexPart{Currency: currency})
		last := answer.Rows[2]
		equal(t, []string{fmt.Sprint(rowOf(last), " ", last.MarketCap, " ", last.Currency)}, want)
		equal(t, each(answer.Gaps, wanted))
	}
	equal(t, each(levelsOf(t, log, replay.Query{}, replay.IndexPart{Currency: "JPY"}).Gaps, wanted), "no-rate JPY")
}

func TestAnIndexInItsMembersCurrencyNeedsNoRate(t *testing.T) {
	log := story(t, slices.Concat(closes("A", "GBX", 1000, 1100), closes("B", "GBP", 10, 10))...)
	for _, currency := range []levels.Currency{"GBP", "local"} {
		answer := levelsOf(t, log, replay.Query{}, replay.IndexPart{Currency: currency})
		equal(t, each(answer.Rows, func(l replay.IndexLevel) string { return fmt.Sprint(l.Price, l.MarketCap, " ", l.Currency) }), "1000 2000 GBP", "1050 2100 GBP")
		equal(t, each(answer.Gaps, wanted))
	}
}

func TestNamedSeries(t *testing.T) {
	// Brazil is an advanced emerging market, and India a secondary one.
	log := story(t, listed("L", `"country":"US","segment":"large"`), listed("M", `"country":"BR","segment":"mid"`), listed("N", `"country":"IN","segment":"mid"`),
		listed("S", `"country":"US","segment":"small"`), listed("T", `"country":"US","segment":"micro"`))
	for series, want := range map[levels.Series]string{
		"all-cap": "LMNS", "all-world": "LMN", "world": "LM", "small-cap": "S", "micro-cap": "T", "small-micro": "ST", "total-cap": "ABLMNST",
		"FTSE All-World Index Series": "LMN", "FTSE Global Small/Micro": "ST",
	} {
		rows := constituentsOn(t, log, replay.Query{}, replay.IndexPart{Series: series}, 0).Rows
		if got := strings.Join(each(rows, func(c replay.Constituent) string { return string(c.Security) }), ""); got != want {
			t.Errorf("%s has %s, want %s", series, got, want)
		}
	}
}

func TestIndustries(t *testing.T) {
	log := story(t, slices.Concat(closes("A", "USD", 10, 11, 11), closes("B", "USD", 11, 11, 22), closes("C", "USD", 10, 10, 10), []string{
		listed("C", `"country":"US"`),
		`1 security.changed A {"classification":"30101010"}`, `1 security.changed B {"classification":"10101015"}`,
		`3 security.changed B {"classification":"30201020"}`,
	})...)
	for industry, want := range map[levels.Industry][]string{
		"30": {"1000", "1100", "1650"}, "Financials": {"1000", "1100", "1650"}, // B joins on the 3rd: 3300 / 2200
		"3010": {"1000", "1100", "1100"}, "301010": {"1000", "1100", "1100"}, "30101010": {"1000", "1100", "1100"},
		"technology": {"1000", "1000"},
	} {
		answer := levelsOf(t, log, replay.Query{}, replay.IndexPart{Industries: []levels.Industry{industry}})
		equal(t, each(answer.Rows, func(l replay.IndexLevel) string { return l.Price.String() }), want...)
		equal(t, each(answer.Gaps, wanted), "unclassified C")
	}
}

func TestAPartThatNoIndexCanHaveIsRefused(t *testing.T) {
	for want, part := range map[string]replay.IndexPart{
		`did you mean "all-world"`:  {Series: "all-wrld"},
		`did you mean "financials"`: {Industries: []levels.Industry{"financial"}},
		"2, 4, 6 or 8 digits":       {Industries: []levels.Industry{"301"}},
		"ISO 4217":                  {Currency: "euro"},
		"cap is 0":                  capAt("0"),
	} {
		if err := part.Check(); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%+v: got %v, want %s", part, err, want)
		}
	}
}

func TestIndexFactorsMoveTheDivisorAndNoWeight(t *testing.T) {
	log := story(t, slices.Concat(closes("A", "USD", 10, 16, 16, 32), closes("B", "USD", 10, 10, 10, 10), []string{
		`1 index_factor.set A {"methodology":"ftse-geis","kind":"capping","factor":0.5}`,
		`1 index_factor.set B {"methodology":"topix","kind":"capping","factor":0.1}`,
		`1 index_factor.set A {"methodology":"ftse-geis","kind":"transition","factor":0.25,"effective":"2024-04-03"}`,
	})...)
	equal(t, each(levelsOf(t, log, replay.Query{}, replay.IndexPart{}).Rows, func(l replay.IndexLevel) string { return fmt.Sprint(l.Price, l.MarketCap) }),
		"1000 1500", "1200 1800", "1200 1200", "1400 1400")
	a := constituentsOn(t, log, replay.Query{}, replay.IndexPart{}, april(4)).Rows[1]
	equal(t, []string{fmt.Sprint(a.Security, " ", a.Weight, a.CappingFactor, a.TransitionFactor, a.MarketCap)}, "A 1 0.5 0.25 400")
}

func TestACapHoldsAtEachReviewAndWeightsDriftBetween(t *testing.T) {
	log := story(t, slices.Concat([]string{listed("C", `"country":"US"`), `1 index_factor.set C {"methodology":"ftse-geis","kind":"capping","factor":0.5}`},
		closes("A", "USD", 60, 60), closes("B", "USD", 30, 30), closes("C", "USD", 10, 60))...)
	on := func(day string) []string {
		return slices.Sorted(slices.Values(each(constituentsOn(t, log, replay.Query{}, capAt("0.4"), calendar.MustDay(day)).Rows, weighed)))
	}
	// What A loses would lift B to 45%, so B is capped too. The provider's factor for C plays no part.
	equal(t, on("2024-04-01"), "A 0.4", "B 0.4", "C 0.2")
	equal(t, on("2024-06-21"), "A 0.2", "B 0.2", "C 0.6")
	equal(t, on("2024-06-24"), "A 0.4", "B 0.2", "C 0.4")
	equal(t, each(levelsOf(t, log, replay.Query{}, capAt("0.4")).Rows, rowOf), "2024-04-01,1000,1000,1000", "2024-04-02,2000,2000,2000")
}

func TestACapHoldsForACompanysLinesTogether(t *testing.T) {
	log := story(t, slices.Concat([]string{listed("C", `"country":"US","company":"c"`), listed("D", `"country":"US","company":"c"`)},
		closes("A", "USD", 10), closes("B", "USD", 10), closes("C", "USD", 60), closes("D", "USD", 20))...)
	equal(t, slices.Sorted(slices.Values(each(constituentsOn(t, log, replay.Query{}, capAt("0.4"), 0).Rows, weighed))), "A 0.3", "B 0.3", "C 0.3", "D 0.1")
}

func TestACapThatTooFewCompaniesCannotMeetIsSaid(t *testing.T) {
	answer := constituentsOn(t, story(t, slices.Concat(closes("A", "USD", 30), closes("B", "USD", 10))...), replay.Query{}, capAt("0.1"), 0)
	equal(t, slices.Sorted(slices.Values(each(answer.Rows, weighed))), "A 0.5", "B 0.5")
	equal(t, each(answer.Gaps, wanted), "cap-too-low 10%")
}
