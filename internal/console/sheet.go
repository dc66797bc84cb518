package console

import (
	"cmp"
	"slices"
	"strings"
	"sync"
	"unicode"

	"github.com/shopspring/decimal"
	"golang.org/x/text/unicode/norm"

	"github.com/floatbook/floatbook/internal/query/report"
)

// A sheet is an answer's rows, with what searching and sorting need worked out once, when first wanted.
type sheet[Row any] struct {
	rows     []Row
	layout   report.Layout[Row]
	download report.Layout[Row]
	columns  []*column[Row]  // those of the layout that the page shows
	searched func() []string // each row's words, folded
}

type column[Row any] struct {
	report.Column[Row]
	ranks  func() []int
	values func() *values
}

// values are the different cells of a column, in order of appearance, and which of them each row has.
type values struct {
	texts  []string
	counts []int
	ofRow  []int
}

// newSheet shows the named columns of a layout, but for the sparse ones that have nothing to say.
func newSheet[Row any](layout report.Layout[Row], rows []Row, shown ...string) *sheet[Row] {
	s := &sheet[Row]{rows: rows, layout: layout, download: layout}
	for _, name := range shown {
		c := &column[Row]{Column: columnOf(layout, name)}
		if c.Sparse && !slices.ContainsFunc(rows, c.speaks) {
			continue
		}
		c.values = sync.OnceValue(func() *values { return c.valuesIn(rows) })
		c.ranks = sync.OnceValue(c.rank)
		s.columns = append(s.columns, c)
	}
	s.searched = sync.OnceValue(s.words)
	return s
}

func (s *sheet[Row]) column(name string) *column[Row] {
	if i := slices.IndexFunc(s.columns, func(c *column[Row]) bool { return c.Name == name }); i >= 0 {
		return s.columns[i]
	}
	return nil
}

func (c *column[Row]) speaks(row Row) bool {
	cell := c.Cell(row)
	return cell != "" && (c.Kind != report.Mark || cell == "true") && (c.Kind != report.Ratio || cell != "0")
}

func (c *column[Row]) valuesIn(rows []Row) *values {
	v, places := &values{ofRow: make([]int, len(rows))}, map[string]int{}
	for i, row := range rows {
		cell := c.Cell(row)
		place, seen := places[cell]
		if !seen {
			place, places[cell] = len(v.texts), len(v.texts)
			v.texts, v.counts = append(v.texts, cell), append(v.counts, 0)
		}
		v.ofRow[i] = place
		v.counts[place]++
	}
	return v
}

// rank gives each of the column's values its place in order, from 1. The empty one has 0.
func (c *column[Row]) rank() []int {
	type key struct {
		place  int
		figure decimal.Decimal
		text   string
	}
	const places = 18 // decimals with as many places compare without allocating
	texts := c.values().texts
	keys := make([]key, 0, len(texts))
	for place, text := range texts {
		switch {
		case text == "":
		case isFigure(c.Kind):
			figure, _ := decimal.NewFromString(strings.Trim(text, "≈%")) // what is no figure sorts as 0
			keys = append(keys, key{place, figure.Round(places), ""})
		default:
			keys = append(keys, key{place, decimal.Zero, fold(text)})
		}
	}
	slices.SortFunc(keys, func(a, b key) int {
		return cmp.Or(a.figure.Cmp(b.figure), cmp.Compare(a.text, b.text), cmp.Compare(a.place, b.place))
	})
	ranks := make([]int, len(texts))
	for i, k := range keys {
		ranks[k.place] = i + 1
	}
	return ranks
}

// sort orders rows by the column. Empty cells come last either way, and equal ones keep their order.
func (c *column[Row]) sort(chosen []int, descending bool) {
	ranks, ofRow := c.ranks(), c.values().ofRow
	key := func(row int) int {
		switch rank := ranks[ofRow[row]]; {
		case rank == 0:
			return len(ranks) + 1
		case descending:
			return -rank
		default:
			return rank
		}
	}
	slices.SortFunc(chosen, func(a, b int) int { return cmp.Or(key(a)-key(b), a-b) })
}

// words leaves out dates and figures, in which a numeric id such as 2024 would be found everywhere.
func (s *sheet[Row]) words() []string {
	words := make([]string, len(s.rows))
	for _, c := range s.columns {
		if c.Kind == report.ID || c.Kind == report.Text || looks[c.Name] == asCodes {
			for i, row := range s.rows {
				words[i] += "\n" + fold(c.Cell(row))
			}
		}
	}
	return words
}

// search returns the rows that have every word, and first those in which the first cell is the very phrase.
func (s *sheet[Row]) search(phrase string) []int {
	var exact, others []int
	wanted := strings.Fields(fold(phrase))
	if len(wanted) == 0 {
		others = make([]int, len(s.rows))
		for i := range others {
			others[i] = i
		}
		return others
	}
	whole := "\n" + strings.Join(wanted, " ") + "\n"
	for i, words := range s.searched() {
		switch {
		case slices.ContainsFunc(wanted, func(word string) bool { return !strings.Contains(words, word) }):
		case strings.HasPrefix(words, whole):
			exact = append(exact, i)
		default:
			others = append(others, i)
		}
	}
	return append(exact, others...)
}

// fold drops letter case, width and Latin accents, so that "nestle" finds "Nestlé".
func fold(text string) string {
	return strings.Map(func(r rune) rune {
		if r >= '\u0300' && r <= '\u036f' {
			return -1
		}
		return unicode.ToLower(r)
	}, norm.NFKD.String(text))
}
