package console

import (
	"cmp"
	"context"
	"slices"
	"strconv"

	"github.com/floatbook/floatbook/events"
	"github.com/floatbook/floatbook/internal/query"
	"github.com/floatbook/floatbook/internal/query/report"
	"github.com/floatbook/floatbook/replay"
	"github.com/floatbook/floatbook/rules"
)

const chartMonthsAhead = 6

// A dossier is all that is said of one security, from one point of the log.
type dossier struct {
	explanations []replay.Explanation
	series       *replay.Series
	history      []replay.Change
}

func askDossier(ctx context.Context, log replay.Source, point query.Point, request query.DayRequest) (*dossier, error) {
	explained, err := query.Explain.From(ctx, log, request)
	if err != nil {
		return nil, err
	}
	request.Securities = []events.SecurityID{explained.Rows[0].Security}
	now, days := today(request.ReadOptions, point), query.RangeRequest{Scope: request.Scope}
	if request.AsOf >= now {
		days.To = request.AsOf
	}
	history, err := query.History.From(ctx, log, days)
	if err != nil {
		return nil, err
	}
	days.To = max(request.AsOf, now.AddMonths(chartMonthsAhead))
	series, err := query.Series.From(ctx, log, days)
	if err != nil {
		return nil, err
	}
	return &dossier{explained.Rows, series, history.Rows}, nil
}

var pointLayout = report.Layout[replay.Point]{
	{Name: "from", Cell: func(p replay.Point) string { return p.Day.String() }},
	{Name: "status", Cell: func(p replay.Point) string { return string(p.Status) }},
	{Name: "weight", Kind: report.Ratio, Cell: func(p replay.Point) string { return p.Weight.String() }},
	{Name: "free_float", Kind: report.Ratio, Cell: func(p replay.Point) string { return report.Optional(p.FreeFloat) }},
	{Name: "fol", Kind: report.Ratio, Sparse: true, Cell: func(p replay.Point) string { return report.Optional(p.FOL) }},
	{Name: "foreign_held", Kind: report.Ratio, Sparse: true, Cell: func(p replay.Point) string { return report.Optional(p.ForeignHeld) }},
	{Name: "forecast", Kind: report.Mark, Sparse: true, Cell: func(p replay.Point) string { return strconv.FormatBool(p.Forecast) }},
}

// A securityPage is one security under one methodology.
type securityPage struct {
	*replay.Explanation
	Tabs             []tab
	Chart            *chart
	Story            *story
	Figures, History *table
	// Whole asks for the whole trail, in place of what a reader wants first.
	Whole    bool
	Headline report.Headline
}

func (c *console) showSecurity(v *visit) (*securityPage, error) {
	id := v.Here.Get("id")
	if id == "" {
		return nil, badRequest("no security is named; search for one, or choose one from the weights")
	}
	v.Title = clip(id, events.MaxNameBytes)
	request := query.DayRequest{Scope: query.Scope{ReadOptions: v.View, Selection: query.Selection{Securities: []events.SecurityID{events.SecurityID(id)}}}}
	if err := v.Here.read("as_of", &request.AsOf); err != nil {
		return nil, err
	}
	d, err := c.securities.get(v, request)
	if err != nil {
		return nil, err
	}
	id = string(d.explanations[0].Security) // the address may have its name, ticker or ISIN
	v.Title = id
	p := &securityPage{Whole: v.Here.Get("trail") == "all"}
	wanted := cmp.Or(events.Methodology(v.Here.Get("methodology")), d.explanations[0].Methodology)
	var followed []events.Methodology
	for i, e := range d.explanations {
		followed = append(followed, e.Methodology)
		if e.Methodology == wanted {
			p.Explanation = &d.explanations[i]
		}
		p.Tabs = append(p.Tabs, tab{string(e.Methodology), report.ShortPercent(e.Weight.Weight), v.Here.security(id, string(e.Methodology)), e.Methodology == wanted})
	}
	if p.Explanation == nil {
		return nil, badRequest("security %q is not registered under %.40q; its methodologies are %s", id, wanted, report.Join(followed))
	}

	p.Headline = report.HeadlineOf(p.Explanation)
	p.Chart = drawSeries(d.series, wanted, p.AsOf, v.Here.security(id, string(wanted)))
	points := pointsOf(d.series, wanted)
	slices.Reverse(points)
	p.Figures = newSheet(pointLayout, points, "from", "status", "weight", "free_float", "fol", "foreign_held", "forecast").whole(v.Here, "The chart's figures", "")

	changes := slices.DeleteFunc(slices.Clone(d.history), func(change replay.Change) bool { return change.Methodology != wanted })
	slices.Reverse(changes)
	p.History = newSheet(changeLayout, changes, "effective", "change", "previous", "weight", "announced", "reasons", "provisional", "forecast").
		whole(v.Here, "History", "Its weight has always been 0%.")

	var holders []rules.HolderNote
	if p.Facts != nil {
		holders = report.LargestFirst(p.Facts.Holders)
	}
	p.Story = tell(p.Explanation, v.Here, p.Whole)
	return p, register(p.Story.cited, holders).control(v, table{Label: "Register", Search: "Holder", Empty: "No holders are on record.", name: "register-" + p.AsOf.String()})
}
