package console

import (
	"cmp"
	"context"
	"slices"
	"strings"

	"github.com/shopspring/decimal"

	"github.com/floatbook/floatbook/events"
	"github.com/floatbook/floatbook/internal/query"
	"github.com/floatbook/floatbook/internal/query/report"
	"github.com/floatbook/floatbook/replay"
)

// indices are each methodology's levels and gaps, in order of name.
type indices struct {
	each    []*oneIndex
	waiting int
}

type oneIndex struct {
	methodology events.Methodology
	levels      []replay.IndexLevel
	newestFirst *sheet[replay.IndexLevel]
	gaps        *sheet[replay.IndexGap]
}

func askIndices(ctx context.Context, log replay.Source, _ query.Point, request query.LevelsRequest) (*indices, error) {
	answer, err := query.Levels.From(ctx, log, request)
	if err != nil {
		return nil, err
	}
	var names []events.Methodology
	levels, gaps := map[events.Methodology][]replay.IndexLevel{}, map[events.Methodology][]replay.IndexGap{}
	for _, l := range answer.Rows {
		names, levels[l.Methodology] = append(names, l.Methodology), append(levels[l.Methodology], l)
	}
	for _, g := range answer.Gaps {
		names, gaps[g.Methodology] = append(names, g.Methodology), append(gaps[g.Methodology], g)
	}
	all := &indices{waiting: answer.Waiting}
	slices.Sort(names)
	for _, name := range slices.Compact(names) {
		reversed := slices.Clone(levels[name])
		slices.Reverse(reversed)
		all.each = append(all.each, &oneIndex{name, levels[name],
			newSheet(report.Levels, reversed, "day", "price", "total_return", "net_return", "market_cap", "divisor", "constituents", "left_out", "carried"),
			newSheet(report.Gaps, gaps[name], "subject", "want", "from", "to", "text"),
		})
	}
	return all, nil
}

func askConstituents(ctx context.Context, log replay.Source, _ query.Point, request query.ConstituentsRequest) (*sheet[replay.Constituent], error) {
	answer, err := query.Constituents.From(ctx, log, request)
	if err != nil {
		return nil, err
	}
	return newSheet(report.Constituents, answer.Rows, "security", "name", "index_weight", "market_cap", "methodology", "price", "currency", "priced_on",
		"index_shares", "weight", "country", "segment"), nil
}

// An indexPage is one methodology's index, or a part of it.
type indexPage struct {
	Methodologies, Tabs []tab
	// Close is the last level, if there is one, and Move its change from the one before.
	Close   *replay.IndexLevel
	Move    string
	Chart   *chart
	Waiting int
}

// partParameters narrow an index. Each takes a list, with commas.
var partParameters = []string{"country", "region", "market", "segment"}

func listed[T ~string](a address, name string) (values []T) {
	for value := range strings.FieldsFuncSeq(a.Get(name), func(r rune) bool { return r == ',' || r == ' ' }) {
		values = append(values, T(value))
	}
	return values
}

// PartPickers offers the parts of the global series, and any other that the address names.
func (a address) PartPickers() []filter {
	picker := func(name string, values ...string) filter {
		f := filter{Name: name, Label: headingOf(name), Value: a.Get(name)}
		if f.Value != "" && !slices.Contains(values, f.Value) {
			values = append(values, f.Value)
		}
		for _, value := range values {
			f.Options = append(f.Options, option{Value: value})
		}
		return f
	}
	return []filter{
		picker("region", events.Region("").Choices()...),
		picker("market", "developed", "advanced_emerging,secondary_emerging", "advanced_emerging", "secondary_emerging"),
		picker("segment", append([]string{"large,mid,small", "large,mid"}, events.Segment("").Choices()...)...),
	}
}

func (c *console) showIndex(v *visit) (*indexPage, error) {
	list := v.Here.Get("list")
	if !slices.Contains([]string{"", "constituents", "gaps"}, list) {
		return nil, badRequest("list is %.40q; write constituents or gaps, or leave it out for the levels", list)
	}
	part, badPart := v.Here.part()
	request := query.LevelsRequest{IndexPart: part}
	request.ReadOptions = v.View
	if err := cmp.Or(badPart, v.Here.read("as_of", &request.To), v.Here.read("base_day", &request.BaseDay)); err != nil {
		return nil, err
	}
	all, err := c.indices.get(v, request)
	if err != nil {
		return nil, err
	}
	start := v.Here.To("/index").With("at", pin(v.Point))
	for _, name := range append([]string{"base_day"}, partParameters...) {
		start = start.With(name, v.Here.Get(name))
	}
	p := &indexPage{Waiting: all.waiting}
	x, err := p.choose(all, events.Methodology(v.Here.Get("methodology")), start.With("list", list))
	if err != nil {
		return nil, err
	}
	start = start.With("methodology", string(x.methodology))
	p.sumUp(x, start.With("list", "constituents"))
	p.Tabs = []tab{
		{"Levels", count(len(x.levels)), start, list == ""},
		{"Constituents", "", start.With("list", "constituents"), list == "constituents"},
		{"Missing data", count(len(x.gaps.rows)), start.With("list", "gaps"), list == "gaps"},
	}
	name := string(x.methodology)
	switch v.Title = "Index of " + name; list {
	case "":
		return p, x.newestFirst.control(v, table{Label: "Levels", name: "levels-" + name, Empty: "The index has no level. “Missing data” says what it wants."})
	case "gaps":
		return p, x.gaps.control(v, table{Label: "Missing data", Search: "Id or currency", name: "gaps-" + name, Empty: "No price, rate or tax is missing."}, "want")
	}
	return p, c.listConstituents(v, request, x)
}

// choose returns the wanted index or else the first that has a level, and gives each its tab.
func (p *indexPage) choose(all *indices, wanted events.Methodology, link address) (chosen *oneIndex, err error) {
	first := max(0, slices.IndexFunc(all.each, func(x *oneIndex) bool { return len(x.levels) > 0 }))
	wanted = cmp.Or(wanted, all.each[first].methodology)
	var names []events.Methodology
	for _, x := range all.each {
		names = append(names, x.methodology)
		if x.methodology == wanted {
			chosen = x
		}
		p.Methodologies = append(p.Methodologies, tab{Label: string(x.methodology), Link: link.With("methodology", string(x.methodology)), Current: x == chosen})
	}
	if chosen == nil {
		return nil, &replay.NoAnswerError{Why: "that methodology has no such index; those that have one are " + strings.ReplaceAll(report.Join(names), ";", ", ")}
	}
	return chosen, nil
}

func (p *indexPage) sumUp(x *oneIndex, dayLink address) {
	n := len(x.levels)
	if n > 0 {
		p.Close, p.Chart = &x.levels[n-1], drawLevels(x.levels, dayLink)
	}
	if n > 1 && x.levels[n-2].Price.IsPositive() {
		before := x.levels[n-2].Price
		move := p.Close.Price.Sub(before).Mul(decimal.NewFromInt(100)).DivRound(before, 2)
		p.Move = move.StringFixed(2) + "%"
		if move.IsPositive() {
			p.Move = "+" + p.Move
		}
	}
}

// listConstituents shows those of the page's day or, with none, of the last close.
func (c *console) listConstituents(v *visit, levels query.LevelsRequest, x *oneIndex) error {
	request := query.ConstituentsRequest{DayRequest: query.DayRequest{Scope: levels.Scope, AsOf: levels.To}, IndexPart: levels.IndexPart}
	if n := len(x.levels); request.AsOf == 0 && n > 0 {
		request.AsOf = x.levels[n-1].Day
	}
	request.Methodologies = []events.Methodology{x.methodology}
	members, err := c.constituents.get(v, request)
	if err != nil {
		return err
	}
	day := cmp.Or(request.AsOf, today(v.View, v.Point)).String()
	v.Title += ": constituents on " + day
	return members.control(v, table{
		Label: "Constituents", Search: "Id or name", name: "constituents-" + string(x.methodology) + "-" + day,
		Empty: "It has no constituent on that day.", from: new(v.Here.With("as_of", day)),
	})
}
