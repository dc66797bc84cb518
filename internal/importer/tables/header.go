package tables

import (
	"fmt"
	"iter"
	"regexp"
	"slices"
	"strconv"
	"strings"
)

// A Table is a header and the rows below it.
type Table struct {
	Header []string // nil for a bare list
	// Titles are the lines above the header, and Facts the plain members beside a list in JSON.
	Titles []string
	Facts  map[string]string
	// UpperRows counts the titles that are the upper part of the header.
	UpperRows int
	// Notes are the other text of a page or a JSON document.
	Notes    []string
	From1904 bool // the workbook counts its days from 1904

	Format    string
	Sheet     string // empty if the file has only one
	Separator byte   // of delimited text
	ByLine    bool   // rows are numbered by line
	Encoding  string
	Guessed   bool // the encoding is the only one that gives plausible text

	rows  iter.Seq2[Row, error]
	after int // the number of the last row that is not data
	units []string
	score int
}

// Unit returns what stands below a column's name in a row of units, or above it in a header of two rows.
func (t *Table) Unit(column int) string {
	if column < 0 || column >= len(t.units) {
		return ""
	}
	return t.units[column]
}

// Rows reads the rows, from the start each time, without empty ones and repeats of the header.
func (t *Table) Rows() iter.Seq2[Row, error] {
	return func(yield func(Row, error) bool) {
		for row, err := range t.rows {
			if err == nil && row.Fault == nil {
				if row.Number <= t.after || t.isFiller(row) {
					continue
				}
				row.Fault = t.checkWidth(row)
				t.dropLabels(row)
			} else if err == nil && row.Number <= t.after {
				continue
			}
			if !yield(row, err) {
				return
			}
		}
	}
}

func (t *Table) isFiller(row Row) bool {
	empty, repeat := true, t.Header != nil
	for i, cell := range row.Cells {
		empty = empty && cell.Text == ""
		repeat = repeat && (cell.Text == "" || i < len(t.Header) && cell.Text == t.Header[i])
	}
	return empty || repeat
}

// dropLabels undoes the layout for phones, in which each cell of a page repeats its heading.
func (t *Table) dropLabels(row Row) {
	if t.Format != "HTML" {
		return
	}
	for i, heading := range t.Header[:min(len(t.Header), len(row.Cells))] {
		rest, labelled := strings.CutPrefix(row.Cells[i].Text, strings.TrimRight(heading, ":： "))
		if labelled && heading != "" && afterLabel.MatchString(rest) {
			row.Cells[i] = typed(strings.TrimLeft(rest, ":： "))
		}
	}
}

// Without a colon, only a figure is told from a name that happens to begin with its heading.
var afterLabel = regexp.MustCompile(`^ ?[:：]|^ \d[\d,./-]{2,}%?$|^ ?[\d.]+%$`)

// checkWidth catches a separator inside a value, which moves every later cell into the wrong column.
func (t *Table) checkWidth(row Row) error {
	named := len(t.Header)
	if t.Separator == 0 || len(row.Cells) <= max(named, 1) {
		return nil
	}
	for named > 0 && t.Header[named-1] == "" {
		named--
	}
	if !slices.ContainsFunc(row.Cells[max(named, 1):], func(c Cell) bool { return c.Text != "" }) {
		return nil
	}
	return fmt.Errorf("the row has %d cells and the header %d; put quotes around a value that holds %q",
		len(row.Cells), max(len(t.Header), 1), t.Separator)
}

func chooseSheet(sheets []sheet, name string) ([]sheet, error) {
	switch {
	case len(sheets) == 0:
		return nil, errEmpty
	case name == "" || sheets[0].separator != 0:
		return sheets, nil
	}
	var names []string
	for i, s := range sheets {
		if strings.EqualFold(s.name, name) {
			return sheets[i : i+1], nil
		}
		names = append(names, s.name)
	}
	if n, err := strconv.Atoi(name); err == nil && n >= 1 && n <= len(sheets) {
		return sheets[n-1 : n], nil
	}
	return nil, fmt.Errorf("there is no sheet %q; give --sheet one of %.200q", name, names)
}

// findTable returns the table with the best header. With no wanted column anywhere it
// returns the likeliest header, so that the caller can say which columns there are.
func findTable(sheets []sheet, options Options) (*Table, error) {
	var best, rival *Table
	for _, s := range sheets {
		table, err := s.table(options)
		switch {
		case err != nil:
			return nil, err
		case table == nil:
		case best == nil || table.score > best.score || table.score == 0 && best.score == 0 && len(table.Header) > len(best.Header):
			best, rival = table, nil
		case table.score == best.score && table.score > 0 && s.separator == 0:
			rival = table
		}
	}
	switch {
	case best == nil:
		return nil, errEmpty
	case rival != nil:
		return nil, fmt.Errorf("%q and %q both have the columns; choose one with --sheet", best.Sheet, rival.Sheet)
	case len(sheets) == 1:
		best.Sheet = ""
	}
	return best, nil
}

func (s sheet) table(options Options) (*Table, error) {
	t := &Table{Header: s.header, Titles: s.titles, Facts: s.facts, Notes: s.notes, From1904: s.from1904, Format: s.format, Sheet: s.name,
		Separator: s.separator, ByLine: s.byLine, rows: s.rows}
	if s.header != nil {
		t.score = options.Score(s.header)
		return t, nil
	}
	top, err := s.top()
	if err != nil || len(top) == 0 {
		return nil, err
	}
	at := t.findHeader(top, options.Score)
	if first := firstBare(top, options.Bare); t.score == 0 && first >= 0 {
		t.Header, t.after, t.score = nil, top[first].Number-1, 1
		t.addTitles(top[:first])
		return t, nil
	}
	t.after = top[at].Number
	t.addTitles(top[:at])
	if at+1 < len(top) && isUnits(top[at+1]) {
		t.units, t.after = top[at+1].texts(), top[at+1].Number
	}
	return t, nil
}

func (t *Table) addTitles(rows []Row) {
	for _, row := range rows {
		t.Titles = append(t.Titles, strings.Join(row.Filled(), " "))
	}
}

// top returns the first rows that hold anything.
func (s sheet) top() ([]Row, error) {
	var top []Row
	for row, err := range s.rows {
		if err != nil {
			return nil, err
		}
		if len(row.Filled()) > 0 {
			top = append(top, row)
		}
		if len(top) > MaxHeaderRow {
			break
		}
	}
	return top, nil
}

// findHeader takes the first row with the best score or, if none scores, the one that looks most like a header.
func (t *Table) findHeader(top []Row, score func([]string) int) (at int) {
	likeliest := 0
	for i, row := range top {
		header, above, continues := row.texts(), []string(nil), false
		if i > 0 && top[i-1].Number == row.Number-1 && (len(top[i-1].Filled()) > 1 || top[i-1].Cell(0).Text == "") {
			if continues = isLowerHeader(top[i-1], row); continues || score(header) > 0 {
				header, above = stacked(top[i-1], row, continues, score)
			}
		}
		likeness := len(row.Filled())
		if !hasFigure(row) { // a header may leave a column unnamed
			likeness = 2*likeness + 1
		} else if t.score > 0 && !hasFigure(top[at]) && likeness <= len(top[at].Filled()) {
			continue // a row of data, even if words such as Open and Closed could head columns
		}
		if s := score(header); s > t.score || s == t.score && s > 0 && continues && at == i-1 || t.score == 0 && likeness > likeliest {
			at, likeliest, t.score, t.Header, t.units = i, likeness, s, header, above
			if t.UpperRows = 0; !slices.Equal(header, row.texts()) || continues {
				t.UpperRows = 1
			}
		}
	}
	return at
}

var (
	figure = regexp.MustCompile(`^[-+(]?\p{Sc}?\d[\d\s,.:/%)-]*$`)
	year   = regexp.MustCompile(`^(19|20)\d\d$`)
	// countWord stands under a name such as Shares, beside a column of percentages.
	countWord = regexp.MustCompile(`(?i)^(number|no\.?|#|amount|count|quantity|数量?|數量)$`)
)

func hasFigure(row Row) bool {
	return slices.ContainsFunc(row.Cells, func(c Cell) bool { return figure.MatchString(c.Text) && !year.MatchString(c.Text) })
}

// isLowerHeader reports whether a row divides the names above it: some name spans both rows, and another several columns.
func isLowerHeader(upper, lower Row) bool {
	tall, wide := false, false
	for column := range max(len(upper.Cells), len(lower.Cells)) {
		above, below := upper.Cell(column).Text, lower.Cell(column).Text
		tall = tall || above != "" && (below == "" || below == above)
		wide = wide || column > 0 && below != "" && below != above && (above == "" || above == upper.Cell(column-1).Text)
	}
	return tall && wide && !hasFigure(upper) && !hasFigure(lower)
}

// stacked names each column of a header of two rows, and returns what stands above those that go by the lower name alone.
func stacked(upper, lower Row, divides bool, score func([]string) int) (header, above []string) {
	header, above = make([]string, max(len(upper.Cells), len(lower.Cells))), make([]string, len(lower.Cells))
	isWanted := func(name string) bool { return score([]string{name}) > 0 }
	group := ""
	for column := range header {
		own, name := upper.Cell(column).Text, lower.Cell(column).Text
		if own != "" || !divides {
			group = own
		}
		switch both := strings.TrimSpace(group + " " + name); {
		case name == "" || name == own:
			header[column] = own
		case isWanted(both):
			header[column] = both
		case countWord.MatchString(name) && !isWanted(name) && isWanted(own):
			header[column] = own
		case !divides:
			header[column] = name
		case isWanted(name):
			header[column], above[column] = name, group
		case countWord.MatchString(name) && group != "":
			header[column] = group
		default:
			header[column] = both
		}
	}
	return header, above
}

func firstBare(top []Row, bare func(string) bool) int {
	for i, row := range top {
		if bare == nil || len(row.Filled()) > 1 {
			break
		}
		if bare(row.Cell(0).Text) {
			return i
		}
	}
	return -1
}

var unit = regexp.MustCompile(`(?i)^([(\[（].*[)\]）]|[%％-]|\p{Sc}|percent|fraction|shares?|units?|thousands|millions|'000|[千百]?[万萬]?[株股]|천?주|шт\.?)$`)

func isUnits(row Row) bool {
	return !slices.ContainsFunc(row.Filled(), func(text string) bool { return !unit.MatchString(text) })
}
