package console

import (
	"context"
	"slices"
	"strconv"

	"github.com/floatbook/floatbook/internal/ask"
	"github.com/floatbook/floatbook/internal/report"
	"github.com/floatbook/floatbook/replay"
)

type upcoming struct {
	*replay.Upcoming
	changes *sheet[replay.Change]
	watch   *sheet[replay.Watch]
	reviews *sheet[replay.ComingReview]
}

var comingLayout = append(slices.Clip(report.History), report.Column[replay.Change]{Name: "stage", Cell: func(c replay.Change) string {
	if c.Forecast {
		return "forecast"
	}
	return "announced"
}})

func askUpcoming(ctx context.Context, log replay.Source, _ ask.Point, request ask.UpcomingRequest) (*upcoming, error) {
	answer, err := ask.Upcoming.From(ctx, log, request)
	if err != nil {
		return nil, err
	}
	return &upcoming{
		Upcoming: answer,
		changes:  newSheet(comingLayout, answer.Rows, "effective", "security", "methodology", "stage", "previous", "weight", "announced", "reasons", "provisional"),
		watch:    newSheet(report.Watch, answer.Watch, "security", "methodology", "concern", "value", "threshold", "day", "text"),
		reviews:  timetable(answer.Reviews),
	}, nil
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
	request, list := ask.UpcomingRequest{Scope: ask.Scope{View: v.View}}, v.Here.Get("list")
	if list != "" && list != "watch" {
		return nil, badRequest("list is %.40q; write watch, or leave it out for the changes", list)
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
		{"Changes of weight", grouped(strconv.Itoa(len(answer.Rows))), start, list == ""},
		{"Near a threshold", grouped(strconv.Itoa(len(answer.Watch))), start.With("list", "watch"), list != ""},
	}}
	if list == "" {
		return p, answer.changes.control(v, table{
			Label: "Changes of weight", Search: "Id or reason", name: "upcoming-" + answer.To.String(),
			Empty: "No change of weight is announced or forecast up to " + answer.To.String() + ".",
		}, "methodology", "stage", "effective")
	}
	return p, answer.watch.control(v, table{
		Label: "Near a threshold", Search: "Id or finding", name: "watch-" + answer.To.String(),
		Empty: "No security is near a threshold, and no lock-up is about to end.",
	}, "methodology", "concern")
}
