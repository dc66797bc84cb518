package console

import (
	"context"
	"slices"

	"github.com/floatbook/floatbook/events"
	"github.com/floatbook/floatbook/internal/query"
	"github.com/floatbook/floatbook/internal/query/report"
	"github.com/floatbook/floatbook/replay"
)

const noneWatched = "No security is near a threshold, and no lock-up is about to end."

type upcoming struct {
	*replay.Upcoming
	changes  *sheet[replay.Change]
	shares   *sheet[replay.SharesChange]
	segments *sheet[replay.SegmentChange]
	watch    *sheet[replay.Watch]
	reviews  *sheet[replay.ComingReview]
}

func askUpcoming(ctx context.Context, log replay.Source, _ query.Point, request query.UpcomingRequest) (*upcoming, error) {
	answer, err := query.Upcoming.From(ctx, log, request)
	if err != nil {
		return nil, err
	}
	return &upcoming{
		Upcoming: answer,
		changes: newSheet(withNames(changeLayout, answer.NameOf), answer.Rows,
			"security", "name", "change", "previous", "weight", "effective", "methodology", "stage", "announced", "reasons", "provisional"),
		shares: sharesSheet(answer.Shares, answer.NameOf),
		segments: newSheet(withNames(report.ComingSegments, answer.NameOf), answer.Segments,
			"security", "name", "previous_segment", "segment", "effective", "methodology", "announced", "reasons", "forecast"),
		watch: newSheet(watchLayout, answer.Watch, "security", "name", "value_at_stake", "weight_at_stake", "methodology", "concern", "finding",
			"foreign_held", "foreign_trigger", "foreign_held_on", "shares_left"),
		reviews: timetable(answer.Reviews),
	}, nil
}

func sharesSheet(changes []replay.SharesChange, nameOf func(events.SecurityID) events.Text) *sheet[replay.SharesChange] {
	return newSheet(withNames(sharesLayout, nameOf), changes,
		"security", "name", "shares_change", "previous", "shares", "effective", "methodology", "announced", "reasons", "forecast")
}

func timetable(reviews []replay.ComingReview) *sheet[replay.ComingReview] {
	return newSheet(report.Reviews, reviews, "review", "methodology", "calendar", "cut_off", "entry_cut_off", "announced", "effective", "securities")
}

type upcomingPage struct {
	*upcoming
	Tabs      []tab
	Timetable *table
}

func (c *console) showUpcoming(v *visit) (*upcomingPage, error) {
	request, list := query.UpcomingRequest{Scope: query.Scope{ReadOptions: v.View}}, v.Here.Get("list")
	if !slices.Contains([]string{"", "shares", "segments", "watch"}, list) {
		return nil, badRequest("list is %.40q; write shares, segments or watch, or leave it out for the changes of weight", list)
	}
	if err := v.Here.read("to", &request.To); err != nil {
		return nil, err
	}
	answer, err := c.upcoming.get(v, request)
	if err != nil {
		return nil, err
	}
	v.Title = "Upcoming to " + answer.To.String()
	start := v.Here.To("/upcoming").With("to", v.Here.Get("to")).With("at", pin(v.Point))
	p := &upcomingPage{upcoming: answer, Timetable: answer.reviews.whole(v.Here, "Review timetable", "No review is to come."), Tabs: []tab{
		{"Changes of weight", count(len(answer.Rows)), start, list == ""},
		{"Index shares", count(len(answer.Shares)), start.With("list", "shares"), list == "shares"},
		{"Segments", count(len(answer.Segments)), start.With("list", "segments"), list == "segments"},
		{"Near a threshold", count(len(answer.Watch)), start.With("list", "watch"), list == "watch"},
	}}
	switch list {
	case "":
		return p, answer.changes.control(v, table{
			Label: "Changes of weight", Search: "Id, name or reason", name: "upcoming-" + answer.To.String(),
			Empty: "No change of weight is announced or forecast up to " + answer.To.String() + ".",
		}, "methodology", "stage", "effective")
	case "shares":
		return p, answer.shares.control(v, table{
			Label: "Changes of index shares", Search: "Id, name or reason", name: "upcoming-shares-" + answer.To.String(),
			Empty: "No change of index shares is announced or forecast up to " + answer.To.String() + ".",
		}, "methodology", "effective")
	case "segments":
		return p, answer.segments.control(v, table{
			Label: "Changes of segment", Search: "Id, name or reason", name: "upcoming-segments-" + answer.To.String(),
			Empty: "No change of size segment is announced or forecast up to " + answer.To.String() + ".",
		}, "previous_segment", "segment", "effective")
	}
	return p, answer.watch.control(v, table{
		Label: "Near a threshold", Search: "Id, name or finding", name: "watch-" + answer.To.String(),
		Empty: noneWatched,
	}, "methodology", "concern")
}
