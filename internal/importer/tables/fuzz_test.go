package tables

import (
	"archive/zip"
	"io"
	"strings"
	"testing"
	"unicode/utf8"
)

func FuzzAnyFileGivesTextOrAnError(f *testing.F) {
	f.Add("sep=;\r\nid;n\r\n=\"0050\";\"a\"\"\n\"\r\n")
	f.Add("\xff\xfei\x00d\x00,\x00n\x00\n\x00")
	f.Add("id,n\n\xa5\x78\xbf\x6e,1\n")
	f.Add(`{"tables":[{"title":"T","fields":["id",{"name":"n"}],"data":[["a",1],[null,{}]]}]}`)
	f.Add("{\"id\":\"a\",\"n\":1}\n{\"id\":")
	f.Add(`[{"id":"a","b":{"lines":[{"n":1,"c":[{}]},2]}}]`)
	f.Add(`<meta charset=big5><table><caption>T<tr><th>id<th colspan=2>n<tr><td rowspan=2>a<td>1<sup>1</table>`)
	f.Fuzz(func(t *testing.T, content string) {
		o := options("id", "n")
		for _, o.Nested = range []bool{false, true} {
			if got := read(content, o); !utf8.ValidString(got) {
				t.Fatalf("%q is not text", got)
			}
		}
	})
}

// FuzzWorkbook changes the parts within the archive, which a change to its bytes would seldom reach.
func FuzzWorkbook(f *testing.F) {
	f.Add(`<row r="1"><c t="s"><v>0</v></c><c r="B1" t="inlineStr"><is><t>n</t></is></c></row><row><c s="0"><v>50</v></c><c s="1"><v>4.5e4</v></c></row><mergeCell ref="A1:A2"/>`,
		`<numFmts><numFmt numFmtId="164" formatCode="0000"/></numFmts><cellXfs><xf numFmtId="164"/><xf numFmtId="14"/></cellXfs>`)
	f.Fuzz(func(t *testing.T, rows, styles string) {
		if got := read(workbookOf(t, rows, styles), options("id", "n")); !utf8.ValidString(got) {
			t.Fatalf("%q is not text", got)
		}
	})
}

func workbookOf(t *testing.T, rows, styles string) string {
	var file strings.Builder
	archive := zip.NewWriter(&file)
	for name, content := range map[string]string{
		"xl/workbook.xml": `<workbook><sheets><sheet name="S" id="1"/></sheets></workbook>`,
		"xl/_rels/workbook.xml.rels": `<Relationships><Relationship Id="1" Target="s.xml"/>` +
			`<Relationship Type="sharedStrings" Target="t.xml"/><Relationship Type="styles" Target="f.xml"/></Relationships>`,
		"xl/s.xml": "<worksheet><sheetData>" + rows + "</sheetData></worksheet>",
		"xl/t.xml": "<sst><si><t>id</t></si></sst>",
		"xl/f.xml": "<styleSheet>" + styles + "</styleSheet>",
	} {
		part, err := archive.CreateHeader(&zip.FileHeader{Name: name})
		if err == nil {
			_, err = io.WriteString(part, content)
		}
		if err != nil {
			t.Fatal(err)
		}
	}
	if err := archive.Close(); err != nil {
		t.Fatal(err)
	}
	return file.String()
}
