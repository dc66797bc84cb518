package importer

import (
	"fmt"
	"iter"
	"slices"
	"strings"

	"github.com/floatbook/floatbook/internal/base/suggest"
	"github.com/floatbook/floatbook/internal/importer/tables"
)

// A filter keeps the rows that have one of some values in a column, and none of some others.
type filter struct {
	index           int
	wanted, refused []string
}

func parseCondition(condition string) (heading, text string, negated bool, err error) {
	heading, text, found := strings.Cut(condition, "=")
	heading, negated = strings.CutSuffix(heading, "!")
	if heading = strings.TrimSpace(heading); !found || heading == "" {
		err = fmt.Errorf("--where is %.40q; write COLUMN=VALUE or COLUMN!=VALUE", condition)
	}
	return heading, strings.TrimSpace(text), negated, err
}

// bindFilters finds each condition's column, by its heading or by the field that it gives.
func (p *plan) bindFilters() error {
	for _, condition := range p.mapping.Where {
		heading, text, negated, _ := parseCondition(condition) // Mapping.check has parsed it
		found := p.header.find([]string{heading}, asText)
		if c := p.column(Field(heading)); found == nil && c != nil {
			found = []int{c.index}
		}
		if found == nil {
			return fmt.Errorf("--where: there is no column %.40q; %s", heading, suggest.Hint(heading, p.header.texts()))
		}
		f := p.filterOn(found[0])
		if f == nil {
			f = &filter{index: found[0]}
			p.filters = append(p.filters, f)
		}
		if negated {
			f.refused = append(f.refused, text)
		} else {
			f.wanted = append(f.wanted, text)
		}
	}
	return nil
}

func (p *plan) filterOn(index int) *filter {
	if i := slices.IndexFunc(p.filters, func(f *filter) bool { return f.index == index }); i >= 0 {
		return p.filters[i]
	}
	return nil
}

func (f *filter) drops(row tables.Row) bool {
	text := row.Cell(f.index).Text
	equals := func(other string) bool { return strings.EqualFold(text, other) }
	return f.wanted != nil && !slices.ContainsFunc(f.wanted, equals) || slices.ContainsFunc(f.refused, equals)
}

// rows yields the rows that --where keeps, and those whose cells cannot be trusted to tell.
func (p *plan) rows() iter.Seq2[tables.Row, error] {
	return func(yield func(tables.Row, error) bool) {
		kept := 0
		var first tables.Row
		p.filtered = 0
		for row, err := range p.table.Rows() {
			if err == nil && row.Fault == nil && slices.ContainsFunc(p.filters, func(f *filter) bool { return f.drops(row) }) {
				if p.filtered++; p.filtered == 1 {
					first = row
				}
				continue
			}
			if kept++; !yield(row, err) {
				return
			}
		}
		if kept == 0 && p.filtered > 0 {
			i := slices.IndexFunc(p.filters, func(f *filter) bool { return f.drops(first) })
			index := p.filters[i].index
			yield(tables.Row{}, fmt.Errorf("--where keeps no row; write the value as column %.40q does, such as %.40q", p.header[index].text, first.Cell(index).Text))
		}
	}
}
