package importer

import (
	"strings"
	"testing"

	"github.com/floatbook/floatbook/events"
)

func TestEveryEventTypeIsAKindWithItsFieldsAsColumns(t *testing.T) {
	for _, eventType := range events.Types() {
		im, err := New(as(Kind(eventType)), nil)
		if err != nil {
			t.Fatal(err)
		}
		for _, f := range fieldsOfData(eventType.New()) {
			if _, found := im.schema.field(f.name); !found {
				t.Errorf("--as %s has no column for %s", eventType, f.name)
			}
		}
	}
	run(t, as("rights.issued"), "Ticker,Ex date,Ratio,Price,Currency\nA,2024-03-18,1 for 4,2.5,GBP\n").want(t, "A rights.issued {new:1,old:4,price:2.5,currency:GBP}")
	run(t, as("security.delisted"), "Ticker,Date\nA,2024-03-18\n").want(t, "A security.delisted {}")
	run(t, as("event.retracted"), "date,source,id\n2024-03-18,desk,7\n").want(t, " event.retracted {source:desk,id:7}")
	run(t, as("calendar.changed", today, "calendar=XHKG", "closed<-day"), "day\n2024-09-06\n").want(t, "XHKG calendar.changed {closed:[2024-09-06]}")
	run(t, as("shares.splt")).tells(t, `did you mean "shares.split"`)
}

func TestTheTermsOfASplit(t *testing.T) {
	for ratio, want := range map[string]string{
		"2:1": "new:2,old:1", "1-for-10": "new:1,old:10", "3 for 2": "new:3,old:2", "1/10": "new:1,old:10", "１：５": "new:1,old:5",
		"1 into 5": "new:5,old:1", "2x": "new:2,old:1", "0.1": "new:1,old:10", "1.05:1": "new:21,old:20",
		"0.333333": "new:1,old:3", "0.0667": "new:1,old:15", "1.3333": "new:4,old:3", "0.00125": "new:1,old:800", "1.0537": "new:10537,old:10000",
	} {
		run(t, as(Splits, today, "security=A"), "ratio\n"+ratio).want(t, "A shares.split {"+want+"}")
	}
	options := as(Splits, today, "security=A")
	run(t, as(Splits, today, "security=A", "ratio_order=old:new"), "ratio\n1:5").want(t, "A shares.split {new:5,old:1}")
	run(t, options, "Ratio (old:new)\n1:5").want(t, "A shares.split {new:5,old:1}")
	run(t, options, "ratio\n1 to 5").want(t).tells(t, "is not a ratio")
	run(t, options, "ratio,type\n10:1,Reverse").want(t).tells(t, "contradicts 10 new shares for 1 old")
	run(t, options, "ratio,type\n1:2,Bonus").want(t).tells(t, "--as scrip.issued")
	run(t, as(Splits, "security=A"), "date,Stock Splits\n2024-03-18,0.0\n2024-03-19,1\n2024-03-20,4.0").
		want(t, "A shares.split {new:4,old:1}").tells(t, "days with no split or dividend: 2")
}

func TestDividends(t *testing.T) {
	run(t, as(Dividends), "Symbol,Ex-Date,Pay Date,Dividend,Currency,Type\nA,2024-04-15,2024-05-01,$0.24,USD,Regular\nA,2024-04-15,,1,USD,Special\n"+
		"B,2024-04-15,,12.5p,GBX,Final\nC,2024-04-15,,12.5p,GBP,Final\nD,2024-04-15,,0.1,USD,Stock\n").
		want(t, "A dividend.declared {amount:0.24,currency:USD}", "A capital.repaid {amount:1,currency:USD}", "B dividend.declared {amount:12.5,currency:GBX}").
		tells(t, `"12.5p" is not in GBP`, `"Stock" is not paid in cash`)
}

func TestAnAmountMayNameOnlyItsRowsCurrency(t *testing.T) {
	for row, fits := range map[string]bool{
		"HK$3,HKD": true, "3 EUR,EUR": true, "USD 3,USD": true, "$3,CAD": true, "3円,JPY": true, "£3,GBP": true,
		"HK$3,USD": false, "3 EUR,GBP": false, "$3,CHF": false, "£3,GBX": false, "3p,GBP": false, "3 lot,USD": false,
	} {
		if r := run(t, as(Prices, today, "security=A"), "close,currency\n"+row); r.failed == fits || fits && r.figures() != "3" {
			t.Errorf("%s: got %v; told %s", row, r.facts(), r.told)
		}
	}
}

func TestEveryRateIsTheDollarsForOneUnit(t *testing.T) {
	for _, file := range []string{
		"currency,rate\nJPY,0.008", "currency,per_usd\nJPY,125", "pair,close\nUSD/JPY,125", "symbol,close\nJPY=X,125", "pair,mid\nJPYUSD,0.008",
		"base,quote,rate\nUSD,JPY,125", "base,currency,rate\nUSD,JPY,125", "currency,quote currency,rate\nJPY,USD,0.008", "currency,units,rate\nJPY,100,0.8",
	} {
		run(t, as(FX, today), file).want(t, "JPY fx.fixed {usd:0.008}")
	}
	for file, told := range map[string]string{
		"currency,rate\nEUR,0.92\nJPY,125":  "one JPY is hardly 125 dollars",
		"base,currency,rate\nUSD,GBP,1.25":  "one GBP is hardly 0.8 dollars",
		"base,currency,rate\nEUR,CHF,0.96":  "EUR/CHF is no rate against the US dollar",
		"currency,units,usd\nJPY,0,0.8":     "write a number above 0",
		"GBP,JPY\n1.25,0.008\n1.25,0.008\n": "--map",
	} {
		run(t, as(FX, today), file).want(t).tells(t, told)
	}
}

func TestFloatsAndShares(t *testing.T) {
	floats := as(Floats, today)
	for _, file := range []string{"Ticker,IWF\nA,0.32", "Ticker,Free float (%)\nA,32", "Ticker,Float shares,Shares outstanding\nA,320,1000", "コード,浮動株比率\nA,0.32"} {
		run(t, floats, file).want(t, "A float.reported {free_float:0.32}")
	}
	run(t, floats, "Ticker,Float,Float shares,Shares outstanding\nA,32%,32,1000").want(t).tells(t, "32 of 1000 shares is 3.2%, not 32%")
	run(t, floats, "Ticker,Weight\nA,0.32").want(t).tells(t, "add --map free_float=COLUMN")
	run(t, as(Shares, today), "Ticker,Shares outstanding (m)\nA,1.5").want(t, "A shares.changed {shares:1500000}")

	floats = as(Floats, listed...)
	floats.Register = true
	run(t, floats, "security,date,shares,free_float\nA,2024-03-18,100,30%\nA,2024-06-18,200,30%").tells(t, "which only --as shares imports: 1")
}

func TestALockupInPercentWithNoHolder(t *testing.T) {
	run(t, as(Lockups, today), "Ticker,Percent,Unlock date,Shares outstanding\nA,25%,2024-09-02,1000").
		want(t, "A lockup.started {lockup:locked-up holders/250/2024-09-02,holder:locked-up holders,shares:250,expires:2024-09-02,kind:lockup}")
	run(t, as(Lockups, today), "Ticker,Holder,Shares,Unlock date\nA,B,5,2024-09-02").want(t).tells(t, "give --map 'expires=Unlock date'")
}

func TestFundsAndBondsAreNotRegistered(t *testing.T) {
	options := as(Securities, append(listed, today, "free_float=1", "shares=10")...)
	for _, file := range []string{
		"code,category\nA,Equity\nB,Exchange Traded Products\nC,Debt Securities", "code,ETF\nA,N\nB,Y", "code,CFI code\nA,ESVUFR\nB,CEOGEU",
		"code,name\nA,Alpha plc\nB,Beta 100 ETF",
	} {
		if r := run(t, options, file).tells(t, "not registered as shares"); len(r.events) != 1 || r.events[0].Subject != "A" {
			t.Errorf("%q gives %v", file, r.facts())
		}
	}
}

func TestWhere(t *testing.T) {
	const file = "security,series,price\nA,EQ,1\nB,BE,2\nC,N5,3\n"
	for conditions, want := range map[string]string{"series=eq": "1", "series=EQ series=BE": "1 2", "series!=N5": "1 2", "series!=N5 security!=A": "2"} {
		options := as(Prices, today, "currency=INR")
		options.Flags.Where = strings.Fields(conditions)
		if r := run(t, options, file); r.figures() != want || r.failed {
			t.Errorf("%s: got %q, want %q; told %s", conditions, r.figures(), want, r.told)
		}
	}
	for condition, told := range map[string]string{"series=XX": "keeps no row", "seris=EQ": `did you mean "series"`, "series": "write COLUMN=VALUE"} {
		options := as(Prices, today, "currency=INR")
		options.Flags.Where = []string{condition}
		run(t, options, file).want(t).tells(t, told)
	}
}
