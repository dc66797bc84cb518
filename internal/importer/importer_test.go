package importer

import (
	"bytes"
	"encoding/json"
	"fmt"
	"io"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/floatbook/floatbook/events"
)

type result struct {
	lines  []string // without the file and row that each came from
	events []*events.Event
	told   string // faults, errors and the summary
	failed bool
}

var sourceRow = regexp.MustCompile(`,"sourcerow":"[^"]*"`)

func section(content string) *io.SectionReader {
	return io.NewSectionReader(strings.NewReader(content), 0, int64(len(content)))
}

func run(t testing.TB, options Options, files ...string) (r result) {
	t.Helper()
	var out bytes.Buffer
	im, err := New(options, &out)
	if err != nil {
		return result{told: err.Error(), failed: true}
	}
	fail := func(err error) { r.told, r.failed = r.told+err.Error()+"\n", true }
	im.OnFault = func(f *Fault) { fail(f) }
	for _, content := range files {
		if err := im.Import(t.Context(), "t.csv", section(content)); err != nil {
			fail(err)
		}
	}
	if err := im.Finish(); err != nil {
		t.Fatal(err)
	}
	r.told += fmt.Sprint(im.Summary())
	for line := range strings.Lines(out.String()) {
		event, rejection := events.Decode([]byte(line))
		if rejection != nil {
			t.Fatalf("%s: %v", line, rejection)
		}
		r.lines, r.events = append(r.lines, sourceRow.ReplaceAllString(line, "")), append(r.events, event)
	}
	return r
}

// facts writes each event briefly: subject, type and data, without quotes or the limit's default terms.
func (r result) facts() []string {
	brief := strings.NewReplacer(`,"scope":"security","above_limit":"barred"`, "", `"`, "")
	var all []string
	for _, e := range r.events {
		data, _ := json.Marshal(e.Data)
		all = append(all, e.Subject+" "+string(e.Type())+" "+brief.Replace(string(data)))
	}
	return all
}

func (r result) want(t *testing.T, facts ...string) result {
	t.Helper()
	if got := r.facts(); !slices.Equal(got, facts) {
		t.Errorf("got\n%s\nwant\n%s\ntold: %s", strings.Join(got, "\n"), strings.Join(facts, "\n"), r.told)
	}
	return r
}

func (r result) tells(t *testing.T, parts ...string) result {
	t.Helper()
	for _, part := range parts {
		if !strings.Contains(r.told, part) {
			t.Errorf("told %q, want %q in it", r.told, part)
		}
	}
	return r
}

func as(kind Kind, settings ...string) Options {
	o := Options{Kind: kind, Flags: Mapping{Set: map[Field]string{}, Columns: map[Field]Headings{}}}
	for _, setting := range settings {
		if name, heading, mapped := strings.Cut(setting, "<-"); mapped {
			o.Flags.Columns[Field(name)] = Headings{heading}
		} else {
			name, text, _ := strings.Cut(setting, "=")
			o.Flags.Set[Field(name)] = text
		}
	}
	return o
}

const today = "date=2024-03-18"

func TestOneTableSavedManyWaysGivesTheSameBytes(t *testing.T) {
	clean := run(t, as(Foreign), "security,date,limit,shares\n0050,2023-01-30,0.4999,1234567\nB,2023-01-30,0.1,900\n").want(t,
		"0050 fol.changed {limit:0.4999}", "0050 foreign_holding.reported {shares:1234567}",
		"B fol.changed {limit:0.1}", "B foreign_holding.reported {shares:900}")
	for _, saved := range []string{
		"Shares;LIMIT (%);Date ;Security\n1.234.567;49,99;30.01.2023;0050\n900;10;30.01.2023;B\nИтого;;;\n",
		"Foreign holdings at 112年01月30日\n\nCode\tFOL\tshares\n=\"0050\"\t４９．９９％\t1\u00a0234\u00a0567\nB\t10 %\t900.0\nTotal\t\t1235467\n\nSource: the exchange\n",
		`{"date":"20230130","fields":["security","limit","shares"],"data":[["0050","49.99","1,234,567"],["B",10.00,9e2]]}`,
		"<table><tr><th>security<th>date<th>fol<th>shares<tr><td>0050<td>44956<td>49.99%<td>12,34,567<tr><td>B<td>30-Jan-23<td>10%<td>900</table>",
	} {
		if r := run(t, as(Foreign), saved); r.failed || !slices.Equal(r.lines, clean.lines) {
			t.Errorf("%q gives %v, and tells %s", saved, r.facts(), r.told)
		}
	}
}

func TestIDsFollowTheContentAlone(t *testing.T) {
	r := run(t, as(Foreign), "security,date,limit\nA,2024-03-18,49%\nA,2024-03-19,49%\nA,2024-03-18,48%\nB,2024-03-18,49%\nA,18 March 2024,49.00%\n")
	ids := map[string]bool{}
	for _, e := range r.events {
		ids[e.ID] = true
	}
	if len(ids) != 4 || r.lines[0] != r.lines[4] {
		t.Errorf("want four ids, the first twice: %v", r.lines)
	}
}

func TestTimeAndEffectiveDay(t *testing.T) {
	r := run(t, as(Foreign), "security,date,effective,time,limit\nA,2024-03-18,,,49%\nA,2024-03-18,2024-06-01,,49%\nA,,,2024-03-18 23:30:00-04:00,49%\n")
	for i, want := range []string{"2024-03-18T06:00:00Z 2024-03-18", "2024-03-18T06:00:00Z 2024-06-01", "2024-03-19T03:30:00Z "} {
		if got := r.events[i].Time.Format("2006-01-02T15:04:05Z07:00 ") + r.events[i].Effective.String(); got != want {
			t.Errorf("row %d: got %q, want %q", i+1, got, want)
		}
	}
	run(t, as(Foreign), "Exported on 2024-03-18\nsecurity,limit\nA,49%\n").want(t).tells(t, "--set date=")
}

func TestABadRowIsNamedAndTheRestGoOn(t *testing.T) {
	run(t, as(Prices, today, "price<-Last"), "security,Last,currency\nA,abc,USD\nB,0,USD\n,1,USD\nC,-1,USD\nD,2,dollars\nE,#N/A,USD\nF,2.50,GBp\nG\nTOTAL,3,eur\n").
		want(t, "F price.closed {price:2.5,currency:GBX}", "TOTAL price.closed {price:3,currency:EUR}").
		tells(t, `t.csv:2: column "Last": "abc"`, `t.csv:3: column "Last"`, `t.csv:4: column "security"`, `t.csv:5: column "Last"`,
			`t.csv:6: column "currency"`, `t.csv:7: column "Last"`, `t.csv:9: column "Last"`, "7 bad rows")
}

func TestAnEmptyLimitSaysNothingAndNoneLiftsIt(t *testing.T) {
	run(t, as(Foreign, today), "security,limit,held\nA,,5%\nB,n/a,5%\nC,none,\nD,0,\n").want(t,
		"A foreign_holding.reported {held:0.05}", "B foreign_holding.reported {held:0.05}", "C fol.changed {limit:null}", "D fol.changed {limit:0}")
}

func TestColumnsThatCannotBeFound(t *testing.T) {
	run(t, as(Foreign, today, "limit<-Celing"), "security,Ceiling\nA,49%").want(t).tells(t, `did you mean "Ceiling"`)
	run(t, as(Foreign, today), "security,limit,Limit\nA,49%,30%").want(t).tells(t, "--map 'limit=#2'")
	run(t, as(Foreign, today, "limit<-#3"), "security,limit,Limit\nA,49%,30%").want(t, "A fol.changed {limit:0.3}")
	run(t, as(Foreign, today), "security,shares (%),shares (lots)\nA,49,3").want(t).tells(t, "no column gives")
	run(t, as(Foreign, "limt=1")).tells(t, `did you mean "limit"`)
	run(t, as(Foreign, "limit=49")).tells(t, "write 0.49 or 49%")
}

const krx = "ISU_SRT_CD,ISU_ABBRV,LIST_SHRS,FORN_HD_QTY,FORN_ORD_LMT_QTY\n" +
	`30200,Alpha,"1,000,001","400,000","490,000"` + "\n" + `017670,Beta,"3,000,007","999,902","999,902"`

func TestALimitInSharesIsTheLegalOne(t *testing.T) {
	// 49% of 1,000,001 is 490,000.49; 33.33% of 3,000,007 is 999,902.33, and is all taken.
	run(t, as(Foreign, today), krx).tells(t, "mapping krx").want(t,
		"030200 shares.changed {shares:1000001}", "030200 fol.changed {limit:0.49}", "030200 foreign_holding.reported {shares:400000}",
		"017670 shares.changed {shares:3000007}", "017670 fol.changed {limit:0.3333}", "017670 foreign_holding.reported {held:0.3333}")
}

func TestTheUsersMapPicksAmongARecognisedTablesFigures(t *testing.T) {
	run(t, as(Foreign, today, "security<-ISU_SRT_CD", "shares<-FORN_HD_QTY"), krx).
		want(t, "030200 foreign_holding.reported {shares:400000}", "017670 foreign_holding.reported {shares:999902}")
}

func TestARecognisedTableBringsItsCodePage(t *testing.T) {
	r := run(t, as(Securities, today, "free_float=1"), strings.Replace(krx, "Alpha", "\xb1\xe2\xbe\xc6", 1))
	if r.failed || events.ListingOf(r.events[0].Data).Name != "기아" {
		t.Errorf("got %v, and told %s", r.facts(), r.told)
	}
}

var listed = []string{"methodologies=ftse-uk", "calendar=XLON", "country=GB"}

func TestSecurities(t *testing.T) {
	const head = "security.registered {methodologies:[ftse-uk],calendar:XLON,country:GB,"
	run(t, as(Securities, append(listed, today, "holdings=none")...), "security,Shares ('000),FOL,member\nA,1.5,49%,no\nB,2,,\nB,2,,\nA,3,,\nC,0,,\n").
		want(t, "A "+head+"shares:1500,holdings:[],fol:0.49,member:false}", "B "+head+"shares:2000,holdings:[]}").
		tells(t, `t.csv:5: column "security": "A" is also at t.csv:2`, `t.csv:6: column "Shares ('000)"`, "repeats")
}

func TestASecurityIsRegisteredOnceByItsEarliestRow(t *testing.T) {
	o := as(Foreign, append(listed, "free_float=1", "shares_in_issue=100")...)
	o.Register, o.Registered = true, map[events.SecurityID]bool{"B": true}
	r := run(t, o, "security,date,limit,binds_uk\nA,2024-03-19,30%,\nA,2024-03-18,40%,\nB,2024-03-18,40%,\nC,2024-03-18,40%,no\n")
	got := slices.DeleteFunc(r.facts(), func(fact string) bool { return strings.Contains(fact, "shares.changed") })
	const listing = " security.registered {methodologies:[ftse-uk],calendar:XLON,country:GB,shares:100,free_float:1"
	want := []string{"A" + listing + ",fol:0.4}", "A fol.changed {limit:0.4}", "B fol.changed {limit:0.4}",
		"C fol.changed {limit:0.4,binds_uk:false}", "C" + listing + "}", "A fol.changed {limit:0.3}"}
	if !slices.Equal(got, want) {
		t.Errorf("got %q, want %q", got, want)
	}
}

func TestLockups(t *testing.T) {
	run(t, as(Lockups, today), "security,lockup,holder,shares,Expiry date,kind\nA,L1,\"Jane\nDoe\",\"1,000\",18 Sep 2024,Lock-up\nA,,Fund,5,,INCENTIVE\n").want(t,
		"A lockup.started {lockup:L1,holder:Jane Doe,shares:1000,expires:2024-09-18,kind:lockup}",
		"A lockup.started {lockup:Fund/5,holder:Fund,shares:5,kind:incentive}")
}

func TestCalendars(t *testing.T) {
	const want = "XTAI calendar.changed {zone:Asia/Taipei,closed:[2024-01-01],open:[2024-02-17],covers:2024-02-17}"
	for _, file := range []string{
		"closed,open\n2024-01-01,2024-02-17\n",
		"date,status\n2024-02-17,Open\n2024-01-01,holiday\n",
		"date,closed\n113/01/01,Y\n113/02/17,N\n",
	} {
		run(t, as(Calendar, "security=xtai"), file).want(t, want)
	}
	run(t, as(Calendar, "calendar=GULF", "zone=Asia/Riyadh", "weekend=Fri,Sat", "covers=2024-12-31"), "Holidays\nSep 23, 2024\n# more to come\n").
		want(t, "GULF calendar.changed {zone:Asia/Riyadh,weekend:[fri,sat],closed:[2024-09-23],covers:2024-12-31}")
	run(t, as(Calendar, "calendar=XLON"), "closed,open\n2024-01-01,\n,2024-01-01\n").tells(t, `t.csv:3: column "open"`)
}

func FuzzImportWritesOnlyValidEvents(f *testing.F) {
	f.Add(krx, uint8(2))
	f.Add(ksei, uint8(1))
	f.Add("date,closed\n113/01/01,Y\n01/02/03,N", uint8(5))
	f.Add(`{"date":"20230130","fields":["security","price","currency"],"data":[["A","1.234","USD"]]}`, uint8(4))
	f.Add("<table><tr><th>code<th>holder<th>shares<tr><td rowspan=2>A<td>B<td>1</table>", uint8(3))
	f.Add("holder,shares,% held,code\nPromoters,3,30,A\nP,2,20,A\nQ,1億200万,10,A\nTotal,6,60,A", uint8(1))
	f.Add("code,ratio,type\nA,0.0667,Reverse\nB,3-for-2,", uint8(10))
	f.Add("code,amount,currency\nA,12.5p,GBX", uint8(11))
	f.Add("base,quote,units,rate\nJPY,USD,100,0.8", uint8(12))
	f.Fuzz(func(t *testing.T, file string, choice uint8) {
		o := as(Kinds()[int(choice)%len(Kinds())], today)
		if o.Kind.canRegister() || o.Kind == Calendar {
			o.Flags.Set[fieldCalendar] = "XLON"
		}
		o.DeriveShares, o.Register = o.Kind == Register, o.Kind == Register
		if first, second := run(t, o, file), run(t, o, file); !slices.Equal(first.lines, second.lines) {
			t.Fatal("two imports differ")
		}
	})
}

func BenchmarkPrices(b *testing.B) {
	file := "security,date,price,currency,volume\n" + strings.Repeat("0050,2024-03-18,123.45,TWD,1234567\n", 10_000)
	for b.Loop() {
		im, err := New(as(Prices), io.Discard)
		if err == nil {
			err = im.Import(b.Context(), "t.csv", section(file))
		}
		if err != nil {
			b.Fatal(err)
		}
	}
}
