package console

import (
	"fmt"
	"net/http"
	"net/url"
	"strings"
	"testing"
)

func TestWeightsOnAnyDay(t *testing.T) {
	s := smallSite(t)
	now := s.open("/weights").says("Weights on 2024-09-09")
	equal(t, now.rows("Security", "Weight", "Segment"), "AIRCO 32%", "BREWCO 97%", "MINECO 30%", "ORBIT 36% mid", "SOFTCO 100%")
	now.omits("Forecast")
	equal(t, s.open("/?as_of=2024-06-21&known_at=&q=").rows("Security", "Weight"), "AIRCO 44%", "BREWCO 97%", "MINECO 30%", "SOFTCO 92%")
	equal(t, s.open("/?methodology=ftse-geis").rows("Security"), "ORBIT")
	equal(t, s.open("/?as_of=2024-09-23&q=mining").says("Forecast.").rows("Status", "Weight", "Forecast"), "deleted 0% forecast")
	equal(t, s.open("/?as_of=2050-01-03&q=brew").says("Provisional.").rows("Provisional"), "provisional")
}

func TestPublishedRestatedAndKnownEarlier(t *testing.T) {
	// A limit public on Monday 4 March would bind from the 7th. The log learns of it on 2 April.
	s := newSite(t, registered("A", "", `"free_float":"80%"`),
		`{"id":"tick","source":"test","type":"clock.advanced","time":"2024-04-02T09:00:00Z"}`,
		event("late", "fol.changed", "A", "2024-03-04", `"limit":"40%"`),
		`{"id":"tock","source":"test","type":"clock.advanced","time":"2024-04-30T09:00:00Z"}`)
	for query, want := range map[string]string{
		"as_of=2024-03-25":                                      "80%",
		"as_of=2024-03-25&restated=true":                        "40%",
		"as_of=2024-04-15":                                      "40%",
		"as_of=2024-04-15&known_at=2024-04-02T08:59":            "80%",
		"as_of=2024-04-15&known_at=2024-04-02T09:00:00":         "40%",
		"as_of=2024-04-15&known_at=2024-04-02T09:30:00%2B01:00": "80%",
		"as_of=2024-04-15&known_at=2024-04-02":                  "40%",
	} {
		page := s.open("/?" + query)
		equal(t, page.rows("Weight"), want)
		s.open(page.link("A")).says(want + " Why")
	}
	header, _ := s.fetch("/?as_of=2024-03-25&known_at=2024-04-10T12:00&restated=true&format=csv", http.StatusOK)
	equal(t, header["Content-Disposition"], "attachment; filename=weights-2024-03-25-known-20240410T120000Z-restated.csv")
}

func market(size int) []string {
	events := make([]string, size)
	for i := range events {
		events[i] = registered(fmt.Sprintf("S%05d", i), fmt.Sprintf("Company %d", i), fmt.Sprintf(`"free_float":"0.%05d"`, 20_000+i))
	}
	return events
}

func TestSearchSortAndPage(t *testing.T) {
	s := newSite(t, append(market(230),
		registered("NESN", "Société Nestlé", `"free_float":"100%","fol":"9%"`),
		registered("ABT", "", `"free_float":"50%","fol":"30%"`),
		registered("BT", "", `"free_float":"50%"`))...)
	equal(t, s.open("/?q=NESTLE+societe").says("1 of 233 rows").rows("Security"), "NESN")
	equal(t, s.open("/?q=bt").rows("Security"), "BT", "ABT")
	equal(t, s.open("/?q=company+229").rows("Weight"), "≈20.23%")
	s.open(s.open("/?q=2024&status=member").says("No row matches").link("Clear the search and filters")).says("233 rows")
	s.open("/?methodology=topix").says("No row matches", "topix (0)")

	// As text, 9% would come after 30% and 100% before both. No limit is neither high nor low.
	rising := s.open(s.open("/weights").link("FOL"))
	equal(t, rising.rows("Security")[:3], "NESN", "ABT", "BT")
	equal(t, s.open(rising.link("FOL")).rows("Security")[:3], "ABT", "NESN", "BT")
	equal(t, s.open("/?sort=-index_shares").rows("Security")[:2], "ABT", "BT")

	first := s.open("/?q=company&sort=-weight").says("Rows 1 to 100 of 230")
	second := s.open(first.link("Next"))
	equal(t, second.rows("Security")[:1], "S00129")
	equal(t, s.open(second.link("Last")).says("Rows 201 to 230 of 230").rows("Security")[29:], "S00000")
	s.open("/?page=9223372036854775807").says("Rows 201 to 233 of 233")

	rows := s.download(second.link("Download CSV"))
	equal(t, rows[0][:9], strings.Split("security,methodology,status,weight,free_float,fol,headroom,adjustment,since", ",")...)
	equal(t, rows[1][:4], "S00229", "ftse-uk", "member", "0.20229")
	if len(rows) != 231 {
		t.Errorf("the download has %d lines, want the heading and all 230 rows chosen", len(rows))
	}
}

func TestPagingStaysAtOnePointOfTheLog(t *testing.T) {
	s := newSite(t, market(101)...)
	first := s.open("/weights")
	s.accept(registered("A", "", `"free_float":"50%"`))
	second := s.open(first.link("Next")).says("the log has grown by 1 since")
	equal(t, second.rows("Security"), "S00100")
	latest := s.open(second.link("Show the latest"))
	equal(t, latest.rows("Security"), "S00099", "S00100")
	latest.omits("has grown by")
}

func TestUsersTextStaysText(t *testing.T) {
	ids := []string{"BT.A", "RELIANCE EQ", "A/B", "..", ".", "<b>", "=1+1", "台積電", "0050", "a&id=b#c?", "100%", `"'><script>`, "javascript:1"}
	var events []string
	for _, id := range ids {
		events = append(events, registered(id, "<i>"+id, `"holdings":[{"holder":"=<i>","category":"government","shares":100}]`),
			event("limit "+id, "fol.changed", id, "2024-01-02", `"limit":"50%","effective":"2024-02-01"`))
	}
	s := newSite(t, events...)
	s.Publish("=1+1 <i>", event("<i>", "fol.changed", "<i>", "2024-01-02", `"limit":"50%"`))
	noMarkup := func(page node) node {
		t.Helper()
		if len(page.all("i")) > 0 || len(page.all("script")) != 1 {
			t.Errorf("users' text became markup in:\n%s", page.text())
		}
		return page
	}
	for _, from := range []string{"/weights", "/upcoming", "/notices", "/flows"} {
		page := noMarkup(s.open(from))
		for _, id := range ids {
			security := noMarkup(s.open(page.link(id))).says("=<i>")
			equal(t, []string{security.all("h1")[0].text()}, id+" <i>"+id)
			if from == "/weights" {
				equal(t, noMarkup(s.open(security.link("Show its events"))).rows("Subject"), id, id)
			}
		}
	}
	for _, path := range []string{"/", "/search?text=%3Ci%3E", "/what-if?id=%3Cb%3E&holder=%3D%3Ci%3E&stake=20%25"} {
		noMarkup(s.open(path))
	}
	noMarkup(s.open("/events")).says("=1+1 <i>")
	noMarkup(s.open("/events?list=waiting")).says("<i>")
	for _, name := range []string{"q", "methodology", "other"} {
		noMarkup(s.open("/?" + name + "=" + url.QueryEscape(`"><i>`)))
	}
	noMarkup(s.openAs("/security?id=%3Ci%3E", http.StatusNotFound)).says("<i>")

	equal(t, s.download("/?format=csv&q=%3D1")[1][:1], "'=1+1")
	for _, path := range []string{"/?", "/upcoming?", "/events?list=all&", "/security?id=BT.A&"} {
		rows := s.download(path + "format=csv")
		if len(rows) < 2 {
			t.Errorf("%s has no rows", path)
		}
		for _, row := range rows {
			for _, cell := range row {
				if strings.HasPrefix(cell, "=") {
					t.Errorf("%s has the formula %s", path, cell)
				}
			}
		}
	}
}
