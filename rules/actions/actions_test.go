package actions_test

import (
	"fmt"
	"os"
	"slices"
	"strings"
	"testing"

	"github.com/floatbook/floatbook/calendar"
	"github.com/floatbook/floatbook/events"
	"github.com/floatbook/floatbook/internal/testkit/scenario"
	"github.com/floatbook/floatbook/projections"
	"github.com/floatbook/floatbook/replay"
)

func sharesNotices(log replay.Records) (notices []events.Notice) {
	book := projections.New()
	for _, r := range log {
		for _, n := range book.Apply(r).Notices {
			if n.Type.Topic() == events.IndexShares {
				notices = append(notices, n)
			}
		}
	}
	return notices
}

// historyOf returns the index shares that the scenario of splits gives one security, with its events offered a number of times.
func historyOf(t *testing.T, id events.SecurityID, times int) (shares []string) {
	t.Helper()
	s := scenario.Named("actions-splits")
	text, err := os.ReadFile(s.Events())
	if err != nil {
		t.Fatal(err)
	}
	log := scenario.Accept(t, strings.Repeat(string(text), times))
	for _, n := range sharesNotices(log) {
		if n.Type == events.SharesEffective && n.Subject == id {
			shares = append(shares, n.Data.Shares.String())
		}
	}
	return shares
}

func TestASecuritysSharesAreItsOwnAndExact(t *testing.T) {
	for _, c := range []struct {
		name  string
		id    events.SecurityID
		times int
		want  string
	}{
		{"119 shares split 3-for-1 and back are 119", "THERE-AND-BACK", 1, "119 357 119"},
		{"119 shares consolidated 1-for-3 and back are 119", "BACK-AND-THERE", 1, "119 40 119"},
		{"a split sent by two feeds counts once", "TWO-FEEDS", 1, "1000 2000"},
		{"a split that is replayed counts once", "LATE", 3, "1000 2000"},
		{"a renamed ticker keeps its history", "OLD", 1, "1000"},
		{"a reused ticker starts its own", "NEW", 1, "500 1000"},
	} {
		t.Run(c.name, func(t *testing.T) {
			if got := strings.Join(historyOf(t, c.id, c.times), " "); got != c.want {
				t.Errorf("got %s, want %s", got, c.want)
			}
		})
	}
}

// NAME.shares.csv is the history of index shares that a scenario must give.
func TestIndexShares(t *testing.T) {
	for _, s := range scenario.All(t) {
		if !strings.HasPrefix(s.Name(), "actions-") {
			continue
		}
		t.Run(s.Name(), func(t *testing.T) {
			var rows []string
			for _, n := range sharesNotices(s.Log(t)) {
				if n.Type == events.SharesEffective {
					rows = append(rows, fmt.Sprintf("%s,%s,%s,%s", n.Data.Effective, n.Subject, n.Data.Methodology, n.Data.Shares))
				}
			}
			scenario.Scenario{Path: s.Path + ".shares"}.Check(t, rows)
		})
	}
}

func TestASubscriberHearsOfEachChangeInTimeAndSeesNoGap(t *testing.T) {
	for _, s := range scenario.All(t) {
		last, scheduled := map[string]uint64{}, map[string]string{}
		for i, n := range sharesNotices(s.Log(t)) {
			d, subject := n.Data, string(n.Subject)+"/"+string(n.Data.Methodology)
			if d.Sequence != uint64(i+1) || d.PreviousSequence != last[subject] {
				t.Fatalf("%s: notice %d has sequence %d after %d, want it after %d", s.Name(), i+1, d.Sequence, d.PreviousSequence, last[subject])
			}
			last[subject] = d.Sequence
			switch change := subject + "/" + d.Effective.String(); {
			case n.Type == events.SharesCancelled:
				delete(scheduled, change)
			case n.Type != events.SharesEffective:
				scheduled[change] = d.Shares.String()
			case slices.Contains(d.Reasons, "opening-shares"):
			case scheduled[change] != d.Shares.String() || d.Effective < d.Announced+3:
				t.Errorf("%s: %s became %s, but %q was announced on %s", s.Name(), change, d.Shares, scheduled[change], d.Announced)
			}
		}
	}
}

func TestASuspendedSecurityIsOnNoticeAfterItsTwentiethBusinessDay(t *testing.T) {
	log, q := scenario.Named("actions-suspensions").Log(t), replay.Query{Securities: []events.SecurityID{"SPARED"}}
	for day, want := range map[string][]events.RuleCode{
		"2024-01-05": nil, "2024-02-02": {"suspension"}, "2024-02-05": {"suspension-notice"}, "2024-03-05": nil,
	} {
		answer, err := replay.WeightsOn(t.Context(), log, q, calendar.MustDay(day))
		if err != nil {
			t.Fatal(err)
		}
		if got := answer.Rows[0]; !slices.Equal(got.Flags, want) || got.IndexShares.String() != "1000" {
			t.Errorf("%s: flags %v and %s index shares, want %v and 1000", day, got.Flags, got.IndexShares, want)
		}
	}
}

func TestExplainShowsIndexSharesWithoutTakingThemForTheWeight(t *testing.T) {
	q := replay.Query{Securities: []events.SecurityID{"AT-BUFFER"}}
	answer, err := replay.Explain(t.Context(), scenario.Named("actions-reviews").Log(t), q, calendar.MustDay("2024-06-24"))
	if err != nil {
		t.Fatal(err)
	}
	e := answer.Rows[0]
	var codes []events.RuleCode
	for _, entry := range e.Trail {
		for _, note := range entry.Notes {
			codes = append(codes, note.Rule)
		}
	}
	for _, want := range []events.RuleCode{"opening-shares", "shares-buffer", "shares-update"} {
		if !slices.Contains(codes, want) {
			t.Errorf("the trail has no note of %s", want)
		}
	}
	if e.Arithmetic.Rule != "opening-weight" || strings.Contains(e.LatestReview.Title, "shares") {
		t.Errorf("the weight is explained by %s and by %q", e.Arithmetic.Rule, e.LatestReview.Title)
	}
}

func TestBadActionsAreRejected(t *testing.T) {
	for _, c := range []struct{ kind, data, want string }{
		{"scrip.issued", `{"new":0,"old":1}`, "two numbers above 0"},
		{"rights.issued", `{"new":1,"old":0,"price":1,"currency":"USD"}`, "two numbers above 0"},
		{"shares.converted", `{"into":"B","new":0,"old":1}`, "two numbers above 0"},
		{"shares.converted", `{"into":"A","new":1,"old":1}`, "its own subject"},
		{"spinoff.distributed", `{"child":"B","new":1,"old":1,"price":3}`, "currency is missing"},
		{"takeover.completed", `{"new":1,"old":2}`, "acquirer is missing"},
		{"takeover.completed", `{"acquirer":"B","new":1}`, "two numbers above 0"},
		{"shares.offered", `{"price":1,"currency":"USD"}`, "offer nothing"},
		{"shares.offered", `{"sellers":[{"holder":"x","shares":1},{"holder":"x","shares":2}]}`, "twice"},
		{"shares.repurchased", `{"shares":5,"sellers":[{"holder":"x","shares":6}]}`, "more than the 5"},
		{"dividend.declared", `{"amount":1,"currency":"USD","withholding":30}`, "write 0.3"},
	} {
		line := fmt.Sprintf(`{"id":"1","source":"s","type":%q,"subject":"A","time":"2024-01-02T09:00:00Z","data":%s}`, c.kind, c.data)
		_, problems := scenario.Read(t, line)
		if len(problems) != 1 || !strings.Contains(problems[0].Message, c.want) {
			t.Errorf("%s %s: got %v, want a rejection with %q", c.kind, c.data, problems, c.want)
		}
	}
}

func TestTheTwoHundredAndFirstSplitIsRefused(t *testing.T) {
	const envelope = `{"id":"%d","source":"s","type":%q,"subject":"A","time":"2024-01-02T09:00:00Z","data":{%s}}` + "\n"
	registration := fmt.Sprintf(envelope, 0, "security.registered", `"methodologies":["moex"],"calendar":"XMOS","country":"RU","shares":10,"holdings":[]`)
	for _, first := range []string{registration, "\n"} { // registered, and waiting
		text := first
		for i := range 201 {
			text += fmt.Sprintf(envelope, i+1, "shares.split", fmt.Sprintf(`"new":%d,"old":%d`, i+2, i+1))
		}
		if _, problems := scenario.Read(t, text); len(problems) != 1 || problems[0].Line != 202 || problems[0].Code != events.CodeTooLarge {
			t.Errorf("got %v, want only the last split refused", problems)
		}
	}
}
