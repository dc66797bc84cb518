package importer

import (
	"strings"
	"testing"

	"github.com/floatbook/floatbook/events"
)

func TestDates(t *testing.T) {
	for want, texts := range map[string][]string{
		"2026-02-27": {"27-Feb-26", "27 February 2026", "Fri, Feb 27th, 2026", "27FEB2026", "27 февраля 2026 г.", "2026년 2월 27일", "令和8年2月27日(金)", "2/27/2026 12:00:00 AM"},
		"2021-01-18": {"18.01.2021", "18/1/2021", "2021/1/18", "2021. 1. 18.", "18012021", "2021-01-18T23:00:00-05:00"},
		"2023-01-30": {"20230130", "112/01/30", "1120130", "112年01月30日", "44956", "44956.75", "２０２３／０１／３０"},
		"2024-04-03": {"03.04.2024"},
		"":           {"2023-02-30", "31/31/2024", "03/04/2024", "23/01/30", "99/01/30", "2024", "12", "1-Foo-24", "0001-01-01"},
	} {
		for _, text := range texts {
			if day, err := readDay(text, ""); day.String() != want || (err != nil) != (want == "") {
				t.Errorf("%s: got %q, %v; want %q", text, day, err, want)
			}
		}
	}
}

// figures lists one value of each event: a price, ratio or count, or with no figure its day.
func (r result) figures() string {
	var all []string
	for i, e := range r.events {
		_, figure, _ := strings.Cut(r.facts()[i], ":")
		if lockup, ok := e.Data.(*events.LockupStarted); ok {
			figure = lockup.Expires.String() + ","
		}
		all = append(all, figure[:strings.IndexAny(figure, ",}")])
	}
	return strings.Join(all, " ")
}

func TestTheWholeTableSettlesWhatACellCannot(t *testing.T) {
	with := func(o Options, change func(*Mapping)) Options { change(&o.Flags); return o }
	prices, foreign := as(Prices, today, "security=A", "currency=EUR"), as(Foreign, today, "security=A")
	several := as(Prices, today, "security<-x", "currency=EUR")
	stake, lockups := as(Foreign, today, "security=A", "held<-Owned"), as(Lockups, "security=A", "holder=B", "shares=1")
	for _, c := range []struct {
		options    Options
		file, want string
		tells      string
	}{
		{several, "price;x\n1.234;A\n2,5;B", "1234 2.5", ""},
		{several, "price;x\n1.234;A\n2.5;B", "1.234 2.5", ""},
		{prices, "price;volume\n1.234;1.000.000", "1234", "--decimal"},
		{prices, "price;change\n1,234;-0,5", "1.234", ""},
		{several, "price,x\n\"71,000\",A\n1.234,B", "71000 1.234", ""},
		{prices, "price;x\n1.234;", "", `t.csv:2: column "price": "1.234" is ambiguous; give --decimal point for 1.234 or --decimal comma for 1234`},
		{prices, "price;x\n1.234;\n2,5;\n2.5;", "", "--decimal"},
		{with(several, func(m *Mapping) { m.Decimal = Comma }), "price;x\n1.234;A\n2.5;B", "1234", `t.csv:3: column "price"`},
		{foreign, "shares;x\n1.000;", "1000", ""},
		{foreign, "shares;x\n1,000;", "1000", ""},
		{foreign, "shares,x\n1.000,\n12.5,\n7,", "7", "2 bad rows"},
		{foreign, "shares,x\n1.23457E+11,", "123457000000", "may have rounded"},

		{stake, "Owned\n0.5", "", `"0.5" may be a percentage or a fraction; give --unit held=percent or --unit held=fraction`},
		{with(stake, func(m *Mapping) { m.Units = map[Field]Unit{"held": Percent} }), "Owned\n0.5", "0.005", ""},
		{stake, "Owned (%)\n0.5", "0.005", ""},
		{stake, "Owned\n0.5\n12.5", "0.005 0.125", "percent"},
		{stake, "Owned\n0.5\n0.2\n0.3\n49", "", "--unit"},
		{stake, "Owned\n0.5\n12%", "", "--unit"},
		{stake, "Owned\n0\n12%\n149%", "0 0.12", "over 100%"},
		{stake, "Owned,limit\n0.25,0.49", "0.49 0.25", ""},
		{foreign, "held\n0.5", "0.5", "fraction"},
		{foreign, "held,limit\n0.5,49", "", "--unit held="},
		{foreign, "limit\n0.49\n49", "", "--unit limit="},
		{foreign, "limit\n0.49\n30%", "0.49 0.3", ""},
		{foreign, "limit;x\n49,000;", "0.49", ""},

		{lockups, "date,expires\n2024-01-02,03/04/2024", "", "give --dates dmy for 2024-04-03 or --dates mdy for 2024-03-04"},
		{lockups, "date,expires\n18/01/2024,03/04/2024", "2024-04-03", "dmy"},
		{lockups, "date,expires\n2024-01-02,03/04/2024\n2024-01-02,04/18/2024", "2024-03-04 2024-04-18", "mdy"},
		{lockups, "date,expires\n18/01/2024,03/04/2024\n01/18/2024,", "", "--dates"},
		{lockups, "date,expires\n2024-01-02,04/04/2024", "2024-04-04", ""},
		{with(lockups, func(m *Mapping) { m.Dates = YearFirst }), "date,expires\n24/01/02,24/03/04", "2024-03-04", ""},
	} {
		if r := run(t, c.options, c.file).tells(t, c.tells); r.figures() != c.want {
			t.Errorf("%q: got %q, want %q; told %s", c.file, r.figures(), c.want, r.told)
		}
	}
}
