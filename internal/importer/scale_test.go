package importer

import "testing"

func TestUnitsInHeadingsAndCells(t *testing.T) {
	options := as(Register, today, "security=A", "shares<-#2")
	for heading, want := range map[string]string{
		"Shares, mln": "4000000", "Shares (張)": "4000", "Shares (triệu)": "4000000", "Shares (juta)": "4000000", "Shares (Tsd.)": "4000", "Shares (x1000)": "4000",
		"Shares (100 million)": "400000000", "Shares (ten thousand)": "40000", "Shares (in 10,000)": "40000", "Shares (hundreds)": "400",
		"Shares (lots)": "", "Shares (mil)": "", "Shares / 1000": "", "Shares, bin": "",
	} {
		if r := run(t, options, "holder;"+heading+"\nP;4"); r.held() != want || r.failed != (want == "") {
			t.Errorf("%s: got %q, want %q; told %s", heading, r.held(), want, r.told)
		}
	}
	for cell, want := range map[string]string{"1.25M": "1250000", "1,5 Mio.": "1500000", "250万": "2500000", "1.2亿": "120000000", "1億200万株": "102000000", "5張": "5000"} {
		if r := run(t, options, "holder;shares\nP;"+cell); r.held() != want {
			t.Errorf("%s: got %q, want %q; told %s", cell, r.held(), want, r.told)
		}
	}
}

func TestAUnitAnywhereElseInTheFileStopsIt(t *testing.T) {
	const table, page, rows = "holder,shares\nP,400\n", "<table><tr><th>holder<th>shares<tr><td>P<td>400</table>", `"data":[{"holder":"P","shares":400}]}`
	options := as(Register, today, "security=A")
	for _, file := range []string{
		"Shares are shown in 000s\n" + table, "(en milliers)\n" + table, "\"Unit: 1,000 shares\"\n" + table, "Unit: lots\n" + table, "單位：張\n" + table,
		table + "\nAll figures are in thousands\n", "holder,shares,unit\nP,400,thousands\n",
		page + "<p>Note: shares in thousands", "<table><tr><td><td>(in thousands)</table>" + page,
		`{"meta":{"unit":"thousands"},` + rows, `{"notes":["Shares in thousands"],` + rows,
	} {
		run(t, options, file).want(t).tells(t, "give --unit shares=")
	}
	for _, title := range []string{"Unit: shares", "Holders of over 5 million shares", `"In millions, except share data"`} {
		if r := run(t, options, title+"\n"+table); r.held() != "400" {
			t.Errorf("%s: got %v; told %s", title, r.facts(), r.told)
		}
	}
}
