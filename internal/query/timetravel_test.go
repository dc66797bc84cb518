package query_test

import (
	"encoding/json"
	"fmt"
	"net/http"
	"testing"

	"github.com/floatbook/floatbook/events"
	"github.com/floatbook/floatbook/internal/ingest"
	"github.com/floatbook/floatbook/internal/processor"
	"github.com/floatbook/floatbook/internal/processor/processortest"
	"github.com/floatbook/floatbook/internal/query"
	"github.com/floatbook/floatbook/replay"
)

// mistakes is a feed, in order of arrival, in which two limits become public on Tuesday 9 April 2024.
//
// WRONG's comes on time, and so is in force after T+2, on Friday 12 April. It is retracted on 14 May, and what is
// in force stays until the June review, on the 24th. LATE's comes on Monday 13 May, and is in force on the 16th.
var mistakes = []string{
	registration("LATE", `"holdings":[],"fol":"49%"`),
	registration("WRONG", `"holdings":[{"holder":"state","category":"government","shares":200}]`),
	event("wrong", "2024-04-09", "fol.changed", "WRONG", `"limit":"30%"`),
	clock("2024-05-13"),
	event("late", "2024-04-09", "fol.changed", "LATE", `"limit":"44%"`),
	event("sorry", "2024-05-14", "event.retracted", "", `"source":"test","id":"wrong"`),
	clock("2024-07-01"),
}

func TestALateEventAndARetractionGiveThreeAnswers(t *testing.T) {
	p := serve(t)
	p.Publish(mistakes...)
	for _, c := range []struct {
		asOf, knownAt string
		restated      bool
		want          string
	}{
		{"2024-04-11", "", false, "LATE 0.49, WRONG 0.8"},
		{"2024-04-12", "", false, "LATE 0.49, WRONG 0.3"},
		{"2024-05-15", "", false, "LATE 0.49, WRONG 0.3"},
		{"2024-05-16", "", false, "LATE 0.44, WRONG 0.3"},
		{"2024-06-23", "", false, "LATE 0.44, WRONG 0.3"},
		{"2024-06-24", "", false, "LATE 0.44, WRONG 0.8"},

		{"2024-04-11", "", true, "LATE 0.49, WRONG 0.8"},
		{"2024-04-12", "", true, "LATE 0.44, WRONG 0.8"},
		{"2024-05-16", "", true, "LATE 0.44, WRONG 0.8"},

		{"2024-05-16", "2024-04-09T11:59:59Z", false, "LATE 0.49, WRONG 0.8"},
		{"2024-05-16", "2024-04-09T12:00:00Z", false, "LATE 0.49, WRONG 0.3"},
		{"2024-06-24", "2024-05-12", false, "LATE 0.49, WRONG 0.3"},
		{"2024-06-24", "2024-05-13", false, "LATE 0.44, WRONG 0.3"},
		{"2024-04-12", "2024-05-13", true, "LATE 0.44, WRONG 0.3"},
	} {
		answer, err := query.Weights.Over(t.Context(), p.Client.Conn, query.DayRequest{Scope: query.Scope{ReadOptions: viewOf(t, c.knownAt, c.restated)}, AsOf: day(t, c.asOf)})
		must(t, err)
		if got := weightsIn(answer); got != c.want {
			t.Errorf("%+v: got %s", c, got)
		}
		if forecast := c.knownAt != "" && c.knownAt < c.asOf; answer.Rows[0].Forecast != forecast {
			t.Errorf("%+v: forecast is not %t", c, forecast)
		}

		url := fmt.Sprintf("%s/v1/weights?as_of=%s&restated=%t", p.url, c.asOf, c.restated)
		if c.knownAt != "" {
			url += "&known_at=" + c.knownAt
		}
		if _, _, body := fetch(t, http.MethodGet, url, ""); string(body) != encoded(t, answer)+"\n" {
			t.Errorf("%s differs from NATS: %s", url, body)
		}
	}
}

func differences(answer *replay.Differences) (rows []string) {
	for _, d := range answer.Rows {
		row := fmt.Sprint(d.Security, " ", d.From, " ", d.To, " ", d.Base, " ", d.Other)
		for _, e := range d.Events {
			row += fmt.Sprintf(" %s:%s", e.ID, e.How)
		}
		for _, p := range d.Parameters {
			row += fmt.Sprintf(" %s:%s:%s", p.Name, p.Base, p.Other)
		}
		rows = append(rows, row)
	}
	return rows
}

func TestDiffNamesTheCause(t *testing.T) {
	p := serve(t)
	p.Publish(mistakes...)
	threeDays := events.Parameters{
		"ftse-uk.notice_days":  {{Value: "3"}},
		"ftse-uk.float_buffer": {{Value: "5%"}}, // decides nothing here, and must not be blamed
	}
	for name, c := range map[string]struct {
		base, other query.ReadOptions
		want        []string
	}{
		"published and restated": {query.ReadOptions{}, viewOf(t, "", true), []string{
			"LATE 2024-04-12 2024-05-15 0.49 0.44 late:late",
			"WRONG 2024-04-12 2024-06-23 0.3 0.8 wrong:retracted",
		}},
		"two times": {viewOf(t, "2024-05-01", false), viewOf(t, "2024-05-14", false), []string{
			"LATE 2024-05-16 2024-07-31 0.49 0.44 late:learned-later",
			"WRONG 2024-06-24 2024-07-31 0.3 0.8 sorry:learned-later",
		}},
		"two sets of parameters": {query.ReadOptions{}, query.ReadOptions{Parameters: threeDays}, []string{
			"LATE 2024-05-16 2024-05-16 0.44 0.49 ftse-uk.notice_days:2:3",
			"WRONG 2024-04-12 2024-04-14 0.3 0.8 ftse-uk.notice_days:2:3",
		}},
		"a what-if": {query.ReadOptions{}, whatIf(event("if", "2024-07-02", "fol.changed", "LATE", `"limit":"40%"`)), []string{
			"LATE 2024-07-05 2024-07-31 0.44 0.4 if:what-if",
		}},
		"nothing": {viewOf(t, "2024-05-14", false), query.ReadOptions{}, nil},
	} {
		t.Run(name, func(t *testing.T) {
			answer, err := query.Diff.Over(t.Context(), p.Client.Conn, query.DiffRequest{Base: c.base, Other: c.other, To: day(t, "2024-07-31")})
			must(t, err)
			wantLines(t, differences(answer), c.want...)
		})
	}
}

// An event that stops a cut is the cause of no change, so no notice names it.
func TestDiffNamesAnEventThatStoppedAChange(t *testing.T) {
	log := logOf(t,
		registration("A", `"holdings":[],"fol":"49%","foreign_held":"46%"`), // headroom 6%: a cut at each review
		event("limit", "2024-04-09", "fol.changed", "A", `"limit":"48%"`),
		event("sold", "2024-04-10", "foreign_holding.reported", "A", `"held":"41%"`), // headroom 15%: no cut in June
	)
	answer, err := query.Diff.From(t.Context(), log, query.DiffRequest{Base: viewOf(t, "2024-04-01", false), To: day(t, "2024-06-30")})
	must(t, err)
	wantLines(t, differences(answer),
		"A 2024-04-12 2024-06-23 0.39 0.38 limit:learned-later",
		"A 2024-06-24 2024-06-30 0.29 0.38 limit:learned-later sold:learned-later",
	)
}

func whatIf(lines ...string) (view query.ReadOptions) {
	for _, line := range lines {
		view.With = append(view.With, json.RawMessage(line))
	}
	return view
}

func TestWhatIfsAreForecastsAndAreNeverStored(t *testing.T) {
	p := serve(t)
	p.Publish(mistakes...)
	stored := len(p.Records())
	scope := query.Scope{ReadOptions: whatIf(event("if", "2024-07-02", "fol.changed", "LATE", `"limit":"40%"`))}

	weights, err := query.Weights.Over(t.Context(), p.Client.Conn, query.DayRequest{Scope: scope, AsOf: day(t, "2024-07-05")})
	must(t, err)
	if got := weightsIn(weights); got != "LATE 0.4, WRONG 0.8" || !weights.Rows[0].Forecast {
		t.Errorf("got %s, %+v", got, weights.Rows[0])
	}
	upcoming, err := query.Upcoming.Over(t.Context(), p.Client.Conn, query.UpcomingRequest{Scope: scope})
	must(t, err)
	if len(upcoming.Rows) != 1 || !upcoming.Rows[0].Forecast || upcoming.Rows[0].Causes[0].ID != "if" {
		t.Errorf("a supposed change must not pass for an announced one: %+v", upcoming.Rows)
	}

	// At an earlier time the what-if meets the log as it then was: here, before the retraction that it repeats.
	scope.ReadOptions = whatIf(event("sooner", "2024-04-10", "event.retracted", "", `"source":"test","id":"wrong"`))
	scope.KnownAt = viewOf(t, "2024-04-09", false).KnownAt
	weights, err = query.Weights.Over(t.Context(), p.Client.Conn, query.DayRequest{Scope: scope, AsOf: day(t, "2024-05-20")})
	must(t, err)
	if got := weightsIn(weights); got != "LATE 0.49, WRONG 0.8" {
		t.Errorf("got %s", got)
	}
	if len(p.Records()) != stored {
		t.Error("a what-if was stored")
	}
}

// A restart leaves a snapshot, from which a what-if sets out.
func TestAWhatIfMeetsEventsFromBeforeASnapshot(t *testing.T) {
	p := processortest.Start(t, processor.Config{Clock: ingest.EventsClock})
	p.Publish(mistakes...)
	server := query.NewServer(viewsOf(p.Restart()))
	request := query.DayRequest{AsOf: day(t, "2024-09-23")}
	request.ReadOptions = whatIf(mistakes[2], event("if", "2024-07-02", "event.retracted", "", `"source":"test","id":"late"`))
	weights, err := query.Weights.On(t.Context(), server, request)
	must(t, err)
	if got := weightsIn(weights); got != "LATE 0.49, WRONG 0.8" { // the duplicate counts for nothing
		t.Errorf("got %s", got)
	}
	request.KnownAt = viewOf(t, "2024-05-01", false).KnownAt
	if _, err := query.Weights.On(t.Context(), server, request); err == nil {
		t.Error("an event was retracted before it was known")
	}
}

func TestARejectedWhatIfFailsTheQuery(t *testing.T) {
	good, conflict := event("if", "2024-07-02", "fol.changed", "LATE", `"limit":"40%"`), event("late", "2024-04-09", "fol.changed", "LATE", `"limit":"1%"`)
	_, err := query.Weights.From(t.Context(), logOf(t, mistakes...), query.DayRequest{Scope: query.Scope{ReadOptions: whatIf(good, conflict, `{"id":"1"}`)}})
	if err == nil {
		t.Fatal("it was answered")
	}
	var got []string
	for _, r := range query.ErrorOf(err).Rejected {
		got = append(got, fmt.Sprint(r.List, " ", r.Index, " ", r.Code))
	}
	wantLines(t, got, "with 1 "+string(events.CodeConflict), "with 2 "+string(events.CodeMissingField))
}

func TestTheLogGivesEachStatusAsItWas(t *testing.T) {
	p := serve(t)
	p.Publish(mistakes...)
	p.Publish(event("early", "2024-07-01", "fol.changed", "GHOST", `"limit":"40%"`), event("bad", "2024-07-01", "fol.changed", "LATE", `"limit":40`), "not JSON")
	list := func(request query.LogRequest) (rows []string) {
		t.Helper()
		for request.Limit = 2; ; {
			page, err := query.Log.Over(t.Context(), p.Client.Conn, request)
			must(t, err)
			for _, row := range page.Rows {
				var ref events.Ref
				_ = json.Unmarshal(row.Event, &ref) // text has no id
				rows = append(rows, ref.ID+row.Text+" "+string(row.Status))
			}
			request.After, request.Until = page.Next, page.Until
			if page.Next == 0 {
				return rows
			}
			p.Publish(event(fmt.Sprint("meanwhile ", page.Next), "2024-07-01", "fol.changed", "OTHER", `"limit":null`))
		}
	}
	wantLines(t, list(query.LogRequest{}), "LATE accepted", "WRONG accepted", "wrong retracted", "clock 2024-05-13 accepted", "late accepted",
		"sorry accepted", "clock 2024-07-01 accepted", "early waiting", "bad rejected", "not JSON rejected")
	wrong := []events.SecurityID{"WRONG"}
	wantLines(t, list(query.LogRequest{Securities: wrong}), "WRONG accepted", "wrong retracted", "sorry accepted")
	wantLines(t, list(query.LogRequest{Securities: wrong, KnownAt: viewOf(t, "2024-05-13", false).KnownAt}), "WRONG accepted", "wrong accepted")
	wantLines(t, list(query.LogRequest{Securities: []events.SecurityID{"LATE"}, Types: []events.Type{"fol.changed"}}), "late accepted", "bad rejected")
	april := viewOf(t, "2024-04-09", false).KnownAt
	wantLines(t, list(query.LogRequest{From: april, To: april}), "wrong retracted", "late accepted")
	wantLines(t, list(query.LogRequest{Statuses: []replay.EventStatus{replay.Rejected}}), "bad rejected", "not JSON rejected")

	if _, err := query.Log.Over(t.Context(), p.Client.Conn, query.LogRequest{Until: 1000}); err == nil {
		t.Error("a log that ends too soon gave a page, which would pass for the last")
	}
}
