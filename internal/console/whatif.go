package console

import (
	"cmp"
	"context"
	"slices"
	"strings"

	"github.com/floatbook/floatbook/events"
	"github.com/floatbook/floatbook/internal/query"
	"github.com/floatbook/floatbook/internal/query/report"
	"github.com/floatbook/floatbook/internal/whatif"
	"github.com/floatbook/floatbook/replay"
	"github.com/floatbook/floatbook/rules"
)

// mostSuggested is how many of a register's largest holders the form offers. Any other can be typed.
const mostSuggested = 100

// An outcome is what a what-if does to one security, up to its last effect.
type outcome struct {
	differences *replay.Differences
	series      *replay.Series
	flows       *replay.Flows
}

func askWhatIf(ctx context.Context, log replay.Source, _ query.Point, request query.FlowsRequest) (*outcome, error) {
	base := request.ReadOptions
	base.WhatIf = whatif.Values{}
	differences, err := query.Diff.From(ctx, log, query.DiffRequest{Base: base, Other: request.ReadOptions, Selection: request.Selection})
	if err != nil {
		return nil, err
	}
	series, err := query.Series.From(ctx, log, query.RangeRequest{Scope: request.Scope, To: differences.To.AddMonths(1)}) // the last step needs room
	if err != nil {
		return nil, err
	}
	flows, err := query.Flows.From(ctx, log, request)
	if err != nil {
		return nil, err
	}
	return &outcome{differences, series, flows}, nil
}

// whatIfValues reads the form. A value that belongs to a holder or a lock-up has two fields.
func (a address) whatIfValues() (whatif.Values, error) {
	get := func(name string) string { return strings.TrimSpace(a.Get(name)) }
	values := whatif.Values{FOL: get("fol"), ForeignHolding: get("foreign_holding")}
	holder, stake, category := get("holder"), get("stake"), get("category")
	switch {
	case holder == "" && stake+category != "":
		return values, badRequest("name the holder whose stake or type is to change")
	case holder != "" && stake+category == "":
		return values, badRequest("give the holder a stake or a type, or leave the holder empty")
	case get("lockup") != "" && get("expiry") == "":
		return values, badRequest("give the day on which the lock-up is to expire, or leave the lock-up empty")
	}
	if stake != "" {
		values.Stakes = []string{holder + "=" + stake}
	}
	if category != "" {
		values.HolderTypes = []string{holder + "=" + category}
	}
	if expiry := get("expiry"); expiry != "" {
		values.LockupExpiries = []string{strings.TrimPrefix(get("lockup")+"="+expiry, "=")}
	}
	err := a.read("effective", &values.Effective)
	return values, err
}

type whatIfPage struct {
	// Now is the security as it stands, if one is named, and Point its figures on that day.
	Now        *replay.Explanation
	Point      replay.Point
	Holders    []rules.HolderNote
	Categories []string

	// The rest is there once the form has a value.
	Tabs                []tab
	First, Last         *replay.Difference
	Chart               *chart
	Differences, Trades *table
	Flows               *replay.Flows
}

func (c *console) showWhatIf(v *visit) (*whatIfPage, error) {
	p := &whatIfPage{Categories: events.Category("").Choices()}
	values, badValues := v.Here.whatIfValues()
	fund, badFund := v.Here.fund()
	id := events.SecurityID(v.Here.Get("id"))
	if id == "" && values.Changes() {
		return p, badRequest("name the security, by its id, name, ticker or ISIN")
	} else if id == "" {
		return p, badValues
	}
	scope := query.Scope{ReadOptions: v.View, Selection: query.Selection{Securities: []events.SecurityID{id}}}
	d, err := c.securities.get(v, query.DayRequest{Scope: scope})
	if err != nil {
		return p, err
	}
	p.describe(d, v.Here)
	v.Title = "What-if for " + string(p.Now.Security)
	if err := cmp.Or(badValues, badFund); err != nil || !values.Changes() {
		return p, err
	}
	scope.Securities, scope.WhatIf = []events.SecurityID{p.Now.Security}, values
	o, err := c.whatIfs.get(v, query.FlowsRequest{UpcomingRequest: query.UpcomingRequest{Scope: scope}, Fund: fund})
	if err != nil {
		return p, err
	}
	p.show(o, v.Here.Without("as_of"))
	return p, nil
}

// describe takes the address's methodology or else the first, and what the form can suggest under it.
func (p *whatIfPage) describe(d *dossier, here address) {
	wanted := slices.IndexFunc(d.explanations, func(e replay.Explanation) bool { return string(e.Methodology) == here.Get("methodology") })
	p.Now = &d.explanations[max(wanted, 0)]
	for _, e := range d.explanations {
		p.Tabs = append(p.Tabs, tab{Label: string(e.Methodology), Link: here.With("methodology", string(e.Methodology)), Current: e.Methodology == p.Now.Methodology})
	}
	for _, point := range pointsOf(d.series, p.Now.Methodology) {
		if point.Day <= p.Now.AsOf {
			p.Point = point
		}
	}
	if p.Now.Facts != nil {
		p.Holders = first(report.LargestFirst(p.Now.Facts.Holders), mostSuggested)
	}
}

func (p *whatIfPage) show(o *outcome, here address) {
	methodology := p.Now.Methodology
	differences := slices.DeleteFunc(slices.Clone(o.differences.Rows), func(d replay.Difference) bool { return d.Methodology != methodology })
	if len(differences) > 0 {
		p.First = &differences[0]
	}
	if len(differences) > 1 {
		p.Last = &differences[len(differences)-1]
	}
	p.Differences = newSheet(differenceLayout, differences, "from", "change", "base", "other", "to", "reasons").
		whole(here, "Weights that differ", "It changes no weight, up to "+o.differences.To.String()+".")
	p.Differences.Headings[2].Text, p.Differences.Headings[3].Text = "Without it", "With it"

	trades := slices.DeleteFunc(slices.Clone(o.flows.Rows), func(f replay.Flow) bool { return f.Methodology != methodology })
	p.Flows = o.flows
	p.Trades = newSheet(flowLayout, trades, "effective", "trade", "change", "weight", "trade_shares", "days_of_volume", "reasons", "missing").
		whole(here, "Trades", "No change is to come, so there is nothing to trade.")
	if p.Chart = drawSeries(o.series, methodology, p.Now.AsOf, here); p.Chart != nil {
		for i := range p.Chart.Zones {
			p.Chart.Zones[i].Link = here // no other page shows a day under the what-if
		}
	}
}
