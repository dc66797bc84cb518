package importer

import (
	"cmp"
	"fmt"
	"maps"
	"regexp"
	"slices"
	"strings"

	"github.com/floatbook/floatbook/calendar"
	"github.com/floatbook/floatbook/internal/importer/tables"
)

// A plan is how one file's rows are read.
type plan struct {
	file      string
	kind      Kind
	subject   Field
	registers bool                   // the securities that it names
	score     func(row []string) int // how many wanted columns it names
	serial    int                    // among the files of one import
	table     *tables.Table
	header    header
	width     int // the columns that have a name
	mapping   Mapping
	columns   []*column
	// settings stand in for a missing column or an empty cell.
	settings   map[Field]value
	currency   string            // that the heading of the prices names
	categories map[string]string // by tables.Key

	filters []*filter
	// instruments are the columns that say whether a row is about shares, a fund or a bond.
	instruments []int
	// bystanders are the columns that are not read.
	bystanders []int

	// What the readings find.
	filtered int
	hasAside bool
	flags    map[int]flagColumn
	disputes disputes
	ledger   ledger
}

// A column is a field's place in the table, and the way in which its cells are written.
type column struct {
	field
	index      int
	heading    string
	hasOwnName bool
	unit       Unit
	decimal    DecimalMark
	marksGiven bool // by the user, so that decimal is not in doubt
	order      DateOrder
	zone       string // of times that have no offset
	from1904   bool
	evidence
}

func (p *plan) column(name Field) *column {
	if i := slices.IndexFunc(p.columns, func(c *column) bool { return c.name == name }); i >= 0 {
		return p.columns[i]
	}
	return nil
}

func (p *plan) has(name Field) bool {
	_, set := p.settings[name]
	return set || p.column(name) != nil
}

// text returns a field as the row or a setting spells it.
func (p *plan) text(row tables.Row, name Field) string {
	if c := p.column(name); c != nil && row.Cell(c.index).Text != "" {
		return row.Cell(c.index).Text
	}
	return p.settings[name].text
}

func (im *Importer) planFor(file string, table *tables.Table) (*plan, error) {
	p := &plan{file: file, kind: im.Kind, score: scorer(im.wanted()), serial: im.files, table: table, header: headerOf(table), categories: map[string]string{}}
	p.subject, p.registers = im.schema.subject, im.Register
	p.disputes.first, p.ledger.seen = map[uint64]*tables.Row{}, map[uint64]bool{}
	p.width = len(p.header.texts())
	base, flags := im.Mapping, im.Flags
	if m, recognised := im.recognise(p.header); recognised {
		im.notes.say(Read, "the columns are those of the mapping %s: %s", m.Name, m.Title)
		base, flags = im.narrowed(m, p.header)
	}
	p.mapping = flags.over(base)
	for _, code := range slices.Sorted(maps.Keys(p.mapping.Categories)) {
		p.categories[tables.Key(code)] = string(p.mapping.Categories[code])
	}
	for code, category := range flags.Categories {
		p.categories[tables.Key(code)] = string(category)
	}
	if err := p.bind(im.schema, flags); err != nil {
		return nil, err
	}
	if im.Kind == Lockups && p.column(fieldShares) != nil { // a percentage beside the count may be of the holder's own shares
		p.columns = slices.DeleteFunc(p.columns, func(c *column) bool { return c.name == fieldPercent || c.name == fieldIssued && !im.Register })
	}
	if err := cmp.Or(p.bindFilters(), im.gatherSettings(p)); err != nil {
		return nil, err
	}
	lookalike := p.adoptLookalikes(im.schema)
	p.findInstruments()
	p.bystanders, p.flags = p.unread(), map[int]flagColumn{}
	return p, cmp.Or(p.checkHeaded(), im.checkNeeds(p), lookalike, im.checkUnits(p), im.checkWhoseShares(p))
}

// checkWhoseShares stops at a bare "Shares" in a table that says "foreign" where it means so, or that gives the holding as a ratio too.
// Beside only a limit it is read as the foreigners', with a warning, for that is as often right.
func (im *Importer) checkWhoseShares(p *plan) error {
	c := p.column(fieldForeignShares)
	if c == nil || p.header[c.index].bare != string(fieldShares) || p.mapping.Columns[c.name] != nil || p.has(fieldIssued) {
		return nil
	}
	saysForeign := slices.ContainsFunc(p.header, func(h heading) bool { return strings.Contains(h.key, "foreign") })
	doubt := fmt.Errorf("column %q may be the shares in issue or those that foreigners hold; give --map 'shares_in_issue=%s' or --map 'foreign_shares=%[2]s'",
		c.heading, c.heading)
	held := p.column(fieldHeld)
	switch {
	case tables.Key(c.heading) == string(fieldShares) && (saysForeign || held != nil && c.heading != string(fieldShares)):
		return doubt
	case held != nil || p.column(fieldLimit) != nil:
		im.notes.say(Warning, "%s. It was read as the foreigners'", doubt)
	}
	return nil
}

// missingColumns is the error of a table that lacks what its kind needs.
type missingColumns struct{ error }

// checkHeaded keeps the first row of a table with no header from being taken for one, and lost.
func (p *plan) checkHeaded() error {
	names := p.header.texts()
	if i := slices.IndexFunc(names, isFigure); i >= 0 && p.score(names) == 0 && p.table.Header != nil &&
		!slices.ContainsFunc(p.columns, func(c *column) bool { return slices.Contains(p.mapping.Columns[c.name], c.heading) }) {
		return missingColumns{fmt.Errorf("no line names a column that --as %s reads, and the likeliest holds %.40q; "+
			"name the columns in a first line, or give --map FIELD=COLUMN. That line is: %.400s", p.kind, names[i], strings.Join(names, ", "))}
	}
	return nil
}

// narrowed fits a recognised mapping to the user's own --map. Whoever picks among a table's
// foreign figures gets only those, and a limit that is known to be a count is read as one.
func (im *Importer) narrowed(base Mapping, h header) (_, flags Mapping) {
	flags = im.Flags
	flags.Columns = maps.Clone(flags.Columns)
	same := func(mine, theirs Field) bool {
		found := h.find(flags.Columns[mine], asText)
		return found != nil && slices.Equal(found, h.find(base.Columns[theirs], asText))
	}
	if same(fieldLimit, fieldLimitShares) {
		flags.Columns[fieldLimitShares] = flags.Columns[fieldLimit]
		delete(flags.Columns, fieldLimit)
	}
	figures := []Field{fieldLimit, fieldLimitShares, fieldHeld, fieldForeignShares}
	if im.Kind == Foreign && slices.ContainsFunc(figures, func(name Field) bool { return flags.Columns[name] != nil }) {
		if !im.Register && flags.Columns[fieldLimitShares] == nil {
			figures = append(figures, fieldIssued)
		}
		maps.DeleteFunc(base.Columns, func(name Field, _ Headings) bool { return slices.Contains(figures, name) })
	}
	return base, flags
}

func (im *Importer) gatherSettings(p *plan) error {
	p.settings = map[Field]value{}
	var mapped []string
	for _, f := range im.schema.fields {
		text, given := p.mapping.Set[f.name]
		if _, typed := im.Flags.Set[f.name]; given && !typed {
			mapped = append(mapped, string(f.name)+"="+text)
		} else if typed && p.column(f.name) != nil && f.name != fieldCategory {
			im.notes.say(Assumed, "--set %s fills only the empty cells of column %q", f.name, p.column(f.name).heading)
		}
		if fact := p.table.Facts[string(f.name)]; !given && fact != "" && !p.has(f.name) && slices.Contains(tableFacts, f.name) {
			text, given = fact, true
			im.notes.say(Assumed, "%s is %.40s, as %s says beside its rows", f.name, text, p.file)
		}
		if !given {
			continue
		}
		v, err := readSetting(f, text, p.mapping)
		if err != nil {
			return err
		}
		p.settings[f.name] = v
	}
	if mapped != nil {
		im.notes.say(Assumed, "%s, as the mapping says; --set changes them", strings.Join(mapped, ", "))
	}
	if c := p.moneyColumn(); c != nil {
		if p.currency = p.header[c.index].currency(); p.currency != "" && !p.has(fieldCurrency) {
			p.settings[fieldCurrency] = value{text: p.currency}
			im.notes.say(Assumed, "currency is %s, from the heading %q", p.currency, c.heading)
		}
	}
	if im.Kind != Calendar && !slices.ContainsFunc(anyDate, p.has) {
		if day, title := titleDate(p.table.Titles); day != 0 {
			p.settings[fieldDate] = value{text: day.String()}
			im.notes.say(Assumed, "date is %s, from the title %.60q; --set date changes it", day, title)
		}
	}
	return nil
}

// tableFacts may stand once beside the rows of a JSON document.
var tableFacts = []Field{fieldSecurity, fieldDate, fieldCalendar, fieldZone, fieldCurrency}

var (
	dateInText = regexp.MustCompile(`(令和|平成|昭和)?\s?\d{1,4}\s?[年년]\s?\d{1,2}\s?[月월]\s?\d{1,2}\s?[日일]|\d{1,4}[-/.]\d{1,2}[-/.]\d{1,4}|` +
		`\d{1,2}[- ]\pL{3,9}[- ]\d{2,4}|\pL{3,9} \d{1,2}, \d{4}`)
	// The day on which a file was made is not the day that it is about.
	aboutTheFile = regexp.MustCompile(`(?i)export|print|download|generat|creat|retriev|saved|列印|製表|出力|作成|출력|выгру|сформир`)
)

// titleDate returns the date in the lines above a table, if there is just one and it is beyond doubt.
func titleDate(titles []string) (day calendar.Day, title string) {
	for _, line := range titles {
		if aboutTheFile.MatchString(line) {
			continue
		}
		for _, text := range dateInText.FindAllString(plain(line), -1) {
			found, err := readDay(text, "")
			if err != nil || day != 0 && found != day {
				return 0, ""
			}
			day, title = found, line
		}
	}
	return day, title
}
