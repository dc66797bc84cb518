package console

import (
	"fmt"
	"slices"
	"testing"

	"github.com/shopspring/decimal"
)

func TestTheDemoOpensOnTheDesk(t *testing.T) {
	s := demoSite(t)
	desk := s.open("/").says("Desk for Monday 9 September 2024", "Next review, 23 Sep in 14 days", "Announced on 2024-09-06", "4 up", "2 down")
	changes := desk.part("trades").rows("Security", "Change (points)", "Reasons")
	slices.Sort(changes)
	equal(t, changes, "BANKCO +11 float-update", "CHIPCO +52 addition", "MINECO −30 warning-notice", "ORBIT +4 float-update",
		"SHOPCO +27 retraction", "TELCO −10 headroom-cut")
	equal(t, desk.part("watch").rows("Security"), "TELCO", "PORTCO", "AIRCO", "CHIPCO")
	equal(t, desk.part("later").rows("Security", "Change (points)", "Effective"), "TELCO −10 2024-12-23", "CHIPCO +8 2024-12-23")
	desk.part("alerts").says("POWERCO action-contradicts held")

	equal(t, s.open(desk.link("All alerts (1)")).rows("Security", "Raised"), "POWERCO 2024-08-29")
	s.open("/alerts?as_of=2024-08-28").says("Nothing looks wrong on 2024-08-28.")
	s.open("/security?id=POWERCO").says("Alert. The 1-for-2 split")
	s.open("/desk?known_at=2024-05-01").says("Next review, 24 Jun", "To be announced on 2024-06-07", "cannot be valued without a close")
	// The first release had the weights at the root.
	s.open("/?known_at=2024-05-01T12:00").says("Weights on 2024-05-01")
}

// pricedSite has A, B and C at USD 1 a share with values of 500, 300 and 200, and D with no close. On 1 February
// limits take A down to 250 and C to 150, so the index goes from 1,000 to 700.
func pricedSite(t *testing.T) *site {
	var events []string
	for id, float := range map[string]string{"A": "50%", "B": "30%", "C": "20%", "D": "90%"} {
		events = append(events, registered(id, "", `"free_float":"`+float+`"`))
		if id != "D" {
			events = append(events, event("close "+id, "price.closed", id, "2024-01-02", `"price":"1","currency":"USD","volume":100000000`))
		}
	}
	for id, limit := range map[string]string{"A": "25%", "C": "15%", "D": "20%"} {
		events = append(events, event("limit "+id, "fol.changed", id, "2024-01-02", `"limit":"`+limit+`","effective":"2024-02-01"`))
	}
	return newSite(t, events...)
}

func TestTrades(t *testing.T) {
	s := pricedSite(t)
	// A goes from 1/2 to 5/14 of the index, B from 3/10 to 3/7, and C from 1/5 to 3/14: it is bought, although its weight falls.
	desk := s.open("/").says("buy USD 142.9m and sell USD 142.9m", "1 change cannot be valued")
	equal(t, desk.rows("Security", "Trade (USD)", "Change (points)", "Days of volume"), "A −142.9m −25 1.43", "C +14.3m −5 0.14", "D  −70")
	equal(t, s.open(desk.link("Show what is missing")).rows("Subject", "Want"), "D no-price")

	all := s.open("/flows?aum=70m&list=all&sort=trade")
	equal(t, all.rows("Security", "Trade (USD)", "Missing"), "A −10.0m", "C +1.0m", "B +9.0m", "D  no-price")
	if rows := s.download(all.link("Download CSV")); rows[0][6] != "value" || rows[1][6] != "-10000000.00" {
		t.Errorf("the download is %q", rows)
	}
	equal(t, s.open(all.link("Turnover 1")).rows("Purchases (USD)", "Sales (USD)"), "10.0m 10.0m")
}

func TestTheDeskKeepsTheLargestChanges(t *testing.T) {
	events := market(30)
	for i := range 30 { // the floats are near 20%, so the last limit is the deepest cut
		id := fmt.Sprintf("S%05d", i)
		events = append(events, event("limit "+id, "fol.changed", id, "2024-01-02", fmt.Sprintf(`"limit":"0.%d","effective":"2024-02-01"`, 199-i)))
	}
	rows := newSite(t, events...).open("/").says("30 down", "All flows (30)").rows("Security")
	equal(t, []string{rows[0], rows[len(rows)-1]}, "S00029", "S00020")
}

func TestASecurityAnswersFirstAndMarksItsChart(t *testing.T) {
	page := demoSite(t).open("/security?id=XTEL").says("Weight on 2024-09-09 49% Why The foreign ownership limit of 49%", "Next 39% on 2024-09-23",
		"A review cuts if foreigners hold over 44.1%") // 90% of the limit of 49%
	var reviews []string
	for _, title := range page.all("figure")[0].all("title") {
		reviews = append(reviews, title.text()[len(title.text())-len("2006-01-02"):])
	}
	equal(t, reviews, "2024-03-18", "2024-06-24", "2024-09-23", "2024-12-23")
}

func TestSearch(t *testing.T) {
	s := demoSite(t)
	for _, text := range []string{"TELCO", "xtel", "example+telecom", "telec", "gb00exmpl093"} {
		s.open("/search?as_of=2024-06-21&text="+text).says("TELCO Example Telecom", "Weight on 2024-06-21 49%")
	}
	equal(t, s.open("/search?text=example+po").rows("Security", "Ticker"), "PORTCO XPRT", "POWERCO XPWR")
	s.open("/search?text=zebra").says("No security has that")
}

func TestMoney(t *testing.T) {
	for sum, want := range map[string]string{
		"0": "0", "999.4": "999", "1250": "1.3k", "999949": "999.9k", "999950": "1.0m", "-41592270": "-41.6m", "2500000000": "2.5bn", "1e16": "10,000.0tn",
	} {
		equal(t, []string{money(decimal.RequireFromString(sum))}, want)
	}
}
