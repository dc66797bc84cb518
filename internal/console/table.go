package console

import (
	"cmp"
	"io"
	"slices"
	"strconv"
	"strings"

	"github.com/floatbook/floatbook/internal/base/suggest"
)

const (
	pageRows       = 100
	maxSearchBytes = 300
)

// A table is some rows of a sheet, ready for a template.
type table struct {
	Label    string
	Headings []heading
	Rows     [][]cell
	// Empty is said in place of a table that has no rows at all.
	Empty string

	// The rest is only for the table that a page's address controls.
	Search                     string // what the search box says it looks in, if there is one
	Filters                    []filter
	Here                       address
	Total, Chosen, First, Last int
	Turns                      []turn
	name                       string   // of the download
	from                       *address // whose view the rows' links keep, if not the page's
	writeCSV                   func(io.Writer) error
}

type heading struct {
	Text, Sorted string
	Figure       bool
	Name         bool
	Link         *address
}

func (c *column[Row]) heading() heading {
	return heading{Text: headingOf(c.Name), Figure: isFigure(c.Kind), Name: c.Name == "name"}
}

// A filter keeps the rows with one value in a column.
type filter struct {
	Name, Label, Value string
	Options            []option
}

type option struct {
	Value string
	Count int
}

// A turn leads to another page of rows, or nowhere from the first or last.
type turn struct {
	Label string
	Link  *address
}

// Form returns the parameters that the search form passes on unseen.
func (t *table) Form() []field { return t.Cleared().Fields() }

// Cleared returns the address of the table with no search or filter.
func (t *table) Cleared() address {
	a := t.Here.Without("q", "page")
	for _, f := range t.Filters {
		a = a.Without(f.Name)
	}
	return a
}

// Download returns the address of every chosen row as CSV.
func (t *table) Download() address { return t.Here.Without("page").With("format", "csv") }

// whole returns every row as a table with no controls.
func (s *sheet[Row]) whole(here address, label, empty string) *table {
	t := &table{Label: label, Empty: empty, Total: len(s.rows)}
	for _, c := range s.columns {
		t.Headings = append(t.Headings, c.heading())
	}
	t.Rows = s.cells(here, s.search(""))
	return t
}

// control makes the sheet the visit's table, searched, filtered, sorted and paged as its address says.
func (s *sheet[Row]) control(v *visit, t table, filters ...string) error {
	t.Here, t.Total = v.Here.With("at", pin(v.Point)), len(s.rows)
	phrase := v.Here.Get("q")
	if len(phrase) > maxSearchBytes {
		return badRequest("the search has %d bytes; shorten it to %d", len(phrase), maxSearchBytes)
	}
	chosen := s.search(phrase)
	for _, name := range filters {
		chosen = s.filter(&t, name, chosen)
	}
	if err := s.sort(&t, chosen); err != nil {
		return err
	}
	number, err := v.Here.number("page")
	if err != nil {
		return err
	}
	t.Rows = s.cells(*cmp.Or(t.from, &v.Here), t.turnTo(int(number), chosen))
	t.writeCSV = func(w io.Writer) error {
		rows := make([]Row, len(chosen))
		for i, row := range chosen {
			rows[i] = s.rows[row]
		}
		return s.download.WriteSpreadsheet(w, rows)
	}
	v.Table = &t
	return nil
}

func (s *sheet[Row]) filter(t *table, name string, chosen []int) []int {
	f, v := filter{Name: name, Label: headingOf(name), Value: t.Here.Get(name)}, new(values)
	if c := s.column(name); c != nil {
		v = c.values()
	}
	for i, text := range v.texts {
		if text != "" {
			f.Options = append(f.Options, option{text, v.counts[i]})
		}
	}
	wanted := slices.Index(v.texts, f.Value)
	if f.Value != "" && wanted < 0 {
		f.Options = append(f.Options, option{Value: f.Value})
	}
	slices.SortFunc(f.Options, func(a, b option) int { return cmp.Compare(a.Value, b.Value) })
	if len(f.Options) > 0 {
		t.Filters = append(t.Filters, f)
	}
	if f.Value == "" {
		return chosen
	}
	return slices.DeleteFunc(chosen, func(row int) bool { return wanted < 0 || v.ofRow[row] != wanted })
}

// sort reads "weight" as rising and "-weight" as falling. A column that this answer leaves out sorts nothing.
func (s *sheet[Row]) sort(t *table, chosen []int) error {
	name, descending := strings.CutPrefix(t.Here.Get("sort"), "-")
	var names []string
	for _, c := range s.layout {
		names = append(names, c.Name)
	}
	if name != "" && !slices.Contains(names, name) {
		return badRequest("there is no column %.40q to sort by; %s", name, suggest.Hint(name, names))
	}
	for _, c := range s.columns {
		h, next := c.heading(), c.Name
		if c.Name == name {
			c.sort(chosen, descending)
			h.Sorted = "descending"
			if !descending {
				h.Sorted, next = "ascending", "-"+name
			}
		}
		h.Link = new(t.Here.Without("page").With("sort", next))
		t.Headings = append(t.Headings, h)
	}
	return nil
}

// turnTo returns a page's rows. A number past the end gives the last page, since a table can shrink under a bookmark.
func (t *table) turnTo(number int, chosen []int) []int {
	pages := max(1, (len(chosen)+pageRows-1)/pageRows)
	number = min(max(number, 1), pages)
	t.Chosen, t.First, t.Last = len(chosen), (number-1)*pageRows+1, min(number*pageRows, len(chosen))
	add := func(label string, to int) {
		t.Turns = append(t.Turns, turn{Label: label})
		if to != number && to >= 1 && to <= pages {
			t.Turns[len(t.Turns)-1].Link = new(t.Here.With("page", strconv.Itoa(to)))
		}
	}
	if pages > 1 {
		add("First", 1)
		add("Previous", number-1)
		add("Next", number+1)
		add("Last", pages)
	}
	return chosen[t.First-1 : t.Last]
}
