package levels_test

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"testing"
	"time"

	"github.com/shopspring/decimal"

	"github.com/floatbook/floatbook/calendar"
	"github.com/floatbook/floatbook/events"
	"github.com/floatbook/floatbook/internal/query/report"
	"github.com/floatbook/floatbook/internal/testkit/scenario"
	"github.com/floatbook/floatbook/replay"
)

// halveA is announced on Tuesday 2 April, and so is in force from Friday the 5th.
const halveA = `2 decision.made A {"methodology":"ftse-geis","action":"set","free_float":0.5,"reason":"test"}`

func fundOf(size int64) replay.Fund {
	return replay.Fund{AUM: events.Amount{Decimal: decimal.NewFromInt(size)}}
}

func flowsTo(t *testing.T, log replay.Source, q replay.Query, fund replay.Fund, to calendar.Day) *replay.Flows {
	t.Helper()
	answer, err := replay.FlowsTo(t.Context(), log, q, replay.IndexPart{}, fund, to)
	if err != nil {
		t.Fatal(err)
	}
	return answer
}

// traded writes the day of the month, the security, its two index weights, shares, value, days of volume and what is missing.
func traded(f replay.Flow) string {
	_, _, day := f.Effective.Date()
	figures := each([]*decimal.Decimal{f.PreviousIndexWeight, f.IndexWeight, f.Shares, f.Value, f.DaysOfVolume}, report.Optional)
	return fmt.Sprint(day, " ", f.Security, " ", figures, f.Missing)
}

func TestFlows(t *testing.T) {
	// A is worth 1000 and B 3000. A's median volume is 2000, and B has none.
	market := append(closes("B", "USD", 30, 30),
		`1 price.closed A {"price":12,"currency":"USD","volume":1000}`, `2 price.closed A {"price":10,"currency":"USD","volume":3000}`)
	for name, c := range map[string]struct {
		events, want []string
	}{
		"a cut is paid for by the others": {[]string{halveA}, []string{ // 1/4 to 1/7 of 1,400,000
			"5 A [0.25 0.142857142857 -15000 -150000 7.5]", "5 B [0.75 0.857142857143 5000 150000 ]no-volume"}},
		"one day's changes are taken together": {
			[]string{halveA, `2 decision.made B {"methodology":"ftse-geis","action":"set","free_float":0.5,"reason":"test"}`},
			[]string{"5 A [0.25 0.25 0 0 0]", "5 B [0.75 0.75 0 0 ]"}},
		"a later day starts from the one before": {
			[]string{halveA, `2 security.delisted A {"effective":"2024-04-15"}`}, []string{
				"5 A [0.25 0.142857142857 -15000 -150000 7.5]", "5 B [0.75 0.857142857143 5000 150000 ]no-volume",
				"15 A [0.142857142857 0 -20000 -200000 10]", "15 B [0.857142857143 1 6667 200000 ]no-volume"}},
		"a split needs no trade, even if it leaves an odd share": {[]string{`2 shares.split A {"new":1,"old":3,"effective":"2024-04-10"}`}, nil},
		"a dividend needs no trade":                              {[]string{`2 dividend.declared A {"amount":1,"currency":"USD","effective":"2024-04-10"}`}, nil},
		"shares and volume follow an earlier split": {[]string{
			`2 shares.split A {"new":2,"old":1,"effective":"2024-04-10"}`, `2 security.delisted A {"effective":"2024-04-15"}`}, []string{
			"15 A [0.25 0 -70000 -350000 17.5]", "15 B [0.75 1 11667 350000 ]no-volume"}},
		"rights are paid for": {[]string{`2 rights.issued A {"new":2,"old":1,"price":5,"currency":"USD","effective":"2024-04-10"}`}, []string{ // A is worth 2000
			"10 A [0.25 0.4 21000 210000 10.5]", "10 B [0.75 0.6 -7000 -210000 ]no-volume"}},
		"an index factor": {[]string{`2 index_factor.set B {"methodology":"ftse-geis","kind":"transition","factor":0.5,"effective":"2024-04-03"}`}, []string{
			"3 A [0.25 0.4 21000 210000 10.5]", "3 B [0.75 0.6 -7000 -210000 ]no-volume"}},
		"a member with no price or rate has no figures": {
			[]string{halveA, listed("C", `"country":"US"`), listed("D", `"country":"US"`), `2 price.closed D {"price":1,"currency":"EUR"}`}, []string{
				"5 A [0.25 0.142857142857 -15000 -150000 7.5]", "5 B [0.75 0.857142857143 5000 150000 ]no-volume", "5 C [    ]no-price", "5 D [    ]no-rate"}},
	} {
		t.Run(name, func(t *testing.T) {
			answer := flowsTo(t, story(t, slices.Concat(market, c.events)...), replay.Query{}, fundOf(1_400_000), april(30))
			equal(t, each(answer.Rows, traded), c.want...)
		})
	}
}

func TestTurnoverAndForecasts(t *testing.T) {
	// The June review finds that the state holds 80% of B, whose value falls from 3000 to 600, and gives A its whole float back.
	log := story(t, slices.Concat(closes("A", "USD", 10, 10), closes("B", "USD", 30, 30),
		[]string{halveA, `2 holding.changed B {"holder":"state","category":"government","shares":80}`})...)
	answer := flowsTo(t, log, replay.Query{}, fundOf(5600), 0)
	equal(t, each(answer.Turnover, func(t replay.Turnover) string {
		return fmt.Sprint(t.Effective, t.Review, t.Purchases, t.Sales, t.OneWay, t.Changes, t.Others, t.OthersValue, t.Forecast)
	}), "2024-04-05  600 600 0.107142857143 1 1 600 false", "2024-06-24 2024-06 2700 2700 0.482142857143 2 0 0 true") // 1/7 to 5/8
	if got := answer.Rows[0]; !slices.Equal(got.Reasons, []events.RuleCode{"committee-set"}) || got.Forecast {
		t.Errorf("the announced change is %+v", got.Change)
	}
}

func TestTheMedianVolumeIsOfSixtyTradingDays(t *testing.T) {
	// New York trades on 61 days from 2 January to 28 March 2024. With volumes of 1 to 61, the last 60 have a median of 31.5.
	lines, volume := closes("B", "USD", 30), 0
	for day := calendar.MustDay("2024-01-02"); day <= calendar.MustDay("2024-03-28"); day++ {
		if day.IsWeekday() && day.String() != "2024-01-15" && day.String() != "2024-02-19" {
			volume++
			lines = append(lines, fmt.Sprintf(`1 price.closed A {"price":10,"currency":"USD","volume":%d,"effective":"%s"}`, volume, day))
		}
	}
	answer := flowsTo(t, story(t, append(lines, halveA)...), replay.Query{}, fundOf(5880), april(30))
	equal(t, each(answer.Rows[:1], traded), "5 A [0.25 0.142857142857 -63 -630 2]")
}

// Flows keep running totals, and constituents value each day afresh. Both must find the same index weights.
func TestFlowsBalanceAndAgreeWithTheForecastConstituents(t *testing.T) {
	compared := 0
	for seed := range uint64(8) {
		m := &stillMarket{Rand: rand.New(rand.NewPCG(seed, 1))}
		m.run()
		log := scenario.Accept(t, m.feed.String())
		q := replay.Query{View: replay.View{KnownAt: april(int(1 + 3*seed)).UTC().Add(13 * time.Hour)}}
		fund := fundOf(1_234_567)
		all := flowsTo(t, log, q, fund, april(90))
		fund.ChangesOnly = true
		changes := flowsTo(t, log, q, fund, april(90))
		equal(t, each(changes.Rows, traded), each(slices.DeleteFunc(slices.Clone(all.Rows), func(f replay.Flow) bool { return len(f.Reasons) == 0 }), traded)...)
		for _, total := range all.Turnover {
			q.Methodologies = []events.Methodology{total.Methodology}
			rows := slices.DeleteFunc(slices.Clone(all.Rows), func(f replay.Flow) bool {
				return f.Effective != total.Effective || f.Methodology != total.Methodology || f.Value == nil
			})
			checkBalance(t, rows, total)
			if total.LeftOut == 0 {
				compared++
				checkIndexWeights(t, rows, constituentsOn(t, log, q, replay.IndexPart{}, total.Effective).Rows)
			}
		}
	}
	if compared < 40 {
		t.Errorf("only %d days were compared", compared)
	}
}

func checkBalance(t *testing.T, rows []replay.Flow, total replay.Turnover) {
	t.Helper()
	var bought, sold decimal.Decimal
	for _, f := range rows {
		bought, sold = bought.Add(decimal.Max(*f.Value, decimal.Zero)), sold.Sub(decimal.Min(*f.Value, decimal.Zero))
	}
	if !bought.Equal(sold) || !bought.Equal(total.Purchases) || !sold.Equal(total.Sales) {
		t.Errorf("the rows buy %s and sell %s, and the turnover is %+v", bought, sold, total)
	}
}

func checkIndexWeights(t *testing.T, rows []replay.Flow, members []replay.Constituent) {
	t.Helper()
	weights := map[events.SecurityID]decimal.Decimal{}
	for _, c := range members {
		weights[c.Security] = *c.IndexWeight
	}
	for _, f := range rows {
		if !f.IndexWeight.Equal(weights[f.Security]) {
			t.Errorf("%s under %s, but it weighs %s as a constituent", traded(f), f.Methodology, weights[f.Security])
		}
	}
}
