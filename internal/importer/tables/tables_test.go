package tables

import (
	"archive/zip"
	"bytes"
	"compress/gzip"
	"fmt"
	"io"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/xuri/excelize/v2"
)

func options(names ...string) Options {
	return Options{Names: names, Score: func(header []string) int {
		return len(slices.DeleteFunc(slices.Clone(names), func(name string) bool { return !slices.Contains(header, name) }))
	}}
}

// read writes a table as its header and its numbered rows, or returns the error that stopped it.
func read(content string, o Options) string {
	table, err := Open(io.NewSectionReader(strings.NewReader(content), 0, int64(len(content))), o)
	if err != nil {
		return "error: " + err.Error()
	}
	out := []string{strings.Join(table.Header, "|")}
	for row, err := range table.Rows() {
		switch {
		case err != nil:
			return "error: " + err.Error()
		case row.Fault != nil:
			out = append(out, fmt.Sprintf("%d:fault", row.Number))
		default:
			out = append(out, fmt.Sprintf("%d:%s", row.Number, strings.Join(row.texts(), "|")))
		}
	}
	return strings.Join(out, " / ")
}

func TestFormatsAndLayouts(t *testing.T) {
	for name, c := range map[string]struct{ content, want string }{
		"commas":           {"id,n\n0050,1\n", "id|n / 2:0050|1"},
		"semicolons":       {"\ufeffid;n\r\n0050;1,5\r\n", "id|n / 2:0050|1,5"},
		"tabs and lone CR": {"id\tn\r0050\t1,5\r", "id|n / 2:0050|1,5"},
		"sep line":         {"sep=;\nid;n\na;1", "id|n / 3:a|1"},
		"titles":           {"Report, for; all, users\n\nid;n\n;\na;1\nid;n\nb;2\n", "id|n / 5:a|1 / 7:b|2"},
		"units":            {"id,n\n,(%)\na,1", "id|n / 3:a|1"},
		"merged name":      {"id,Figures,\n,n,m\na,1,2", "id|n|Figures m / 3:a|1|2"},
		"guarded zeros":    {"id,n\n=\"0050\", \"1,000\"\n\"=\"\"0051\"\"\",2", "id|n / 2:0050|1,000 / 3:0051|2"},
		"quotes in text":   {"id,n\n\"Gaz\" PJSC,1\n\"a\nb \"\"c\"\"\",2\nd,3", "id|n / 2:\"Gaz\" PJSC|1 / 3:a\nb \"c\"|2 / 5:d|3"},
		"unclosed quote":   {"id,n\n\"a,1\nb,2\n\"c\",3", "id|n / 2:fault / 3:b|2 / 4:c|3"},
		"unquoted comma":   {"id,n\na,1,000\nb,2,", "id|n / 2:fault / 3:b|2|"},
		"too wide":         {"id,n\n" + strings.Repeat("a,", MaxColumns+1) + "\nb,2", "id|n / 2:fault / 3:b|2"},
		"objects":          {`[{"id":"0050","n":0.10},{"n":2,"id":"b"},7,{"id":"c","id":"d"}]`, "id|n / 1:0050|0.10 / 2:b|2 / 3:fault / 4:fault"},
		"wrapped objects":  {`{"notes":["x"],"a":{"output":[{"id":"a","n":null}]}}`, "id|n / 1:a|"},
		"arrays":           {`{"data":[["a",1],["b"]],"fields":["id","n"]}`, "id|n / 1:a|1 / 2:fault"},
		"several tables":   {`{"tables":[{"fields":["x"],"data":[[1]]},{"fields":["id","n"],"data":[["a",1]]}]}`, "id|n / 1:a|1"},
		"header row":       {`[["id","n"],["a",1]]`, "id|n / 2:a|1"},
		"cols and rows":    {`{"cols":["id","n"],"rows":[["a",1]],"notes":["In dollars."]}`, "id|n / 1:a|1"},
		"divided name":     {"id,n,Owned,\n,,Before,After\na,1,2,3", "id|n|Owned Before|Owned After / 3:a|1|2|3"},
		"count and share":  {"id,n,\n,Number,%\na,1,2", "id|n|n % / 3:a|1|2"},
		"labels and marks": {`<table><tr><th>id<th>n<tr><td><div>id:</div><div>a</div><td><span style="vertical-align:top">90</span><a href="#n4">4</a></table>`, "id|n / 2:a|90"},
		"digits apart":     {`<table><tr><th>id<th>n<tr><td>a<b>1</b><td>90<span class=x>4</span><tr><td>b<br>2<td>500<br>200<tr><td>c<td><b>1,2</b><b>50</b></table>`, "id|n / 2:a1|90 | 4 / 3:b 2|500 | 200 / 4:c|1,250"},
		"one name above":   {",n,\nid,Number,%\na,1,2", "id|n|% / 3:a|1|2"},
		"lists by column":  {`{"id":["a","b"],"n":[1,2]}`, "id|n / 1:a|1 / 2:b|2"},
		"frame by column":  {`{"id":{"0":"a","1":"b"},"n":{"0":1,"1":2}}`, "id|n / 1:a|1 / 2:b|2"},
		"JSON lines":       {"{\"id\":\"a\",\"n\":1}\n\n{\"id\":\n{\"id\":\"c\",\"n\":3}", "id|n / 1:a|1 / 3:fault / 4:c|3"},
		"HTML": {`<table><tr><td>menu<td><table><tr><th>id<th>n<tr><td rowspan=2><b>a</b>&amp;b<td><span style="display: none">0012</span>12<sup>1</sup><tr><td>2</table></table>`,
			"id|n / 2:a&b|12 / 3:a&b|2"},
		"HTML with two header rows": {`<table><tr><th rowspan=2>id<th colspan=2>Figures<tr><th>n<th>m<tr><td>a<td>1<td>2</table>`, "id|n|Figures m / 3:a|1|2"},
	} {
		if got := read(c.content, options("id", "n")); got != c.want {
			t.Errorf("%s: got %q, want %q", name, got, c.want)
		}
	}
}

func TestRefusalsNameTheCause(t *testing.T) {
	for content, want := range map[string]string{
		" \n":                    "holds no table",
		"%PDF-1.7":               "PDF",
		"\xd0\xcf\x11\xe0":       "save it as .xlsx",
		"PK\x03\x04 cut off":     "workbook cannot be read",
		"\x01\x02\x03abc":        "not text",
		"[{\"id\":1},\n{\"id\":": "line 2",
		"// note\n[{\"id\":1}]":  "not valid JSON",
		"<html>Sign in</html>":   "no table",
		"<table><tr><td>id</table><table><tr><td>id</table>": "--sheet",
		"id\n" + strings.Repeat("x", MaxRowBytes+1):          "line 2 is over 1 MiB",
		strings.Repeat("[", 1<<20):                           "not valid JSON",
		strings.Repeat("<div>", 1<<16):                       "page cannot be read",
	} {
		if got := read(content, options("id")); !strings.HasPrefix(got, "error: ") || !strings.Contains(got, want) {
			t.Errorf("%.30q: got %.100q, want an error with %q", content, got, want)
		}
	}
}

func TestSpansCannotMakeAPageEndless(t *testing.T) {
	page := `<table><tr><td>id<td>n<tr><td colspan=1000 rowspan=99999>` + strings.Repeat("<tr>", 5000)
	if got := read(page, options("id", "n")); !strings.Contains(got, "rowspan and colspan make over") {
		t.Errorf("got %.100s", got)
	}
}

func encoded(t *testing.T, name, text string) string {
	t.Helper()
	set, err := namedCharset(name)
	if err == nil {
		text, err = set.encoding.NewEncoder().String(text)
	}
	if err != nil {
		t.Fatal(err)
	}
	return text
}

func TestCodePagesAreKnownByTheirText(t *testing.T) {
	for name, text := range map[string]string{
		"utf-16le": "台灣", "utf-16be": "台灣",
		"big5":         "中華電信 台灣積體電路 長榮航空 元大金控",
		"gbk":          "中国石油 招商银行 贵州茅台 万科",
		"cp949":        "삼성전자 대한항공 한국가스공사 현대자동차 기업은행",
		"shift-jis":    "トヨタ自動車 日本電信電話",
		"windows-1251": "ПАО «Газпром» Сбербанк",
		"windows-1252": "Société Générale Münchener Rück",
	} {
		if got := read(encoded(t, name, "id,n\n"+text+",1\n"), options("id", "n")); got != "id|n / 2:"+text+"|1" {
			t.Errorf("%s: got %q", name, got)
		}
	}
}

func TestAShortTextNeedsAWantedNameOrTheFlag(t *testing.T) {
	file := encoded(t, "cp949", "id,n\n기아,1\n")
	if got := read(file, options("id")); !strings.Contains(got, `--encoding cp949 reads "기아"`) {
		t.Errorf("got %q, want the choices", got)
	}
	named := options("id")
	named.Encoding = "CP949"
	if got := read(file, named); got != "id|n / 2:기아|1" {
		t.Errorf("with the flag: got %q", got)
	}
	if got := read(encoded(t, "cp949", "코드,n\na,1\n"), options("코드")); got != "코드|n / 2:a|1" {
		t.Errorf("with a wanted name: got %q", got)
	}
}

func TestACodePageIsFoundFarDownTheFile(t *testing.T) {
	file := "id,n\n" + strings.Repeat("a,1\n", sampleBytes) + encoded(t, "cp1252", "Nestlé,2")
	if got := read(file, options("id")); !strings.HasSuffix(got, ":Nestlé|2") {
		t.Errorf("ends in %q", got[len(got)-20:])
	}
}

func must(t *testing.T, errs ...error) {
	t.Helper()
	for _, err := range errs {
		if err != nil {
			t.Fatal(err)
		}
	}
}

func TestAWorkbookGivesWhatItsCellsMean(t *testing.T) {
	for _, from1904 := range []bool{false, true} {
		book := excelize.NewFile()
		_, err := book.NewSheet("Data")
		must(t, err, book.SetWorkbookProps(&excelize.WorkbookPropsOptions{Date1904: &from1904}),
			book.SetCellStr("Sheet1", "A1", "Notes"),
			book.SetSheetRow("Data", "B3", &[]any{"id", "n", "day", "sum", "yes", "text"}),
			book.SetSheetRow("Data", "B5", &[]any{50, 0.4999, time.Date(2023, 1, 30, 0, 0, 0, 0, time.UTC), 0.30000000000000004, true}),
			book.SetCellRichText("Data", "G5", []excelize.RichTextRun{{Text: "030"}, {Text: "200"}, {Text: "1", Font: &excelize.Font{VertAlign: "superscript"}}}))
		for cell, style := range map[string]*excelize.Style{"B5": {CustomNumFmt: new("0000")}, "C5": {NumFmt: 9}, "D5": {CustomNumFmt: new(`[$-409]d-mmm-yy`)}} {
			id, err := book.NewStyle(style)
			must(t, err, book.SetCellStyle("Data", cell, cell, id))
		}
		file, err := book.WriteToBuffer()
		must(t, err)
		if got, want := read(file.String(), options("id")), "|id|n|day|sum|yes|text / 5:|0050|49.99%|2023-01-30|0.3|true|030200"; got != want {
			t.Errorf("got %q, want %q", got, want)
		}
	}
}

func TestAPartThatUnpacksPastTheLimitIsRefusedUnread(t *testing.T) {
	var file bytes.Buffer
	archive := zip.NewWriter(&file)
	_, err := archive.CreateRaw(&zip.FileHeader{Name: "xl/workbook.xml", Method: zip.Deflate, UncompressedSize64: MaxDocumentBytes + 1})
	must(t, err, archive.Close())
	if got := read(file.String(), options("id")); !strings.Contains(got, "over 128 MiB") {
		t.Errorf("got %q", got)
	}
}

func TestNestedJSONCarriesTheOuterMembersIntoEachRow(t *testing.T) {
	o := options("id", "n")
	o.Nested = true
	for content, want := range map[string]string{
		`[{"id":"a","n":9,"lines":[{"n":1},{"n":2}]},{"id":"b","lines":[]},{"id":"c","lines":[{"n":3}]}]`: "id|outer.n|n / 1:a|9|1 / 2:a|9|2 / 3:c||3",
		`{"meta":{"x":0},"id":"a","days":[{"d":5,"lines":[{"n":{"value":1}}]}]}`:                          "x|id|d|n / 1:0|a|5|1",
		"{\"id\":\"a\",\"quote\":{\"n\":1}}\n{\"id\":":                                                    "id|n / 1:a|1 / 2:fault",
	} {
		if got := read(content, o); got != want {
			t.Errorf("%s: got %q, want %q", content, got, want)
		}
	}
}

func TestAMergedCellFillsTheRowsThatItCovers(t *testing.T) {
	const rows = `<row><c t="s"><v>0</v></c></row><row><c><v>7</v></c><c><v>1</v></c></row><row><c r="B3"><v>2</v></c></row><row><c r="B4"><v>3</v></c></row>`
	if got, want := read(workbookOf(t, rows+`<mergeCell ref="A2:A3"/>`, ""), options("id")), "id / 2:7|1 / 3:7|2 / 4:|3"; got != want {
		t.Errorf("got %q, want %q", got, want)
	}
}

func TestAWorkbookThatIsTooDeepOrTooWellPackedIsRefused(t *testing.T) {
	if got := read(workbookOf(t, strings.Repeat("<a>", 1000), ""), options("id")); !strings.Contains(got, "nested over 64 deep") {
		t.Errorf("got %q", got)
	}
	var file bytes.Buffer
	archive := zip.NewWriter(&file)
	_, err := archive.CreateRaw(&zip.FileHeader{Name: "xl/workbook.xml", Method: zip.Deflate, UncompressedSize64: harmlessSize + 1})
	must(t, err, archive.Close())
	if got := read(file.String(), options("id")); !strings.Contains(got, "too much for the file's size") {
		t.Errorf("got %q", got)
	}
}

func TestGzip(t *testing.T) {
	pack := func(content string) string {
		var file strings.Builder
		packer := gzip.NewWriter(&file)
		_, err := io.WriteString(packer, content)
		must(t, err, packer.Close())
		return file.String()
	}
	table := pack("id\na\n")
	for packed, want := range map[string]string{
		table:                "id\na\n",
		table[:len(table)-6]: "stdin: the gzip file is damaged or cut short",
		strings.Repeat(pack(strings.Repeat("\n", 1<<20)), 2000): "stdin: it unpacks to over 32 MiB",
	} {
		inputs := NewInputs(strings.NewReader(packed))
		var got []byte
		err := inputs.With("-", func(_ string, content *io.SectionReader) (err error) {
			got, err = io.ReadAll(content)
			return err
		})
		inputs.Close()
		if err != nil {
			got = []byte(err.Error())
		}
		if !strings.HasPrefix(string(got), want) {
			t.Errorf("got %.100q, want %q", got, want)
		}
	}
}
