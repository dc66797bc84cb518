package filings_test

import (
	"bytes"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"golang.org/x/text/encoding/unicode"

	"github.com/floatbook/floatbook/events"
	"github.com/floatbook/floatbook/internal/importer"
	"github.com/floatbook/floatbook/internal/importer/filings"
)

const samples = "../../../testdata/filings"

// sample returns an invented filing, with each old text replaced by the new one that follows it.
func sample(t testing.TB, name string, edits ...string) string {
	t.Helper()
	content, err := os.ReadFile(filepath.Join(samples, name))
	if err != nil {
		t.Fatal(err)
	}
	for i := 0; i < len(edits); i += 2 {
		if !bytes.Contains(content, []byte(edits[i])) {
			t.Fatalf("%s has no %q", name, edits[i])
		}
	}
	return strings.NewReplacer(edits...).Replace(string(content))
}

func section(content string) *io.SectionReader {
	return io.NewSectionReader(strings.NewReader(content), 0, int64(len(content)))
}

type result struct {
	events        []*events.Event
	faults, notes string
}

func run(t testing.TB, options filings.Options, files ...string) result {
	t.Helper()
	im, err := filings.New(options)
	if err != nil {
		t.Fatal(err)
	}
	var r result
	im.OnFault = func(err error) { r.faults += err.Error() + "\n" }
	for i, content := range files {
		im.Import(t.Context(), fmt.Sprint("file", i+1), section(content))
	}
	var out bytes.Buffer
	if err := im.Finish(&out); err != nil {
		r.faults += err.Error()
	}
	for line := range bytes.Lines(out.Bytes()) {
		event, rejection := events.Decode(line)
		if rejection != nil {
			t.Fatalf("%s: %v", line, rejection)
		}
		r.events = append(r.events, event)
	}
	r.notes = fmt.Sprint(im.Summary())
	return r
}

func describeHolding(h events.Holding) string {
	text := fmt.Sprint(h.Holder, ": ", h.Shares, " ", h.Category)
	for _, part := range []string{string(h.Group), string(h.Via)} {
		if part != "" {
			text += ", " + part
		}
	}
	if h.Encumbered > 0 {
		text += fmt.Sprint(", pledged ", h.Encumbered)
	}
	return text
}

// lines describes each event in a line, and each line of a register in another.
func (r result) lines() (lines []string) {
	for _, e := range r.events {
		say := func(what ...any) {
			lines = append(lines, fmt.Sprint(e.Time.UTC().Format(time.DateOnly), " ", e.Subject, " ", e.Effective, " ", fmt.Sprint(what...)))
		}
		switch data := e.Data.(type) {
		case *events.RegisterReported:
			say("register of ", *data.Shares)
			for _, h := range data.Holdings {
				lines = append(lines, describeHolding(h))
			}
		case *events.HoldingChanged:
			say(describeHolding(data.Holding))
		case *events.SharesChanged:
			say("shares ", data.Shares)
		case *events.FOLChanged:
			say("limit ", data.Limit.String())
		case *events.ForeignHoldingReported:
			say("foreign ", data.Held.String())
		case *events.LockupStarted:
			say("locked ", data.Holder, ": ", data.Shares)
		case *events.EventRetracted:
			lines = append(lines, fmt.Sprint("retracts event ", 1+slices.IndexFunc(r.events, func(e *events.Event) bool { return e.ID == data.ID })))
		default:
			say(e.Type())
		}
	}
	return lines
}

func (r result) want(t *testing.T, lines ...string) {
	t.Helper()
	if !slices.Equal(r.lines(), lines) || r.faults != "" {
		t.Errorf("got\n%s\n%swant\n%s", strings.Join(r.lines(), "\n"), r.faults, strings.Join(lines, "\n"))
	}
}

func (r result) wantLast(t *testing.T, lines ...string) {
	t.Helper()
	got := r.lines()
	if !slices.Equal(got[max(0, len(got)-len(lines)):], lines) || r.faults != "" {
		t.Errorf("got\n%s\n%swant it to end\n%s", strings.Join(got, "\n"), r.faults, strings.Join(lines, "\n"))
	}
}

func (r result) wantRefusal(t *testing.T, cause string) {
	t.Helper()
	if len(r.events) > 0 || !strings.Contains(r.faults, cause) {
		t.Errorf("got %d events and %q, want none and %q", len(r.events), r.faults, cause)
	}
}

func set(field importer.Field, value string) filings.Options {
	return filings.Options{Set: map[importer.Field]string{field: value}}
}

func TestEachFormat(t *testing.T) {
	report := []string{
		"2025-06-20 990A 2025-03-31 register of 10000000", // at the year end, before the split
		"架空信託銀行株式会社(信託口): 1900000 nominee",
		"株式会社例示商事: 950000 private_company",
		"見本 太郎: 475300 director", // also in the top ten, cut to thousands
		"EXAMPLE BANK OMNIBUS ACCOUNT: 380000 nominee",
		"見本精機株式会社 (他人名義): 100000 treasury, 架空信託銀行株式会社(信託口)",
		"見本精機株式会社: 500000 treasury",
		"仮設部品株式会社: 20000 treasury",
		"見本 花子: 4700 director",
	}
	for name, c := range map[string]struct {
		lines []string
		note  string
	}{
		"edinet.csv":  {report, "went from 10000000 at the year end to 20000000"},
		"edinet.xbrl": {report, "--companies"},
		"pattern.xml": {[]string{
			"2024-04-21 EXAMPLE 2024-03-31 register of 1000000",
			"First Promoter: 240000 founder, Promoter group, pledged 50000",
			"Second Promoter: 60000 founder, Promoter group",
			"Sample Mutual Fund: 40000 portfolio", // the other funds' 32% is no one holder's
			"Directors and their relatives: 10000 director",
			"Shares under depository receipts: 200000 depository",
			"Employee benefit trusts: 20000 employee_plan",
			"2024-04-21 EXAMPLE 2024-03-31 limit 0.74",
			"2024-04-21 EXAMPLE 2024-03-31 foreign 0.315",
			"2024-04-21 EXAMPLE 2024-03-31 locked Bodies corporate: 30000",
		}, "no filing date"},
		"13d.xml":           {[]string{"2025-03-10 99999X101 2025-03-04 SAMPLE HOLDINGS LLC: 1200000 private_company"}, "can include warrants"},
		"13g.xml":           {[]string{"2025-04-07 99999X101 2025-03-31 SPECIMEN ADVISERS LP: 600000 portfolio"}, "speaks of warrants"},
		"form4.xml":         {[]string{"2025-03-13 EXMP 2025-03-12 MODEL ALEX: 100000 director"}, "derivatives are left out"},
		"cover.html":        {[]string{"2025-03-16 EXMP 2025-02-14 shares 10000000", "2025-03-16 EXMP.B 2025-02-14 shares 2500000"}, "leaves out treasury"},
		"companyfacts.json": {[]string{"2025-02-27 9900000009 2025-02-20 shares 5200000"}, "leaves out treasury"},
	} {
		t.Run(name, func(t *testing.T) {
			r := run(t, filings.Options{}, sample(t, name))
			r.want(t, c.lines...)
			if !strings.Contains(r.notes, c.note) {
				t.Errorf("the summary lacks %q: %s", c.note, r.notes)
			}
			for _, e := range r.events {
				if origin := string(e.Extensions[events.SourceRowAttribute]); origin != `"file1"` {
					t.Errorf("the origin is %s", origin)
				}
			}
		})
	}
}

func TestAFilingSavedAnotherWayGivesTheSameEvents(t *testing.T) {
	utf16 := unicode.UTF16(unicode.LittleEndian, unicode.UseBOM)
	form, _ := utf16.NewEncoder().String(sample(t, "form4.xml"))
	table, _ := utf16.NewDecoder().String(sample(t, "edinet.csv"))
	page, _, _ := strings.Cut(sample(t, "cover.html"), "</body>")
	submission := "<SEC-DOCUMENT>1.txt\n<ACCEPTANCE-DATETIME>20250313160730\n<DOCUMENT>\n<TYPE>4\n<TEXT>\n<XML>\n" +
		sample(t, "form4.xml") + "</XML>\n</TEXT>\n</DOCUMENT>\n<DOCUMENT>\n<TEXT>\nAn exhibit\n</TEXT>\n</DOCUMENT>"
	for name, c := range map[string]struct{ original, saved string }{
		"UTF-16":           {"form4.xml", form},
		"a submission":     {"form4.xml", submission},
		"a cut end tag":    {"13d.xml", sample(t, "13d.xml", "</commentContent>", "</commentContent")},
		"only the cover":   {"cover.html", page},
		"by a spreadsheet": {"edinet.xbrl", strings.NewReplacer("\t", ",", `"`, "", "2025-03-31", "2025/3/31", "0.2000", "0.2").Replace(table)},
		"gzip":             {"13g.xml", gzipped(t, sample(t, "13g.xml"))},
		"a zip of zips":    {"pattern.xml", zipped(t, "a.zip", zipped(t, "b/pattern.xml", sample(t, "pattern.xml"), "read me.txt", "Hello"))},
	} {
		want, got := run(t, filings.Options{}, sample(t, c.original)), run(t, filings.Options{}, c.saved)
		if !slices.EqualFunc(want.events, got.events, func(a, b *events.Event) bool { return a.Ref == b.Ref }) || got.faults != "" {
			t.Errorf("%s: got %q %s", name, got.lines(), got.faults)
		}
	}
}

func TestAFilingThatCannotBeTrustedGivesNothing(t *testing.T) {
	for _, c := range [][]string{
		{"add up to 3705000 shares, but their total is printed as 3806000", "edinet.xbrl", ">3706000<", ">3806000<"},
		{"add up to 3705000 shares, but their total is printed as 3702000", "edinet.xbrl", ">3706000<", ">3702000<"},
		{"the total of the major shareholders has 3705000 of the 10000000 shares in issue, but is printed as 49%", "edinet.xbrl",
			"</xbrli:xbrl>", `<jpcrp_cor:ShareholdingRatio contextRef="CurrentYearInstant">0.4900</jpcrp_cor:ShareholdingRatio></xbrli:xbrl>`},
		{"it is incomplete", "edinet.xbrl", "DEI", "Other"},
		{"lists class A as EXMP, but counts only class B", "cover.html", `"a" name="dei:EntityCommonStockSharesOutstanding"`, `"a" name="dei:Other"`},
		{"printed as 19.9%", "13d.xml", ">12.0<", ">19.9<"},
		{"printed as 21%", "edinet.xbrl", ">0.2000<", ">0.2100<"},
		{"the treasury shares add up to 620000", "edinet.xbrl", ">620000<", ">720000<"},
		{"the directors' shares add up to 480000", "edinet.xbrl", ">480000<", ">490000<"},
		{"not a plain number", "edinet.xbrl", ">1900000<", ">1.9E+06<"},
		{`taxonomy "2031-11-01" has not been tested`, "edinet.xbrl", "2024-11-01", "2031-11-01"},
		{`form "第四号の三様式" has not been tested`, "edinet.xbrl", "第三号様式", "第四号の三様式"},
		{"--set security=ID", "edinet.xbrl", "990A0", ""},
		{`taxonomy "2025-05-31" has not been tested`, "pattern.xml", "2022-09-30", "2025-05-31"},
		{"printed as 17.5%", "pattern.xml", ">7.5<", ">17.5<"},
		{"its parts add up to", "pattern.xml", ">220000<", ">220001<"},
		{"more shares, locked-in shares or pledged shares than its total", "pattern.xml", ">60000<", ">60001<"},
		{"does not fit the other lines", "13d.xml", ">12.0<", ">21.0<"},
		{"does not fit the other lines", "13d.xml", "10,000,000", "20,000,000"},
		{"does not fit its powers", "13d.xml", ">1200000.5<", ">1300000<"},
		{"is not a date", "13d.xml", "03/04/2025", "30/04/2025"},
		{`schema "X0303" has not been tested`, "13g.xml", "X0202", "X0303"},
		{"from 90000 shares to 70000, but its balance is printed as 7000", "form4.xml", ">70000<", ">7000<"},
		{`schema "X0101" has not been tested`, "form4.xml", "X0508", "X0101"},
		{"the XML is malformed", "form4.xml", "</ownershipDocument>", ""},
		{`format "num-unit-decimal" has not been tested`, "cover.html", "num-dot-decimal", "num-unit-decimal"},
		{"do not name the classes", "companyfacts.json", `5200000, "accn": "9900000009-25-000002`, `7, "accn": "9900000009-25-000001`},
	} {
		t.Run(c[0], func(t *testing.T) { run(t, filings.Options{}, sample(t, c[1], c[2:]...)).wantRefusal(t, c[0]) })
	}
}

func TestAPercentageThatAWarrantCapsIsNotChecked(t *testing.T) {
	capped := sample(t, "13d.xml", ">12.0<", ">4.99<", "shares outstanding.", "shares outstanding. Warrants may not be exercised above 4.99%.")
	run(t, filings.Options{}, capped).want(t, "2025-03-10 99999X101 2025-03-04 SAMPLE HOLDINGS LLC: 1200000 private_company")
}

func TestAnAmendmentReplacesItsOriginal(t *testing.T) {
	// It moves the last transaction a day back, so that the original would otherwise outlast it.
	amendment := sample(t, "form4.xml", ">4</documentType>", ">4/A</documentType><dateOfOriginalSubmission>2025-03-13</dateOfOriginalSubmission>",
		"2025-03-12", "2025-03-11", ">70000<", ">75000<", "<signatureDate>2025-03-13", "<signatureDate>2025-03-20")
	run(t, filings.Options{}, amendment, sample(t, "form4.xml"), amendment).want(t,
		"2025-03-13 EXMP 2025-03-12 MODEL ALEX: 100000 director", "2025-03-20 EXMP 2025-03-11 MODEL ALEX: 105000 director", "retracts event 1")

	corrected := sample(t, "edinet.xbrl", ">false<", ">true<", "2025-06-20", "2025-08-01", "花子", "華子")
	run(t, filings.Options{}, corrected, sample(t, "edinet.csv")).wantLast(t, "見本 華子: 4700 director", "retracts event 1")
}

func TestAFilersFormsKeepOneLine(t *testing.T) {
	// The second person of the 13D goes on to file alone, under another spelling.
	alone := sample(t, "form4.xml", "9900000005", "9900000003", "Model Alex", "Sample Pat")
	run(t, filings.Options{}, alone, sample(t, "13d.xml")).want(t,
		"2025-03-10 EXMP 2025-03-04 SAMPLE HOLDINGS LLC: 1200000 private_company", "2025-03-13 EXMP 2025-03-12 SAMPLE HOLDINGS LLC: 100000 director")
}

func TestAFormWithNoBalance(t *testing.T) {
	run(t, filings.Options{}, sample(t, "form4.xml", "nonDerivative", "derivative")).want(t)
	run(t, filings.Options{}, sample(t, "form4.xml", "nonDerivative", "derivative", ">4</documentType>", ">3</documentType>")).
		want(t, "2025-03-13 EXMP 2025-03-11 MODEL ALEX: 0 director")
}

func TestClassesAreNeverAddedUp(t *testing.T) {
	two := sample(t, "form4.xml", "<nonDerivativeHolding>\n      <securityTitle><value>Class A", "<nonDerivativeHolding><securityTitle><value>Class B")
	run(t, filings.Options{}, two).wantRefusal(t, "--set class=A")
	run(t, set("class", "a"), two).want(t, "2025-03-13 EXMP 2025-03-12 MODEL ALEX: 70000 director")
	run(t, filings.Options{}, two, sample(t, "cover.html")).want(t,
		"2025-03-13 EXMP 2025-03-12 MODEL ALEX: 70000 director", "2025-03-13 EXMP.B 2025-03-12 MODEL ALEX: 30000 director",
		"2025-03-16 EXMP 2025-02-14 shares 10000000", "2025-03-16 EXMP.B 2025-02-14 shares 2500000")
}

func TestTheUserNamesTheSecurity(t *testing.T) {
	run(t, set("security", "X"), sample(t, "cover.html"), sample(t, "13g.xml")).want(t,
		"2025-03-16 X 2025-02-14 shares 10000000", "2025-03-16 X.B 2025-02-14 shares 2500000", "2025-04-07 X 2025-03-31 SPECIMEN ADVISERS LP: 600000 portfolio")
	run(t, set("security", "X"), sample(t, "13g.xml"), sample(t, "pattern.xml")).wantRefusal(t, "several companies")
	run(t, withCompanies(t, "security,cusip,cik\nX,99999X101,\nY,,9900000009\n"), sample(t, "13g.xml"), sample(t, "companyfacts.json")).want(t,
		"2025-02-27 Y 2025-02-20 shares 5200000", "2025-04-07 X 2025-03-31 SPECIMEN ADVISERS LP: 600000 portfolio")
}

func withCompanies(t *testing.T, list string) filings.Options {
	t.Helper()
	companies, err := filings.ReadCompanies(section(list))
	if err != nil {
		t.Fatal(err)
	}
	return filings.Options{Companies: companies}
}

func TestAStakeOutlastsTheRegisterThatFollowsIt(t *testing.T) {
	options := withCompanies(t, "提出者名,証券コード\n株式会社例示商事,99020\n売却済工業株式会社,99030\n")
	run(t, options, sample(t, "edinet.csv")).wantLast(t, "見本 花子: 4700 director", "2025-06-20 9902 2025-03-31 見本精機株式会社: 300000 public_company")

	held := sample(t, "edinet.xbrl", "990A0", "99020", "見本精機株式会社", "株式会社例示商事", "2025-06-20", "2025-06-27", "㈱例示商事（注）２", "別会社")
	run(t, options, held, sample(t, "edinet.csv")).wantLast(t, "2025-06-27 9902 2025-03-31 見本精機株式会社: 300000 public_company")
}

func TestALaterPatternEndsALockIn(t *testing.T) {
	later := sample(t, "pattern.xml", "2024-03-31", "2024-06-30", "NumberOfTheLockedInShares", "NumberOfWarrants")
	run(t, filings.Options{}, later, sample(t, "pattern.xml")).wantLast(t, "2024-07-21 EXAMPLE 2024-06-30 lockup.expired")
}

func TestNoEventIsFromTheFuture(t *testing.T) {
	r := run(t, filings.Options{Now: time.Date(2024, time.April, 9, 3, 0, 0, 0, time.UTC)}, sample(t, "pattern.xml"))
	r.wantLast(t, "2024-04-09 EXAMPLE 2024-03-31 locked Bodies corporate: 30000")
	if later := run(t, set("time", "2024-04-15"), sample(t, "pattern.xml")); later.events[0].Ref != r.events[0].Ref {
		t.Error("the id depends on the time of the import")
	}
}
