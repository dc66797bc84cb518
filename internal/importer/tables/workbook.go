package tables

import (
	"archive/zip"
	"encoding/xml"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"path"
	"regexp"
	"strings"
)

// A workbook is an Office Open XML spreadsheet (ECMA-376). We read its parts ourselves because
// excelize's row stream hides whether a cell is a number, a percentage or a date, and its
// other reader holds the whole sheet in memory.
type workbook struct {
	archive  *zip.Reader
	room     int64 // for what the parts that are still unread unpack to
	texts    []string
	formats  []numberFormat // by style
	from1904 bool
}

// A numberFormat is what a cell's format says of its number.
type numberFormat struct {
	percent, date bool
	digits        int // of a code that is shown with leading zeros
}

// richText leaves out the phonetic guides that Japanese Excel stores beside the text.
type richText struct {
	Plain string `xml:"t"`
	Runs  []struct {
		Text  string `xml:"t"`
		Align struct {
			To string `xml:"val,attr"`
		} `xml:"rPr>vertAlign"`
	} `xml:"r"`
}

// String also leaves out footnote marks, whose digit would join a number's.
func (t richText) String() string {
	var text strings.Builder
	text.WriteString(t.Plain)
	for _, run := range t.Runs {
		if run.Align.To != "superscript" {
			text.WriteString(run.Text)
		}
	}
	return text.String()
}

const maxSheets = 1024

func workbookSheets(file *io.SectionReader) ([]sheet, error) {
	archive, err := zip.NewReader(file, file.Size())
	if err != nil {
		return nil, damaged(err)
	}
	var index struct {
		Properties struct {
			From1904 bool `xml:"date1904,attr"`
		} `xml:"workbookPr"`
		Sheets []struct {
			Name  string `xml:"name,attr"`
			State string `xml:"state,attr"`
			Part  string `xml:"id,attr"`
		} `xml:"sheets>sheet"`
	}
	book := &workbook{archive: archive, room: mostUnpacked(file.Size(), 2*MaxSheetBytes)}
	if err := book.decode("xl/workbook.xml", &index); errors.Is(err, fs.ErrNotExist) {
		return nil, errors.New("this is a zip archive but not an .xlsx workbook; unpack it, or save the table as .xlsx or CSV")
	} else if err != nil {
		return nil, damaged(err)
	}
	book.from1904 = index.Properties.From1904
	parts, err := book.readParts()
	if err != nil {
		return nil, damaged(err)
	}
	if len(index.Sheets) > maxSheets {
		return nil, damaged(fmt.Errorf("it has over %d sheets", maxSheets))
	}
	var sheets []sheet
	for _, s := range index.Sheets {
		if s.State == "" || s.State == "visible" {
			if err := book.reserve(parts[s.Part]); err != nil {
				return nil, damaged(err)
			}
			sheets = append(sheets, sheet{name: s.Name, format: "xlsx", from1904: book.from1904, rows: book.rows(parts[s.Part])})
		}
	}
	return sheets, nil
}

func damaged(err error) error {
	// A syntax error quotes the file, whatever its bytes and however many.
	return fmt.Errorf("the workbook cannot be read: %.200s; save it again, or as CSV", strings.ToValidUTF8(err.Error(), "?"))
}

// readParts loads the shared text and the styles, and returns the path of each part by its id.
func (w *workbook) readParts() (map[string]string, error) {
	var list struct {
		Parts []struct {
			ID     string `xml:"Id,attr"`
			Type   string `xml:"Type,attr"`
			Target string `xml:"Target,attr"`
		} `xml:"Relationship"`
	}
	err := w.decode("xl/_rels/workbook.xml.rels", &list)
	paths := map[string]string{}
	var texts, styles string
	for _, part := range list.Parts {
		name, absolute := strings.CutPrefix(part.Target, "/")
		if !absolute {
			name = path.Join("xl", name)
		}
		switch paths[part.ID] = name; path.Base(part.Type) {
		case "sharedStrings":
			texts = name
		case "styles":
			styles = name
		}
	}
	if texts != "" {
		err = errors.Join(err, w.readTexts(texts))
	}
	if styles != "" {
		err = errors.Join(err, w.readStyles(styles))
	}
	return paths, err
}

func (w *workbook) readTexts(name string) error {
	var shared struct {
		Items []richText `xml:"si"`
	}
	err := w.decode(name, &shared)
	for _, item := range shared.Items {
		w.texts = append(w.texts, item.String())
	}
	return err
}

func (w *workbook) readStyles(name string) error {
	type format struct {
		ID   int    `xml:"numFmtId,attr"`
		Code string `xml:"formatCode,attr"`
	}
	var styles struct {
		Custom []format `xml:"numFmts>numFmt"`
		Cells  []format `xml:"cellXfs>xf"`
	}
	err := w.decode(name, &styles)
	custom := map[int]numberFormat{}
	for _, f := range styles.Custom {
		custom[f.ID] = customFormat(f.Code)
	}
	for _, style := range styles.Cells {
		f, found := custom[style.ID]
		if id := style.ID; !found { // the built-in formats of ECMA-376 part 1, 18.8.30
			f.percent = id == 9 || id == 10
			f.date = id >= 14 && id <= 17 || id == 22 || id >= 27 && id <= 31 || id >= 34 && id <= 36 || id >= 50 && id <= 58
		}
		w.formats = append(w.formats, f)
	}
	return err
}

var formatLiteral = regexp.MustCompile(`"[^"]*"|\[[^\]]*\]|[\\_*].|(?i:general)`)

func customFormat(code string) numberFormat {
	bare := formatLiteral.ReplaceAllString(code, "")
	f := numberFormat{percent: strings.Contains(bare, "%"), date: strings.ContainsAny(bare, "dDyY")}
	if len(bare) > 1 && len(bare) < 20 && strings.Trim(bare, "0") == "" {
		f.digits = len(bare)
	}
	return f
}

// reserve refuses a workbook whose parts together unpack to far more than any real one of its size.
func (w *workbook) reserve(name string) error {
	info, err := fs.Stat(w.archive, name)
	if err != nil {
		return err
	}
	if w.room -= max(0, info.Size()); w.room < 0 {
		return fmt.Errorf("%s unpacks to %d MiB, too much for the file's size", name, info.Size()>>20)
	}
	return nil
}

// open trusts the stated size of a part, because archive/zip fails a read that goes past it.
func (w *workbook) open(name string, limit int64) (fs.File, error) {
	part, err := w.archive.Open(name)
	if err != nil {
		return nil, err
	}
	if info, err := part.Stat(); err != nil || info.Size() > limit || info.Size() < 0 {
		return nil, errors.Join(fmt.Errorf("%s unpacks to over %d MiB", name, limit>>20), part.Close())
	}
	return part, nil
}

func (w *workbook) decode(name string, into any) error {
	part, err := w.open(name, MaxDocumentBytes)
	if err != nil {
		return err
	}
	if err = w.reserve(name); err == nil {
		err = decoderOf(part).Decode(into)
	}
	return errors.Join(err, part.Close())
}

const maxXMLDepth = 64

// shallowXML stops at a depth that no workbook has, since a decoder keeps every open element in memory.
type shallowXML struct {
	*xml.Decoder
	depth int
}

func decoderOf(part io.Reader) *xml.Decoder {
	return xml.NewTokenDecoder(&shallowXML{Decoder: xml.NewDecoder(part)})
}

// Token leaves the matching of tags and namespaces to the decoder that calls it.
func (s *shallowXML) Token() (xml.Token, error) {
	token, err := s.RawToken()
	switch token.(type) {
	case xml.StartElement:
		if s.depth++; s.depth > maxXMLDepth {
			return nil, fmt.Errorf("its XML is nested over %d deep", maxXMLDepth)
		}
	case xml.EndElement:
		s.depth--
	}
	return token, err
}
