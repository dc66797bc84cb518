package levels_test

import (
	"errors"
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/shopspring/decimal"

	"github.com/floatbook/floatbook/calendar"
	"github.com/floatbook/floatbook/events"
	"github.com/floatbook/floatbook/internal/query/report"
	"github.com/floatbook/floatbook/internal/testkit/scenario"
	"github.com/floatbook/floatbook/replay"
)

func april(day int) calendar.Day { return calendar.MustDay("2024-04-01") + calendar.Day(day-1) }

func rowOf(l replay.IndexLevel) string {
	return fmt.Sprintf("%s,%s,%s,%s", l.Day, l.Price, report.Optional(l.TotalReturn), report.Optional(l.NetReturn))
}

func levelsOf(t testing.TB, log replay.Records, q replay.Query, part replay.IndexPart) *replay.IndexLevels {
	t.Helper()
	answer, err := replay.LevelsOf(t.Context(), log, q, part, replay.IndexBase{}, 0, 0)
	if err != nil {
		t.Fatal(err)
	}
	return answer
}

func each[T any](items []T, write func(T) string) []string {
	texts := make([]string, len(items))
	for i, item := range items {
		texts[i] = write(item)
	}
	return texts
}

func equal(t *testing.T, got []string, want ...string) {
	t.Helper()
	if !slices.Equal(got, want) {
		t.Errorf("got  %q\nwant %q", got, want)
	}
}

// NAME.levels.csv is the levels that a scenario must give, with nothing missing.
func TestLevels(t *testing.T) {
	for _, s := range scenario.All(t) {
		if strings.HasPrefix(s.Name(), "index-") {
			t.Run(s.Name(), func(t *testing.T) {
				answer := levelsOf(t, s.Log(t), replay.Query{}, replay.IndexPart{})
				scenario.Scenario{Path: s.Path + ".levels"}.Check(t, each(answer.Rows, rowOf))
				equal(t, each(answer.Gaps, replay.IndexGap.String))
			})
		}
	}
}

func TestTheDivisorMovesOnlyWithCapital(t *testing.T) {
	answer := levelsOf(t, scenario.Named("index-secondary-offer").Log(t), replay.Query{}, replay.IndexPart{})
	equal(t, each(answer.Rows, func(l replay.IndexLevel) string { return l.Divisor.String() }), "10000000", "10000000", "10000000", "12500000", "12500000")
}

func TestFromChoosesRowsAndTheBaseMovesTheLevels(t *testing.T) {
	log := scenario.Named("index-levels").Log(t)
	for want, base := range map[string]replay.IndexBase{
		"2024-04-10,1016,1036,1030":  {},
		"2024-04-10,101.6,103.6,103": {BaseLevel: events.Amount{Decimal: decimal.NewFromInt(100)}},
		"2024-04-10,508,518,515":     {BaseDay: april(9), BaseLevel: events.Amount{Decimal: decimal.NewFromInt(518)}},
		"2024-04-10,1000,1000,1000":  {BaseDay: april(10)},
	} {
		answer, err := replay.LevelsOf(t.Context(), log, replay.Query{}, replay.IndexPart{}, base, april(10), april(10))
		if err != nil {
			t.Fatal(err)
		}
		equal(t, each(answer.Rows, rowOf), want)
	}
}

func TestAPartHasOnlyItsMembers(t *testing.T) {
	log := scenario.Named("index-levels").Log(t)
	// On 9 April ACME gains a thirtieth, and BRIT 4% by the pound.
	for _, c := range []struct {
		part replay.IndexPart
		want string
	}{
		{replay.IndexPart{Countries: []events.Country{"gb"}}, "1040"},
		{replay.IndexPart{Regions: []events.Region{events.NorthAmerica}}, "1033.33333333"},
		{replay.IndexPart{Segments: []events.Segment{events.MidCap}}, "1040"},
		{replay.IndexPart{Segments: []events.Segment{events.LargeCap, events.MidCap}, Markets: []events.MarketStatus{events.Developed}}, "1036"},
	} {
		if got := levelsOf(t, log, replay.Query{}, c.part).Rows[1].Price.String(); got != c.want {
			t.Errorf("%+v: got %s, want %s", c.part, got, c.want)
		}
	}
	for _, part := range []replay.IndexPart{{Countries: []events.Country{"JP"}}, {Segments: []events.Segment{"huge"}}} {
		_, err := replay.LevelsOf(t.Context(), log, replay.Query{}, part, replay.IndexBase{}, 0, 0)
		if _, none := errors.AsType[*replay.NoAnswerError](err); !none {
			t.Errorf("%+v: got %v, want no answer", part, err)
		}
	}
}

func TestConstituents(t *testing.T) {
	log := scenario.Named("index-levels").Log(t)
	on := func(day calendar.Day, securities ...events.SecurityID) []string {
		answer, err := replay.ConstituentsOn(t.Context(), log, replay.Query{Securities: securities}, replay.IndexPart{}, day)
		if err != nil {
			t.Fatal(err)
		}
		return each(answer.Rows, func(c replay.Constituent) string {
			return fmt.Sprint(c.Security, " ", c.IndexWeight, c.MarketCap, " ", c.Region, " ", c.Segment, " ", answer.Forecast)
		})
	}
	equal(t, on(april(8)), "ACME 0.6 60000 north-america large false", "BRIT 0.4 40000 developed-europe mid false")
	equal(t, on(april(8), "BRIT"), "BRIT 0.4 40000 developed-europe mid false")
	equal(t, on(april(30), "ACME"), "ACME 0.88188976378 56000 north-america large true") // of 63500
}

// story reads events that are each written as "day type subject data", at noon on a day of April 2024.
// A and B are members from the 1st, with 100 shares each.
func story(t testing.TB, lines ...string) replay.Records {
	t.Helper()
	const listing = ` {"methodologies":["ftse-geis"],"calendar":"XNYS","country":"US","shares":100,"holdings":[]}`
	var text strings.Builder
	for i, line := range append([]string{"1 security.registered A" + listing, "1 security.registered B" + listing}, lines...) {
		f := strings.SplitN(line, " ", 4)
		fmt.Fprintf(&text, `{"source":"s","id":"%d","time":"2024-04-%02sT12:00:00Z","type":%q,"subject":%q,"data":%s}`+"\n", i-1, f[0], f[1], f[2], f[3])
	}
	return scenario.Accept(t, text.String())
}

// closes gives a security's prices from 1 April on. A 0 is a day without one.
func closes(security, currency string, prices ...int) (lines []string) {
	for i, price := range prices {
		if price > 0 {
			lines = append(lines, fmt.Sprintf(`%d price.closed %s {"price":%d,"currency":%q}`, i+1, security, price, currency))
		}
	}
	return lines
}

func TestWhatIsMissingIsSaid(t *testing.T) {
	const dividend = `1 dividend.declared B {"amount":1,"currency":"USD","effective":"2024-04-02"}`
	const untaxed = `1 withholding.changed US {"rate":0}`
	for name, c := range map[string]struct {
		events []string
		// want is the price, total and net level on 3 April, when A has risen from 10 to 11, and that day's counts.
		want string
		gaps []string
	}{
		"no close at all": {nil, "1100,1100,1100 1 0", []string{"no-price B 1-3"}},
		"a first close":   {closes("B", "USD", 0, 0, 50), "1100,1100,1100 1 0", []string{"no-price B 1-2", "no-start B 3-3"}},
		"no close today":  {closes("B", "USD", 10), "1050,1050,1050 0 1", []string{"carried-price B 2-3"}},
		"a suspension":    {append(closes("B", "USD", 10), `3 trading.suspended B {}`), "1050,1050,1050 0 1", []string{"carried-price B 2-2", "suspended B 3-3"}},
		"no rate at all":  {closes("B", "GBX", 10, 10, 10), "1100,1100,1100 1 0", []string{"no-rate GBP 1-3"}},
		"no rate today": {
			append(closes("B", "EUR", 5, 5, 5), `1 fx.fixed EUR {"usd":2}`), "1050,1050,1050 0 1", []string{"carried-rate EUR 2-3"}},
		"no tax": {append(closes("B", "USD", 10, 9, 9), dividend), "1000,1052.63157895, 0 0", []string{"no-withholding-tax US 2-2"}},
		"no rate for a dividend": {
			append(closes("B", "USD", 10, 9, 9), strings.Replace(dividend, "USD", "EUR", 1), untaxed), "1000,, 0 0", []string{"no-dividend-rate EUR 2-2"}},
		"no close on the ex-date": { // the dividend counts once
			append(closes("B", "USD", 10, 0, 9), dividend, untaxed), "1000,1052.63157895,1052.63157895 0 0", []string{"carried-price B 2-2"}},
		"no price for a child": {
			append(closes("B", "USD", 10, 6, 6), `2 spinoff.distributed B {"child":"C","new":1,"old":1}`), "1062.5,1062.5,1062.5 0 0", []string{"no-ex-price B 2-2"}},
		"a repayment above the price": {
			append(closes("B", "USD", 10), `2 capital.repaid B {"amount":10,"currency":"USD"}`), "1100,1100,1100 1 0", []string{"no-ex-price B 2-3"}},
	} {
		t.Run(name, func(t *testing.T) {
			answer := levelsOf(t, story(t, append(closes("A", "USD", 10, 10, 11), c.events...)...), replay.Query{}, replay.IndexPart{})
			last := answer.Rows[len(answer.Rows)-1]
			equal(t, []string{fmt.Sprint(rowOf(last), " ", last.LeftOut, last.Carried)}, "2024-04-03,"+c.want)
			equal(t, each(answer.Gaps, func(g replay.IndexGap) string {
				return fmt.Sprintf("%s %s %d-%d", g.Want, g.Subject, g.From-april(0), g.To-april(0))
			}), c.gaps...)
		})
	}
}

func TestAMemberWithNoSegmentIsNamed(t *testing.T) {
	answer := levelsOf(t, story(t, closes("A", "USD", 10)...), replay.Query{}, replay.IndexPart{Segments: []events.Segment{events.LargeCap}})
	equal(t, each(answer.Gaps, func(g replay.IndexGap) string { return string(g.Want) + " " + g.Subject }), "unplaced A", "unplaced B")
}

func TestLateFactsCorrectTheLevelsAndKnownAtShowsThemAsTheyWere(t *testing.T) {
	log := story(t, slices.Concat(closes("A", "USD", 10, 5), closes("B", "USD", 10, 19), []string{
		`4 shares.split A {"new":2,"old":1,"effective":"2024-04-02"}`,
		`4 price.closed B {"price":10,"currency":"USD","effective":"2024-04-02"}`,
	})...)
	then := replay.Query{View: replay.View{KnownAt: april(3).UTC()}}
	equal(t, each(levelsOf(t, log, then, replay.IndexPart{}).Rows[1:], rowOf), "2024-04-02,1200,1200,1200")
	equal(t, each(levelsOf(t, log, replay.Query{}, replay.IndexPart{}).Rows[1:], rowOf), "2024-04-02,1000,1000,1000")
}

func TestASplitThatIsReportedLateKeepsItsIndexWeight(t *testing.T) {
	log := story(t, slices.Concat(closes("A", "USD", 10, 100, 110, 110, 110), closes("B", "USD", 10, 10, 10, 10, 10),
		[]string{`2 shares.split A {"new":1,"old":10}`})...)
	equal(t, each(levelsOf(t, log, replay.Query{}, replay.IndexPart{}).Rows, func(l replay.IndexLevel) string { return fmt.Sprint(l.Price, l.Divisor) }),
		"1000 2", "1000 2", "1050 2", "1050 2", "1050 2")
}

// So many members are valued in several parts. The first and the last to be valued each lack the euro's rate on other days.
func TestALargeIndexIsTheSumOfItsParts(t *testing.T) {
	const others = 2098
	const listing = `1 security.registered %s {"methodologies":["ftse-geis"],"calendar":"XNYS","country":"US","shares":100,"holdings":[]}`
	lines := slices.Concat(closes("A", "EUR", 5, 5), closes("B", "USD", 10, 10, 2110), []string{`1 fx.fixed EUR {"usd":2}`, `3 price.closed A {"price":10,"currency":"USD"}`})
	for i := range others - 1 {
		id := fmt.Sprintf("M%04d", i)
		lines = append(append(lines, fmt.Sprintf(listing, id)), closes(id, "USD", 10, 10, 10)...)
	}
	lines = slices.Concat(lines, []string{fmt.Sprintf(listing, "Z")}, closes("Z", "USD", 10, 10), closes("Z", "EUR", 0, 0, 5))
	answer := levelsOf(t, story(t, lines...), replay.Query{}, replay.IndexPart{})
	// 2,100 members are worth 1,000 dollars each, and then B alone gains as much as a tenth of them all.
	equal(t, each(answer.Rows, func(l replay.IndexLevel) string { return fmt.Sprint(l.Price, l.MarketCap, l.Constituents, l.Carried) }),
		"1000 2100000 2100 0", "1000 2100000 2100 1", "1100 2310000 2100 1")
	equal(t, each(answer.Gaps, func(g replay.IndexGap) string {
		return fmt.Sprintf("%s %s %d-%d", g.Want, g.Subject, g.From-april(0), g.To-april(0))
	}), "carried-rate EUR 2-3")
}
