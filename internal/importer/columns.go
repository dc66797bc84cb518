package importer

import (
	"cmp"
	"fmt"
	"maps"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"golang.org/x/text/currency"
	"golang.org/x/text/unicode/norm"

	"github.com/floatbook/floatbook/internal/base/suggest"
	"github.com/floatbook/floatbook/internal/importer/tables"
)

// A heading is a column's name, taken apart: "FOL (%)" is the column "fol", in percent.
type heading struct {
	text      string
	key, bare string
	brackets  string // what stands in them at its end, or below it in a row of units
	unit      Unit
	// namesUnits is true of a column such as "Unit", whose cells may scale the others.
	namesUnits bool
}

var bracketed = regexp.MustCompile(`\s*[(\[][^()\[\]]*[)\]]$`)

func headingOf(text, unitRow string) heading {
	h := heading{text: text, key: tables.Key(text)}
	text, h.namesUnits = norm.NFKC.String(text), unitHeading.MatchString(h.key)
	h.brackets = strings.Trim(cmp.Or(bracketed.FindString(text), unitRow), " ()[]")
	for _, u := range scales {
		if u.sign.MatchString(text + " " + norm.NFKC.String(unitRow)) {
			h.unit = u.unit
			text = u.sign.ReplaceAllString(bracketed.ReplaceAllString(text, ""), "")
			break
		}
	}
	h.bare = tables.Key(bracketed.ReplaceAllString(text, ""))
	return h
}

// currency returns the one in which a heading such as "Close (USD)" or "Price (p)" says that its prices are.
func (h heading) currency() string {
	text := strings.TrimPrefix(h.brackets, "in ")
	if text == "p" || strings.EqualFold(text, "pence") {
		return "GBX"
	}
	code := currencyOf(text)
	if _, err := currency.ParseISO(text); err == nil && text == code || slices.Contains(slices.Collect(maps.Values(minorUnits)), code) {
		return code
	}
	return ""
}

// fits reports whether the heading may be a form's once its brackets or unit are dropped.
// "Shares (%)" is no count, and "Shares (lots)" one in a unit that we do not know.
func (h heading) fits(f form) bool {
	switch f {
	case asRatio:
		return h.unit == "" || h.unit.isOfRatios()
	case asCount:
		return h.unit != "" && !h.unit.isOfRatios()
	default:
		return !h.unit.isOfRatios()
	}
}

type header []heading

func headerOf(table *tables.Table) header {
	if table.Header == nil {
		return header{headingOf(string(fieldDate), "")}
	}
	var h header
	for i, text := range table.Header {
		h = append(h, headingOf(text, table.Unit(i)))
	}
	return h
}

// find returns the columns with the first of the names that any has. "#3" is the third column.
func (h header) find(names []string, f form) []int {
	for _, loosely := range []bool{false, true} {
		for _, name := range names {
			if n, err := strconv.Atoi(strings.TrimPrefix(name, "#")); err == nil && name[0] == '#' && n >= 1 && n <= len(h) {
				return []int{n - 1}
			}
			var found []int
			key := tables.Key(name)
			for i, candidate := range h {
				if candidate.text == name || key != "" && (candidate.key == key || loosely && candidate.bare == key && candidate.fits(f)) {
					found = append(found, i)
				}
			}
			if len(found) > 0 {
				return found
			}
		}
	}
	return nil
}

func (h header) texts() []string {
	var texts []string
	for _, heading := range h {
		if heading.text != "" {
			texts = append(texts, heading.text)
		}
	}
	return texts
}

// wanted lists every name under which a column might be sought.
func (im *Importer) wanted() []string {
	var names []string
	for _, f := range im.schema.fields {
		names = slices.Concat(names, im.schema.ownNames(f.name), im.schema.usualNames(f.name))
		for _, m := range append(im.candidates(), im.Flags, im.Mapping) {
			names = append(names, m.Columns[f.name]...)
		}
	}
	for _, condition := range slices.Concat(im.Flags.Where, im.Mapping.Where) {
		heading, _, _, _ := parseCondition(condition) // Mapping.check has parsed it
		names = append(names, heading)
	}
	return names
}

// scorer counts the different wanted names in a row.
func scorer(names []string) func([]string) int {
	keys := map[string]bool{}
	for _, name := range names {
		keys[tables.Key(name)] = true
	}
	delete(keys, "")
	return func(row []string) int {
		found := map[string]bool{}
		for _, text := range row {
			if h := headingOf(fmt.Sprintf("%.200s", text), ""); keys[h.key] || keys[h.bare] {
				found[h.key] = true
			}
		}
		return len(found)
	}
}

// candidates are the shipped mappings that a file may be recognised as.
func (im *Importer) candidates() []Mapping {
	var all []Mapping
	for _, m := range Shipped() {
		if im.Mapping.Name == "" && slices.Contains(m.Kinds, im.Kind) {
			m, _ = m.within(im.schema)
			all = append(all, m)
		}
	}
	return all
}

// fits reports whether a header has three of the mapping's columns.
func (m Mapping) fits(h header) bool {
	matches := 0
	for _, names := range m.Columns {
		matches += min(1, len(h.find(names, asText)))
	}
	return matches >= 3
}

func (im *Importer) recognise(h header) (Mapping, bool) {
	for _, m := range im.candidates() {
		if m.fits(h) {
			return m, true
		}
	}
	return Mapping{}, false
}

// bind finds each field's column. What the user mapped comes first, then a mapping's
// names, a field's own, and the usual ones; a column goes to the first that claims it.
func (p *plan) bind(s *schema, flags Mapping) error {
	rounds := []func(Field) []string{
		func(name Field) []string { return flags.Columns[name] },
		func(name Field) []string { return p.mapping.Columns[name] },
		func(name Field) []string {
			// In a list of holders these are as likely to be the holder's as the issuer's.
			if s.kind.listsHolders() && (name == "name" || name == "country" || name == "company") {
				return nil
			}
			return s.ownNames(name)
		},
		func(name Field) []string {
			if _, set := p.mapping.Set[name]; set && name != fieldCategory {
				return nil
			}
			return s.usualNames(name)
		},
	}
	claimed := map[int]bool{}
	for round, namesOf := range rounds {
		for _, f := range s.fields {
			if p.column(f.name) != nil || round > 0 && slices.ContainsFunc(rivals[f.name], func(r Field) bool { return flags.Columns[r] != nil }) {
				continue
			}
			names := namesOf(f.name)
			found := slices.DeleteFunc(p.header.find(names, f.form), func(i int) bool { return claimed[i] && round > 0 && f.name != fieldSecurity })
			switch {
			case len(found) > 1:
				return fmt.Errorf("columns %d and %d are both called %.40q; choose one with --map '%s=#%[1]d'",
					found[0]+1, found[1]+1, p.header[found[0]].text, f.name)
			case len(found) == 1:
				claimed[found[0]] = true
				p.columns = append(p.columns, p.newColumn(s, f, found[0]))
			case round == 0 && names != nil:
				return missingColumns{fmt.Errorf("--map %s: there is no column %.40q; %s", f.name, names[0], suggest.Hint(names[0], p.header.texts()))}
			}
		}
	}
	slices.SortStableFunc(p.columns, func(a, b *column) int { return a.index - b.index })
	return nil
}

func (p *plan) newColumn(s *schema, f field, index int) *column {
	h := p.header[index]
	c := &column{field: f, index: index, heading: h.text, order: p.mapping.Dates, zone: p.mapping.Zone, from1904: p.table.From1904}
	c.decimal, c.marksGiven = p.mapping.Decimal, p.mapping.Decimal != ""
	c.hasOwnName = slices.ContainsFunc(s.ownNames(f.name), func(name string) bool { return tables.Key(name) == h.key })
	if f.form.isNumber() && h.unit.isOfRatios() == (f.form == asRatio) {
		c.unit = h.unit
	}
	c.unit = cmp.Or(p.mapping.Units[f.name], c.unit)
	return c
}
