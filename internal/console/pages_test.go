package console

import (
	"bufio"
	"context"
	"net/http"
	"strings"
	"testing"

	"github.com/floatbook/floatbook/internal/demo"
	"github.com/floatbook/floatbook/internal/processor/processortest"
)

func TestSecurity(t *testing.T) {
	s := smallSite(t)
	page := s.open("/security?id=AIRCO").says("Weight on 2024-09-09 32%", "Index shares 100,000,000",
		"How it went from 44% to 32%", "(FOL 44% − 40% held on 2024-01-02) / 44%", "filings/13", "Assumptions used", "Free Float Restrictions")
	equal(t, page.rows("Effective", "Previous", "Weight"), "2024-06-24 44% 32%", "2024-04-03 49% 44%", "2024-01-02 0% 49%")
	equal(t, page.rows("Holder", "Shares", "Stake", "Treated as"), "state 20,000,000 20% restricted")
	equal(t, page.rows("From", "Weight", "FOL", "Foreign held", "Forecast"),
		"2024-09-10 32% 42% 36% forecast", "2024-07-22 32% 42% 36%", "2024-06-24 32% 42% 40%", "2024-04-03 44% 44% 40%", "2024-01-02 49% 49% 40%")
	page.omits("2024-03 review")
	s.open(page.link("Show the whole trail")).says("2024-03 review")

	s.open("/security?id=ORBIT").says("Segment mid cap", "screens not tested", "2024-09-23 36% to 40%")
	s.open("/security?id=SOFTCO&known_at=2024-05-01").says("2024-06-24 92% to 100%", "forecast because of lockup.expired")
	s.open("/security?id=MINECO&as_of=2024-09-23").says("Forecast.", "Weight on 2024-09-23 0%", "deleted")
}

func TestSecurityUnderTwoMethodologies(t *testing.T) {
	s := newSite(t, strings.Replace(registered("A", "", `"free_float":"61%","fiscal_year_end":3`), `"ftse-uk"`, `"ftse-uk","topix"`, 1))
	// TOPIX rounds a free-float weight up to the next 0.05.
	page := s.open("/security?id=A").says("Weight on 2024-01-02 61%", "No holders are on record.")
	equal(t, s.open(page.link("topix 65%")).rows("Effective", "Weight"), "2024-01-02 65%")
}

func TestUpcomingAndReviews(t *testing.T) {
	s := smallSite(t)
	page := s.open("/upcoming")
	equal(t, page.rows("Effective", "Security", "Stage", "Weight"), "2024-09-23 MINECO announced 0%", "2024-09-23 ORBIT announced 40%")
	equal(t, s.open(page.link("Near a threshold 1")).rows("Security", "Foreign held", "Trigger", "Shares left"), "AIRCO 36% 37.8% 1,800,000")
	equal(t, s.open("/upcoming?known_at=2024-05-01&to=2024-06-30&q=soft").rows("Stage", "Weight"), "forecast 100%")
	equal(t, s.open("/upcoming?q=mining").rows("Security", "Name"), "MINECO Example Mining")
	s.open("/upcoming?to=2024-09-20").says("No change of weight is announced or forecast up to 2024-09-20.")

	september := s.open(page.link("2024-09")).says("The September 2024 review", "Forecast.", "Deletions 1")
	equal(t, september.rows("Security", "Action"), "ORBIT weight", "MINECO deletion")
	s.open(september.link("MINECO")).says("How it went from 30% to 0%")
	equal(t, s.open("/review?known_at=2024-05-01&q=soft").rows("Security", "Forecast"), "SOFTCO forecast")
	september.all("table")[0].omits("forecast")
	june := s.open(september.link("Jun 2024"))
	equal(t, june.rows("Security", "Previous", "Weight"), "AIRCO 44% 32%", "SOFTCO 92% 100%")
	june.omits("Forecast")
	s.open("/review?month=2024-12").says("The review changes no member, weight or segment.")
}

func TestSegmentsAndRanks(t *testing.T) {
	s := newSite(t)
	s.PublishFile("../../testdata/scenarios/geis-region.jsonl")
	review := s.open("/review?month=2024-09&action=move&sort=rank").says("UNPRICED under ftse-geis", "Moves between segments 8")
	equal(t, review.rows("Security", "Previous segment", "Segment", "Rank")[:2], "SMALL-TO-LARGE small large 4", "MID-TO-LARGE mid large 5")
	s.open(review.link("LARGE-TO-MID")).says("Segment mid cap", "Rank in region 9", "was a large cap, and ranks as a mid cap")
	equal(t, s.open("/?as_of=2024-09-23&segment=large&sort=rank").rows("Security", "Rank")[:1], "GIANT 1")
	equal(t, review.rows("Level", "USD")[:2], "regional-universe 100,000,000,000", "index-universe 98,000,000,000")
	s.open(review.link("Index shares 0")).says("The review changes no member's index shares.")

	equal(t, s.open("/notices?topic=segments").rows("Notice", "Security", "From", "To")[:1], "effective DECEMBER-SMALL none small")
	equal(t, s.open("/upcoming?known_at=2024-09-10&list=segments&q=large-to").rows("Security", "Previous segment", "Segment"), "LARGE-TO-MID large mid")
	s.open("/security?id=LARGE-TO-MID&known_at=2024-09-10").says("2024-09-23 Segment large to mid", "must not be below USD 30,000,000")
}

// Each security's page is drawn, so that no kind of explanation breaks a template.
func TestPagesOfOtherMethodologies(t *testing.T) {
	for _, name := range []string{"topix-reviews", "moex-approvals", "actions-mergers"} {
		t.Run(name, func(t *testing.T) {
			s := newSite(t)
			s.PublishFile("../../testdata/scenarios/" + name + ".jsonl")
			weights := s.open("/weights")
			for _, id := range weights.rows("Security") {
				s.open(weights.link(id)).says(id, "What is to come")
			}
			s.open("/upcoming").says("Review timetable")
		})
	}
}

func TestRejectedWaitingAndRetractedEvents(t *testing.T) {
	s := newSite(t, registered("A", "", `"free_float":"80%"`))
	s.open("/events").says("The log has no rejected events.")
	s.Publish(event("bare", "fol.changed", "A", "2024-01-03", `"limit":49`), "{oops",
		event("early", "fol.changed", "B", "2024-01-03", `"limit":"49%"`),
		event("wrong", "fol.changed", "A", "2024-01-03", `"limit":"9%"`),
		`{"id":"undo","source":"test","type":"event.retracted","time":"2024-01-03T10:00:00Z","data":{"source":"test","id":"wrong"}}`)
	rejected := s.open("/events").says("ratio-range", "broken-json", "{oops")
	equal(t, rejected.rows("Status", "Id"), "rejected", "rejected bare")
	equal(t, s.open(rejected.link("Retracted")).rows("Id", "Why"), "wrong retracted by test/undo")
	equal(t, s.open(s.open("/weights").says("1 event is waiting").link("Show waiting events")).rows("Subject", "Id"), "B early")
	s.accept(registered("B", "", `"free_float":"80%"`))
	s.open("/events?list=waiting").says("The log has no waiting events.")
}

func TestFailuresAreSaidInWords(t *testing.T) {
	s := newSite(t)
	for _, path := range []string{"/weights", "/upcoming", "/review", "/flows", "/alerts", "/security?id=A"} {
		s.openAs(path, http.StatusNotFound).says("The log is empty.")
	}
	s.open("/").says("The log is empty.", "floatbook import", "floatbook load")
	s.open("/notices").says("No notice has been published yet.")
	s.accept(demo.Events())
	for path, want := range map[string]string{
		"/security?id=AIRC0": `did you mean "AIRCO"?`,
		"/?as_of=2020-01-01": "There is no data",
		"/weights/AIRCO":     "The console has no page at /weights/AIRCO",
	} {
		s.openAs(path, http.StatusNotFound).says(want)
	}
	for path, want := range map[string]string{
		"/?as_of=2024-02-30":                  "as_of: ",
		"/?known_at=noon":                     `known_at: "noon" is not a time`,
		"/?restated=maybe":                    "write true or false",
		"/?sort=wieght":                       `"weight"`,
		"/?page=-1":                           "write a whole number",
		"/?q=%zz":                             "percent-encode",
		"/?q=" + strings.Repeat("a", 301):     "shorten it to 300",
		"/security":                           "No security is named",
		"/security?id=AIRCO&methodology=moex": "its methodologies are ftse-uk",
		"/notices?topic=prices":               "write weights, shares or segments",
		"/upcoming?list=all":                  "write shares, segments or watch",
		"/flows?aum=lots":                     "such as 250000000, 250m or 2.5bn",
		"/search":                             "Search for part of an id",
		"/review?month=June":                  "month: ",
	} {
		s.openAs(path, http.StatusBadRequest).says(want)
	}
	s.asker.Stop()
	s.openAs("/", http.StatusServiceUnavailable).says("The processor is stopping")
}

func TestThePolicyAllowsNothingFromOutside(t *testing.T) {
	s := smallSite(t)
	for _, path := range []string{"/", "/?format=csv", "/static/icon.svg"} {
		header, _ := s.fetch(path, http.StatusOK)
		policy := header.Get("Content-Security-Policy")
		if !strings.HasPrefix(policy, "default-src 'none'") || strings.Contains(policy, "unsafe") || header.Get("X-Content-Type-Options") != "nosniff" {
			t.Errorf("%s has the headers %v", path, header)
		}
	}
}

func TestOlderNotices(t *testing.T) {
	s := newSite(t, market(103)...)
	processortest.Eventually(t, "the notices", func() bool { return len(s.Notices("weights")) == 103 })
	newest := s.open("/notices")
	equal(t, newest.rows("Sequence", "Notice", "Security", "From", "To")[:1], "103 effective S00102 0% ≈20.1%")
	equal(t, s.open(newest.link("Older")).rows("Sequence"), "3", "2", "1")
	processortest.Eventually(t, "the notices of index shares", func() bool { return len(s.Notices("shares")) == 103 })
	equal(t, s.open(newest.link("Index shares")).rows("From", "To")[:1], "0 1,000")
}

func TestTheStreamResumesWithoutAGap(t *testing.T) {
	s := newSite(t, market(3)...)
	ctx, cancel := context.WithTimeout(t.Context(), processortest.Deadline)
	defer cancel()
	request, err := http.NewRequestWithContext(ctx, http.MethodGet, s.url+"/notices/live?after=1", nil)
	must(t, err)
	request.Header.Set("Last-Event-ID", "2")
	response, err := http.DefaultClient.Do(request)
	must(t, err)
	defer func() { _ = response.Body.Close() }()
	s.accept(registered("<b>", "", `"free_float":"50%"`))

	var lines []string
	for scanner := bufio.NewScanner(response.Body); len(lines) < 4 && scanner.Scan(); {
		if line := scanner.Text(); line != "" && line != ":" {
			lines = append(lines, line)
		}
	}
	if len(lines) != 4 || lines[0] != "id: 3" || !strings.Contains(lines[1], ">S00002<") || lines[2] != "id: 4" || !strings.Contains(lines[3], ">&lt;b&gt;<") {
		t.Errorf("the stream is %q", lines)
	}
}
