package alerts_test

import (
	"os"
	"slices"
	"strings"
	"testing"

	"github.com/floatbook/floatbook/calendar"
	"github.com/floatbook/floatbook/events"
	"github.com/floatbook/floatbook/internal/calc/alerts"
	"github.com/floatbook/floatbook/internal/testkit/scenario"
	"github.com/floatbook/floatbook/replay"
)

var acme = event("desk/1", "security.registered", "01-03",
	`"methodologies":["ftse-uk"],"calendar":"XLON","country":"GB","shares":1000000,"holdings":[{"holder":"State","category":"government","shares":300000}]`)

// action writes an action that is reported on 2 April.
func action(identity, kind, exDate, terms string) string {
	return event(identity, kind, "04-02", terms+`,"effective":"2024-`+exDate+`"`)
}

func closed(day, pence string) string {
	return event("close/"+day, "price.closed", day, `"price":"`+pence+`","currency":"GBX"`)
}

func TestTwoReportsOfActions(t *testing.T) {
	const split, scrip, dividend = "shares.split", "scrip.issued", "dividend.declared"
	const buyBack, takeover = "shares.repurchased", "takeover.completed"
	twoForOne := action("a/1", split, "04-15", `"new":2,"old":1`)
	pence := `"amount":"5","currency":"GBX"`
	for _, h := range []history{
		{"an exact repeat", twoForOne + action("b/1", split, "04-15", `"new":4,"old":2`), "04-30", "2000000", "0.7", nil},
		{"a split as a bonus issue", twoForOne + action("b/1", scrip, "04-15", `"new":1,"old":1`), "04-30", "2000000", "0.7", one("action-repeated b/1")},
		{"a split with a bonus issue of another ratio", twoForOne + action("b/1", scrip, "04-15", `"new":1,"old":2`), "04-30", "3000000", "0.7", nil},
		{"the same split months later", twoForOne + action("a/2", split, "08-15", `"new":2,"old":1`), "08-30", "4000000", "0.7", nil},
		{
			"a rounded ratio", action("a/1", split, "04-15", `"new":4,"old":3`) + action("b/1", split, "04-15", `"new":1.333,"old":1`),
			"04-30", "1333333", "0.7", one("action-repeated b/1"),
		},
		{
			"stock dividends of 1% and 2%", action("a/1", scrip, "04-15", `"new":1,"old":100`) + action("a/2", scrip, "04-17", `"new":2,"old":100`),
			"04-30", "1030200", "0.7", nil,
		},
		{
			"a ratio printed to two places", action("a/1", split, "04-15", `"new":1,"old":15`) + action("b/1", split, "04-16", `"new":0.07,"old":1`),
			"04-30", "66667", "0.7", one("action-repeated b/1"),
		},
		{
			"a small ratio printed to two places", action("a/1", split, "04-15", `"new":13,"old":12`) + action("b/1", split, "04-16", `"new":1.08,"old":1`),
			"04-30", "1083333", "0.7", one("action-repeated b/1"),
		},
		{
			"two ratios that print alike", action("a/1", split, "04-15", `"new":1,"old":100`) + action("b/1", split, "04-15", `"new":1,"old":150`),
			"04-30", "10000", "0.7", one("action-contradicts b/1 held"),
		},
		{
			"postponed by three months", twoForOne + event("a/2", split, "04-09", `"new":2,"old":1,"effective":"2024-07-15"`),
			"07-12", "1000000", "0.7", one("action-moved a/2"),
		},
		{
			"postponed a day too late", twoForOne + event("a/2", split, "04-16", `"new":2,"old":1,"effective":"2024-05-15"`),
			"05-31", "2000000", "0.7", one("action-repeated a/2"),
		},
		{
			"a stock dividend postponed by a month",
			action("a/1", scrip, "04-15", `"new":1,"old":20`) + event("a/2", scrip, "04-09", `"new":1,"old":20,"effective":"2024-05-15"`),
			"05-31", "1050000", "0.7", one("action-moved a/2"),
		},
		{
			"a tender offer a day apart", action("a/1", buyBack, "04-15", `"shares":100000`) + action("b/1", buyBack, "04-16", `"shares":100000`),
			"", "", "", one("action-repeated b/1"),
		},
		{"two days of a programme", action("a/1", buyBack, "04-15", `"shares":1000`) + action("a/2", buyBack, "04-16", `"shares":1000`), "", "", "", nil},
		{
			"a takeover at two prices",
			action("a/1", takeover, "04-15", `"cash":"100","currency":"GBX"`) + action("b/1", takeover, "04-15", `"cash":"1.5","currency":"GBP"`),
			"", "", "", one("action-contradicts b/1 held"),
		},
		{
			"a dividend printed to two places",
			action("a/1", dividend, "04-15", `"amount":"12.5","currency":"GBX"`) + action("b/1", dividend, "04-15", `"amount":"0.13","currency":"GBP"`),
			"", "", "", one("action-repeated b/1"),
		},
		{
			"two figures for a dividend", action("a/1", dividend, "04-15", pence) + action("b/1", dividend, "04-15", `"amount":"6","currency":"GBX"`),
			"", "", "", one("actions-alike b/1"),
		},
		{
			"a link to another line, corrected",
			event("a/1", "receipt.linked", "04-02", `"underlying":"ONE"`) + event("a/2", "receipt.linked", "04-03", `"underlying":"TWO"`), "", "", "", nil,
		},
		{
			"a lock-up under two ids and two spellings",
			event("a/1", "lockup.started", "04-02", `"lockup":"a","holder":"Fund Ltd.","shares":200000`) +
				event("b/1", "lockup.started", "04-02", `"lockup":"b","holder":"FUND LTD","shares":200000`),
			"06-24", "1000000", "0.5", one("lockup-repeated b/1"),
		},
		{"monthly dividends", action("a/1", dividend, "04-15", pence) + action("a/2", dividend, "05-15", pence), "", "", "", nil},
		{"an ordinary and a special dividend", action("a/1", dividend, "04-15", pence) + action("a/2", dividend, "04-15", `"amount":"30","currency":"GBX"`), "", "", "", nil},
		{"a dividend a day apart", action("a/1", dividend, "04-15", pence) + action("b/1", dividend, "04-16", pence), "", "", "", one("action-repeated b/1")},
		{
			"a dividend in the wrong unit", action("a/1", dividend, "04-15", pence) + action("b/1", dividend, "04-15", `"amount":"5","currency":"GBP"`),
			"", "", "", one("action-contradicts b/1 held"),
		},
	} {
		h.events = acme + h.events
		h.check(t)
	}
}

func TestReportsThatWaitedForTheRegistration(t *testing.T) {
	early := event("a/1", "shares.split", "01-02", `"new":2,"old":1,"effective":"2024-04-15"`) +
		event("b/1", "shares.split", "01-02", `"new":3,"old":1,"effective":"2024-04-15"`)
	for _, h := range []history{
		{"unconfirmed", early + acme, "04-30", "2000000", "0.7", one("action-contradicts b/1 held")},
		{"the second confirmed", early + verdict("confirmed", "b/1", "01-02") + acme, "04-30", "6000000", "0.7", nil},
		{"the first confirmed", early + verdict("confirmed", "a/1", "01-02") + acme, "04-30", "2000000", "0.7", nil},
	} {
		h.check(t)
	}
}

func TestFiguresThatAreAppliedAndFlagged(t *testing.T) {
	split := action("a/1", "shares.split", "04-15", `"new":2,"old":1`)
	holds := func(line string) string { return event("r/1", "holding.changed", "04-16", `"holder":"Acorn",`+line) }
	for name, c := range map[string]struct {
		events string
		alerts []string
	}{
		"a count that ignores a split":  {split + event("c/1", "shares.changed", "04-16", `"shares":1000000`), one("count-ignores-split c/1")},
		"a count that follows a split":  {split + event("c/1", "shares.changed", "04-16", `"shares":2010000`), nil},
		"a count that grows by a third": {event("c/1", "shares.changed", "04-16", `"shares":1333000`), nil},
		"a close that includes a split": {split + closed("04-10", "100") + closed("04-11", "50"), one("close-includes-split close/04-11")},
		"closes that follow a split":    {split + closed("04-12", "100") + closed("04-15", "51"), nil},
		"a bad day":                     {closed("04-12", "100") + closed("04-15", "65"), nil},
		"a good year":                   {closed("01-12", "100") + closed("11-15", "300"), nil},
		"an unknown lock-up's expiry":   {event("l/1", "lockup.expired", "04-16", `"lockup":"x"`), one("lockup-unknown l/1")},
		"more held than there is":       {holds(`"category":"individual","shares":800000`), one("register-inconsistent r/1")},
		"a large holder of no type":     {holds(`"category":"private_company","typed_by":"default","shares":200000`), one("holder-untyped r/1")},
		"a small holder of no type":     {holds(`"category":"private_company","typed_by":"default","shares":20000`), nil},
		"a count that ignores a split, and has drifted": {
			action("a/1", "shares.split", "04-15", `"new":3,"old":2`) + event("c/1", "shares.changed", "04-22", `"shares":1030000`), one("count-ignores-split c/1"),
		},
		"a count that includes a rights issue": {
			action("a/1", "rights.issued", "04-15", `"new":1,"old":4,"price":"80","currency":"GBX"`) + event("c/1", "shares.changed", "04-12", `"shares":1250000`),
			one("count-includes-split c/1"),
		},
		"a close that falls by a large dividend": {
			action("a/1", "dividend.declared", "04-15", `"amount":"60","currency":"GBX"`) + closed("04-12", "100") + closed("04-15", "40"), nil,
		},
		"the most at stake comes first": {
			event("c/1", "shares.changed", "04-01", `"shares":2000000`) + closed("04-10", "100") + closed("04-11", "1"),
			[]string{"close-jump close/04-11", "count-jump c/1"}, // 99% and half of the weight
		},
	} {
		history{name: name, events: acme + c.events, alerts: c.alerts}.check(t)
	}
}

func codesOn(t *testing.T, log replay.Source, day string) (codes []alerts.Code) {
	t.Helper()
	answer, err := replay.AlertsOn(t.Context(), log, replay.Query{}, calendar.MustDay(day))
	if err != nil {
		t.Fatal(err)
	}
	for _, a := range answer.Rows {
		codes = append(codes, a.Code)
	}
	return codes
}

func TestFiguresGrowTooOld(t *testing.T) {
	held := func(part string) string {
		return strings.Replace(acme, `["ftse-uk"]`, `["ftse-geis"],"fol":"0.49","foreign_held":"`+part+`"`, 1)
	}
	foreign, both := []alerts.Code{alerts.ForeignHoldingStale}, []alerts.Code{alerts.ForeignHoldingStale, alerts.RegisterStale}
	for _, c := range []struct {
		name, events, day string
		want              []alerts.Code
	}{
		{"a cut on a figure of seven months", held("0.48"), "2024-07-01", nil},
		{"a cut on a figure of a year", held("0.48"), "2025-01-10", foreign},
		{"closes go on", held("0.2") + strings.Replace(closed("02-03", "100"), "2024", "2025", 1), "2025-02-03", foreign},
		{"closes go on for two years", held("0.2") + strings.Replace(closed("02-02", "100"), "2024", "2026", 1), "2026-02-02", both},
		{"silence for a year", held("0.2"), "2025-01-10", nil},
		{"silence for four years", held("0.2"), "2028-01-10", both},
	} {
		if got := codesOn(t, scenario.Accept(t, c.events), c.day); !slices.Equal(got, c.want) {
			t.Errorf("%s: the alerts are %v, want %v", c.name, got, c.want)
		}
	}
}

func TestThresholdsAreParameters(t *testing.T) {
	log := scenario.Accept(t, input(t, "count-wrong-unit"))
	lenient := &replay.WhatIf{Log: log, Parameters: events.Parameters{"alerts.count_jump": {{Value: "2000"}}}}
	if got := codesOn(t, lenient, "2024-04-30"); got != nil {
		t.Errorf("a count 1,000 times the last raises %v under a threshold of 2,000", got)
	}
}

func TestTheManualHasEveryCodeAndThreshold(t *testing.T) {
	manual, err := os.ReadFile(scenario.Testdata("..", "docs", "alerts.md"))
	if err != nil {
		t.Fatal(err)
	}
	var names []string
	for _, code := range alerts.Codes() {
		names = append(names, string(code))
	}
	for _, d := range alerts.NewParameters().Definitions() {
		names = append(names, strings.TrimPrefix(string(d.Name), alerts.ParameterGroup+"."))
	}
	for _, name := range names {
		if !strings.Contains(string(manual), "`"+name+"`") {
			t.Errorf("docs/alerts.md does not mention %s", name)
		}
	}
}
