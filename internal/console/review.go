package console

import (
	"context"

	"github.com/floatbook/floatbook/calendar"
	"github.com/floatbook/floatbook/internal/query"
	"github.com/floatbook/floatbook/internal/query/report"
	"github.com/floatbook/floatbook/projections"
	"github.com/floatbook/floatbook/replay"
)

const (
	quarter      = 3
	mostWarnings = 20
)

type review struct {
	*replay.Review
	changes    *sheet[replay.ReviewChange]
	shares     *sheet[replay.SharesChange]
	timetables *sheet[replay.ComingReview]
}

func askReview(ctx context.Context, log replay.Source, _ query.Point, request query.ReviewRequest) (*review, error) {
	answer, err := query.Review.From(ctx, log, request)
	if err != nil {
		return nil, err
	}
	return &review{answer, newSheet(reviewLayout, answer.Rows, "security", "name", "change", "previous", "weight", "action", "methodology",
		"previous_segment", "segment", "rank", "effective", "reasons", "provisional", "forecast"),
		sharesSheet(answer.Shares, answer.NameOf), timetable(answer.Timetables)}, nil
}

// Count returns how many securities the review treats in one way.
func (r *review) Count(action replay.ReviewAction) int {
	count := 0
	for _, row := range r.Rows {
		if row.Action == action {
			count++
		}
	}
	return count
}

// FirstWarnings returns as many as a page has room for.
func (r *review) FirstWarnings() []projections.Warning {
	return r.Warnings[:min(len(r.Warnings), mostWarnings)]
}

type reviewPage struct {
	*review
	Tabs, Lists       []tab
	Timetable, Levels *table
}

func (c *console) showReview(v *visit) (*reviewPage, error) {
	request, list := query.ReviewRequest{Scope: query.Scope{ReadOptions: v.View}}, v.Here.Get("list")
	if list != "" && list != "shares" {
		return nil, badRequest("list is %.40q; write shares, or leave it out for the members and weights", list)
	}
	if err := v.Here.read("month", &request.Review); err != nil {
		return nil, err
	}
	answer, err := c.reviews.get(v, request)
	if err != nil {
		return nil, err
	}
	month := answer.Month
	v.Title = "The " + month.First().UTC().Format("January 2006") + " review"
	p := &reviewPage{review: answer, Timetable: answer.timetables.whole(v.Here, "Timetable", "")}
	for _, m := range []calendar.Month{month.QuarterEnd() - 2*quarter, month.QuarterEnd() - quarter, month, (month + 1).QuarterEnd()} {
		p.Tabs = append(p.Tabs, tab{Label: m.First().UTC().Format("Jan 2006"), Link: v.Here.Review(m.First()), Current: m == month})
	}
	start := v.Here.Review(month.First()).With("at", pin(v.Point))
	p.Lists = []tab{
		{"Members and weights", count(len(answer.Rows)), start, list == ""},
		{"Index shares", count(len(answer.Shares)), start.With("list", "shares"), list != ""},
	}
	p.Levels = newSheet(report.Regions, answer.Regions, "region", "level", "usd", "rank").whole(v.Here, "Bands and levels", "")
	// A row leads to the security as the review left it.
	here := v.Here
	if n := len(answer.Timetables); n > 0 {
		here = here.With("as_of", answer.Timetables[n-1].Effective.String())
	}
	if list != "" {
		return p, answer.shares.control(v, table{
			Label: "Changes of index shares", Search: "Id, name or reason", Empty: "The review changes no member's index shares.", name: "review-shares-" + month.String(), from: &here,
		}, "methodology")
	}
	return p, answer.changes.control(v, table{
		Label: "Changes", Search: "Id, name or reason", Empty: "The review changes no member, weight or segment.", name: "review-" + month.String(), from: &here,
	}, "methodology", "action", "segment")
}
