package alerts_test

import (
	"fmt"
	"os"
	"slices"
	"strings"
	"testing"

	"github.com/floatbook/floatbook/calendar"
	"github.com/floatbook/floatbook/internal/testkit/scenario"
	"github.com/floatbook/floatbook/replay"
)

// input returns a file of testdata/alerts. Each has ACME, with 1,000,000 shares of which the state holds 300,000.
func input(t *testing.T, name string) string {
	t.Helper()
	text, err := os.ReadFile(scenario.Testdata("alerts", name+".jsonl"))
	if err != nil {
		t.Fatal(err)
	}
	return string(text)
}

// event writes an event about ACME at noon on a day of 2024, with an identity such as "feed-a/2".
func event(identity, kind, day, data string) string {
	source, id, _ := strings.Cut(identity, "/")
	subject := `"subject":"ACME",`
	if strings.HasPrefix(kind, "event.") {
		subject = ""
	}
	return fmt.Sprintf(`{"source":%q,"id":%q,"type":%q,%s"time":"2024-%sT12:00:00Z","data":{%s}}`+"\n", source, id, kind, subject, day, data)
}

// verdict writes a confirmation or a retraction.
func verdict(kind, target, day string) string {
	source, id, _ := strings.Cut(target, "/")
	return event("desk/"+kind+source+id, "event."+kind, day, fmt.Sprintf(`"source":%q,"id":%q`, source, id))
}

// alertsOf returns each alert at the log's end as its code and the identity of its first event, in the order of the answer.
func alertsOf(t *testing.T, log replay.Source, view replay.View) []string {
	t.Helper()
	answer, err := replay.AlertsOn(t.Context(), log, replay.Query{View: view}, 0)
	if err != nil {
		t.Fatal(err)
	}
	var found []string
	for _, a := range answer.Rows {
		text := fmt.Sprintf("%s %s/%s", a.Code, a.Events[0].Source, a.Events[0].ID)
		if a.Held {
			text += " held"
		}
		if a.Advice == "" {
			t.Errorf("%s does not say what to do", text)
		}
		found = append(found, text)
	}
	return found
}

// A history is some events, the index shares and weight that they must give on a day of 2024, and their alerts.
type history struct {
	name, events        string
	day, shares, weight string
	alerts              []string
}

func (h history) check(t *testing.T) {
	t.Helper()
	log := scenario.Accept(t, h.events)
	for _, view := range []replay.View{{}, {Restated: true}} {
		if got := alertsOf(t, log, view); !slices.Equal(got, h.alerts) {
			t.Errorf("%s, in view %+v: the alerts are %q, want %q", h.name, view, got, h.alerts)
		}
	}
	if h.day == "" {
		return
	}
	answer, err := replay.WeightsOn(t.Context(), log, replay.Query{}, calendar.MustDay("2024-"+h.day))
	if err != nil {
		t.Fatal(err)
	}
	if row := answer.Rows[0]; row.IndexShares.String() != h.shares || row.Weight.String() != h.weight {
		t.Errorf("%s: %s index shares at %s on %s, want %s at %s", h.name, row.IndexShares, row.Weight, h.day, h.shares, h.weight)
	}
	if len(answer.Alerts) != len(h.alerts) {
		t.Errorf("%s: the weights come with the alerts %v, want %q", h.name, answer.Alerts, h.alerts)
	}
}

func one(alert string) []string { return []string{alert} }

func TestFeedsThatGoWrong(t *testing.T) {
	for _, h := range []history{
		{"split-adjacent-days", "", "04-30", "100000", "0.7", one("action-repeated feed-b/3")},
		{"split-postponed", "", "04-19", "1000000", "0.7", one("action-moved feed-a/3")},
		{"split-postponed", "", "04-22", "2000000", "0.7", one("action-moved feed-a/3")},
		{"split-inverted", "", "04-30", "66667", "0.7", one("action-contradicts feed-b/3 held")},
		{"split-count-early", "", "04-30", "2000000", "0.7", one("count-includes-split feed-b/3")},
		{"split-decimal-ratio", "", "04-30", "1050000", "0.7", nil},
		{"count-wrong-unit", "", "06-24", "1000000000", "0.9997", one("count-jump desk/2")},
		{"lockup-two-ids", "", "06-24", "1000000", "0.5", one("lockup-repeated b/3")},
		{"price-100x", "", "", "", "", one("close-jump desk/4")},
		{"price-adjusted", "", "", "", "", one("close-ignores-split desk/5")},
	} {
		h.events = input(t, h.name)
		h.check(t)
	}
}

func TestWhatClearsAnAlert(t *testing.T) {
	inverted, postponed, adjacent := input(t, "split-inverted"), input(t, "split-postponed"), input(t, "split-adjacent-days")
	lockups, count, closes := input(t, "lockup-two-ids"), input(t, "count-wrong-unit"), input(t, "price-100x")
	for _, h := range []history{
		{"the held split confirmed", inverted + verdict("confirmed", "feed-b/3", "04-03"), "04-30", "1000000", "0.7", nil},
		{"the first split confirmed", inverted + verdict("confirmed", "feed-a/2", "04-03"), "04-30", "66667", "0.7", nil},
		{"the first split retracted", inverted + verdict("retracted", "feed-a/2", "04-03"), "04-30", "15000000", "0.7", nil},
		{"the first split retracted when in force", inverted + verdict("retracted", "feed-a/2", "04-22"), "04-30", "15000000", "0.7", nil},
		{"the held split retracted", inverted + verdict("retracted", "feed-b/3", "04-03"), "04-30", "66667", "0.7", nil},
		{
			"a contradiction of a confirmed split",
			inverted + verdict("confirmed", "feed-a/2", "04-03") + event("c/1", "shares.split", "04-04", `"new":3,"old":1,"effective":"2024-04-15"`),
			"04-30", "66667", "0.7", one("action-contradicts c/1 held"),
		},
		{"the repeat confirmed", adjacent + verdict("confirmed", "feed-b/3", "04-03"), "04-30", "10000", "0.7", nil},
		{"the repeated split retracted", adjacent + verdict("retracted", "feed-a/2", "04-03"), "04-15", "1000000", "0.7", nil},
		{"the postponement confirmed", postponed + verdict("confirmed", "feed-a/3", "04-10"), "04-30", "2000000", "0.7", nil},
		{"the postponement retracted", postponed + verdict("retracted", "feed-a/3", "04-10"), "04-15", "2000000", "0.7", nil},
		{"the earlier day confirmed", postponed + verdict("confirmed", "feed-a/2", "04-10"), "04-30", "4000000", "0.7", nil},
		{"the second lock-up confirmed", lockups + verdict("confirmed", "b/3", "04-03"), "06-24", "1000000", "0.3", nil},
		{"the first lock-up retracted", lockups + verdict("retracted", "desk/2", "04-03"), "06-24", "1000000", "0.5", nil},
		{"the lock-up ended by its second id", lockups + event("b/4", "lockup.expired", "04-10", `"lockup":"b1"`), "06-24", "1000000", "0.7", nil},
		{"the count confirmed", count + verdict("confirmed", "desk/2", "04-17"), "06-24", "1000000000", "0.9997", nil},
		{"the count replaced", count + event("desk/3", "shares.changed", "04-17", `"shares":1000000`), "06-24", "1000000", "0.7", nil},
		{"the missing split sent", count + event("desk/3", "shares.split", "04-17", `"new":1000,"old":1,"effective":"2024-04-16"`), "06-24", "1000000000", "0.7", nil},
		{"the close retracted", closes + verdict("retracted", "desk/4", "04-13"), "", "", "", nil},
		{"the close confirmed", closes + verdict("confirmed", "desk/4", "04-13"), "", "", "", nil},
		{"the close sent again", closes + event("desk/6", "price.closed", "04-13", `"price":"1.45","currency":"GBP","effective":"2024-04-11"`), "", "", "", nil},
	} {
		h.check(t)
	}
}
