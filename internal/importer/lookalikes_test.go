package importer

import "testing"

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
