package console

import (
	"cmp"
	"context"
	"slices"

	"github.com/floatbook/floatbook/events"
	"github.com/floatbook/floatbook/internal/query"
	"github.com/floatbook/floatbook/internal/query/report"
	"github.com/floatbook/floatbook/replay"
)

const defaultFund = "1bn"

type flows struct {
	*replay.Flows
	trades   *sheet[replay.Flow]
	turnover *sheet[replay.Turnover]
	gaps     *sheet[replay.IndexGap]
}

func askFlows(ctx context.Context, log replay.Source, _ query.Point, request query.FlowsRequest) (*flows, error) {
	answer, err := query.Flows.From(ctx, log, request)
	if err != nil {
		return nil, err
	}
	return &flows{
		Flows: answer,
		trades: newSheet(flowLayout, answer.Rows, "security", "name", "trade", "change", "trade_shares", "days_of_volume", "index_weight",
			"reasons", "missing", "methodology", "effective", "stage"),
		turnover: newSheet(report.Turnover, answer.Turnover, "effective", "one_way", "methodology", "review", "purchases", "sales", "changes", "left_out", "forecast"),
		gaps:     newSheet(report.Gaps, answer.Gaps, "subject", "want", "from", "to", "text"),
	}, nil
}

// fund reads the size of the fund. Its rows are only those of the securities that change.
func (a address) fund() (replay.Fund, error) {
	aum, err := query.ParseAUM(cmp.Or(a.Get("aum"), defaultFund))
	if err != nil {
		return replay.Fund{}, badRequest("the fund's size %s", err)
	}
	return replay.Fund{AUM: aum, ChangesOnly: true}, nil
}

// part reads the parameters that narrow an index.
func (a address) part() (replay.IndexPart, error) {
	part := replay.IndexPart{
		Countries: listed[events.Country](a, "country"), Regions: listed[events.Region](a, "region"),
		Markets: listed[events.MarketStatus](a, "market"), Segments: listed[events.Segment](a, "segment"),
	}
	if err := part.Check(); err != nil {
		return part, badRequest("%s", err)
	}
	return part, nil
}

type flowsPage struct {
	*flows
	Tabs []tab
}

func (c *console) showFlows(v *visit) (*flowsPage, error) {
	list := v.Here.Get("list")
	if !slices.Contains([]string{"", "all", "turnover", "gaps"}, list) {
		return nil, badRequest("list is %.40q; write all, turnover or gaps, or leave it out for the securities that change", list)
	}
	fund, badFund := v.Here.fund()
	part, badPart := v.Here.part()
	request := query.FlowsRequest{IndexPart: part, Fund: fund}
	request.ReadOptions, request.ChangesOnly = v.View, list != "all"
	if err := cmp.Or(badFund, badPart, v.Here.read("to", &request.To)); err != nil {
		return nil, err
	}
	answer, err := c.flows.get(v, request)
	if err != nil {
		return nil, err
	}
	to := answer.To.String()
	v.Title = "Flows to " + to
	start := v.Here.To("/flows").With("at", pin(v.Point))
	for _, name := range append([]string{"aum", "to"}, partParameters...) {
		start = start.With(name, v.Here.Get(name))
	}
	p := &flowsPage{answer, []tab{
		{"Securities that change", "", start, list == ""},
		{"Every member", "", start.With("list", "all"), list == "all"},
		{"Turnover", count(len(answer.Turnover)), start.With("list", "turnover"), list == "turnover"},
		{"Missing data", count(len(answer.Gaps)), start.With("list", "gaps"), list == "gaps"},
	}}
	nothing, here := "No change is announced or forecast up to "+to+".", v.Here.Without("as_of")
	switch list {
	case "turnover":
		return p, answer.turnover.control(v, table{Label: "Turnover", name: "turnover-" + to, Empty: nothing}, "methodology")
	case "gaps":
		return p, answer.gaps.control(v, table{Label: "Missing data", Search: "Id or currency", name: "flows-gaps", Empty: "No price, rate or volume is missing."}, "want")
	}
	return p, answer.trades.control(v, table{Label: "Trades", Search: "Id, name or reason", name: "flows-" + to, Empty: nothing, from: &here},
		"methodology", "effective", "stage")
}
