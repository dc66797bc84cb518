package importer

import (
	"strings"
	"testing"
)

func TestAColumnOfPercentagesChecksTheCountsWhateverItsHeading(t *testing.T) {
	options := as(Register, today, "security=A", "shares_in_issue=1000000")
	for _, heading := range []string{"% of total", "% held", "Ownership (%)", "Percent of class", "持股比例"} {
		run(t, options, "holder,shares,"+heading+"\nP,400,40%").want(t).tells(t, "is 0.04%, not 40%")
		if r := run(t, options, "holder,"+heading+"\nP,40%"); r.held() != "400000" {
			t.Errorf("%s alone: got %v; told %s", heading, r.facts(), r.told)
		}
	}
	for _, heading := range []string{"% change", "% of voting rights", "Pledged (%)"} {
		if r := run(t, options, "holder,shares,"+heading+"\nP,400,40%"); r.held() != "400" {
			t.Errorf("%s: got %v; told %s", heading, r.facts(), r.told)
		}
	}
}

func TestACalendarDoesNotCloseDaysThatItsTableCallsOpen(t *testing.T) {
	options := as(Calendar, "calendar=XLON", "covers=2024-12-31")
	for _, rows := range []string{"trading\n2024-04-03,TRUE\n2024-04-04,FALSE", "holiday\n2024-04-03,N\n2024-04-04,Y", "division\n2024-04-03,1\n2024-04-04,0\n2024-04-05,2"} {
		run(t, options, "date,"+rows).want(t).tells(t, "may say which days are open")
	}
	for _, file := range []string{
		"date,type\n2024-04-03,Half day\n2024-04-04,Holiday", "date,name\n2024-04-03,Eve (early close at 1 pm)\n2024-04-04,Feast",
		"date,trading,settlement\n2024-04-03,Open,Open\n2024-04-04,Closed,Open", ",date\n0,2024-04-04\n1,2024-04-04",
	} {
		run(t, options, file).want(t, "XLON calendar.changed {closed:[2024-04-04],covers:2024-12-31}")
	}
}

func TestAMissingDateNamesTheColumnThatHasDates(t *testing.T) {
	run(t, as(Prices, "currency=INR"), "SYMBOL,DATE1,CLOSE\nA,18-Mar-2024,2").want(t).tells(t, "add --map 'date=DATE1'")
}

func TestABareSharesColumnBesideAForeignHolding(t *testing.T) {
	run(t, as(Foreign, today), "Ticker,Shares,FOL,Held\nA,1000000,49%,20%").want(t).tells(t, "may be the shares in issue")
}

func (r result) warnsOfNothing(t *testing.T) {
	t.Helper()
	if r.failed || strings.Contains(r.told, "{"+string(Warning)) {
		t.Errorf("told %q, want no fault or warning", r.told)
	}
}

func TestABareSharesColumnBesideALimitGivesAWarning(t *testing.T) {
	const limit, holding = "A fol.changed {limit:0.49}", "A foreign_holding.reported {shares:2000}"
	for _, file := range []string{"Ticker,Shares,FOL\nA,2000,49%", "ticker,shares,fol\nA,2000,49%", "Ticker,Shares ('000),FOL\nA,2,49%"} {
		run(t, as(Foreign, today), file).want(t, limit, holding).tells(t, "{warning column", "may be the shares in issue", "--map 'shares_in_issue=")
		run(t, as(Foreign, today, "foreign_shares<-#2"), file).want(t, limit, holding).warnsOfNothing(t)
		run(t, as(Foreign, today, "shares_in_issue<-#2"), file).want(t, "A shares.changed {shares:2000}", limit).warnsOfNothing(t)
	}
	run(t, as(Foreign, today), "Ticker,Shares\nA,2000").want(t, holding).warnsOfNothing(t)
}

func TestAShortRunOfDaysMayBeTradingDays(t *testing.T) {
	const days, closed = "\n2024-04-02\n2024-04-03\n2024-04-05\n", "XLON calendar.changed {closed:[2024-04-02,2024-04-03,2024-04-05],covers:2024-04-05}"
	options := as(Calendar, "calendar=XLON")
	run(t, options, "date"+days).want(t, closed).tells(t, "{warning t.csv has 3 of the 4 weekdays", "--trading-days")
	run(t, options, "Holiday date"+days).want(t, closed).warnsOfNothing(t)
	run(t, options, "date\n2024-04-01\n2024-05-06\n").warnsOfNothing(t)
	run(t, as(Calendar, "calendar=XLON", "status=closed"), "date"+days).want(t, closed).warnsOfNothing(t)
	options.TradingDays = true
	run(t, options, "date"+days).want(t, "XLON calendar.changed {closed:[2024-04-04],covers:2024-04-05}").warnsOfNothing(t)
}
