package importer

import "testing"

func TestAUnitIsReadFromAHeadingAndAskedAboutInATitle(t *testing.T) {
	options := as(Foreign, today, "security=A", "shares<-#1")
	for heading, want := range map[string]string{
		"所有株式数(百株)": "1200", "所有株式数(千株)": "12000", "持股数量（万股）": "120000", "Shares (lakh)": "1200000", "株式数(百万株)": "12000000",
		"Shares (Mio.)": "12000000", "Shares in crores": "120000000", "持股(亿股)": "1200000000", "Shares (bn)": "12000000000", "Shares placed": "12",
	} {
		if r := run(t, options, heading+",limit\n12,\n"); r.figures() != want {
			t.Errorf("%s: got %q, want %s; told %s", heading, r.figures(), want, r.told)
		}
	}
	options = as(Foreign, today, "security=A")
	for _, title := range []string{"Holdings (in thousands of shares)", "（単位：千株）", "단위: 천주", "тыс. шт."} {
		run(t, options, title+"\nshares\n12\n").want(t).tells(t, "give --unit shares=thousands or --unit shares=ones")
	}
	run(t, options, "Companies worth over $5 million\nshares\n12\n").want(t, "A foreign_holding.reported {shares:12}")
	options.Flags.Units = map[Field]Unit{"shares": "thousands"}
	run(t, options, "（単位：千株）\nshares\n12\n").want(t, "A foreign_holding.reported {shares:12000}")
}

func TestAFootnoteMarkJoinsNoNumber(t *testing.T) {
	run(t, as(Foreign, "security=A"), "date,limit,shares\n2024-03-18,,1200¹\n2024-03-18,,1200①\n2024-03-18,4²%,\n2024-03-1¹,,5\n").
		want(t).tells(t, `"1200¹" is not a number`, "4 bad rows")
}

func TestTheHeadingOfPricesGivesTheirCurrency(t *testing.T) {
	options := as(Prices, today, "security=A")
	run(t, options, "Close (USD)\n68.5\n").want(t, "A price.closed {price:68.5,currency:USD}")
	run(t, options, "Price (p)\n68.5\n").want(t, "A price.closed {price:68.5,currency:GBX}")
	run(t, options, "Close (GBp),Currency\n68.5,GBP\n").want(t).tells(t, "the heading says GBX and the currency is GBP")
	run(t, options, "Close (MID),Currency\n68.5,GBP\n").want(t, "A price.closed {price:68.5,currency:GBP}")
}

func TestCodesThatASpreadsheetTookForNumbers(t *testing.T) {
	run(t, as(Foreign, today), "security,limit\n7203.0,49%\n'0050,49%\n1.23E+05,49%\n7203.T,49%\n").
		want(t, "7203 fol.changed {limit:0.49}", "0050 fol.changed {limit:0.49}", "7203.T fol.changed {limit:0.49}").
		tells(t, `t.csv:4: column "security": a spreadsheet has made the number 1.23E+05`)
}

func TestTotalsAndTheRestOfARegisterAreNoHolders(t *testing.T) {
	run(t, as(Register, today, "security=A"), "holder,category,shares\nTotal SA,,30\nPublic Bank,,20\nOthers,founder,10\n"+
		"Total top 10 shareholders,,60\nTotal (A),,60\n計,,60\nPublic (below 5%),,40\nFree float,-,40\nその他,,40\n").
		want(t, "A register.reported {holdings:[{holder:Total SA,category:private_company,shares:30,typed_by:name:company},"+
			"{holder:Public Bank,category:private_company,shares:20,typed_by:name:company},{holder:Others,category:founder,shares:10}]}").
		tells(t, "totals: 3", "which is free: 3")
}

func TestATableWithNoHeaderOrASecondOne(t *testing.T) {
	run(t, as(Foreign, today, "security<-#1", "limit<-#2"), "A,49%\nB,30%\n").want(t).tells(t, "name the columns in a first line")
	run(t, as(Calendar, "calendar=XHKG"), "2024-01-01,New Year\n2024-04-01,Easter\n").want(t).tells(t, "name the columns in a first line")
	run(t, as(Foreign, today, "security<-Papier", "limit<-2024"), "Papier,2024\nA,49%\n").want(t, "A fol.changed {limit:0.49}")
	run(t, as(Foreign, today), "security,limit\nA,49%\n\nsecurity,held\nB,30%\n").
		want(t, "A fol.changed {limit:0.49}").tells(t, "t.csv:4: another table begins here")
}

func TestWhatMayBeOneThingTwiceIsReported(t *testing.T) {
	run(t, as(Prices, today, "currency=GBP"), "security,price\nA,1\nB,2\nA,3\n").
		want(t, "B price.closed {price:2,currency:GBP}").tells(t, `t.csv:4: "A" has different figures for one date, here and at t.csv:2`)
	run(t, as(Lockups, today, "security=A"), "holder,shares\nB,5\nC,5\nB,5\n").tells(t, `of the same security and date: 1 (t.csv:4 "A")`)
	run(t, as(Register, today, "security=A"), "holder,shares\nAcme Ltd,5\nACME LTD.,6\n").tells(t, "differ from another only in case or punctuation")
	for _, kind := range []Kind{Register, Holdings} {
		run(t, as(kind, today), "security,holder,shares\nACME,B,5\nAcme,C,6\n").tells(t, `"ACME" and "Acme" count as two securities`)
	}
	run(t, as(Foreign), "security,date,limit\nA,2024-03-17T16:00:00Z,49%\n").tells(t, "may be another day at the exchange")
}
