package replay

import (
	"cmp"
	"context"
	"slices"

	"github.com/floatbook/floatbook/calendar"
	"github.com/floatbook/floatbook/events"
	"github.com/floatbook/floatbook/projections"
	"github.com/floatbook/floatbook/rules"
)

// Explanations is the answer to "why is this the weight?".
type Explanations struct {
	// Rows has one explanation for each methodology, sorted by security and methodology.
	Rows []Explanation `json:"rows"`
}

// An Explanation is what the calculation recorded of one weight. The entries from
// Facts to Recent are the ones of Trail that a reader wants first.
type Explanation struct {
	Weight
	AsOf calendar.Day `json:"as_of"`
	// Arithmetic is the note with which the parts now in force came into force. A candidate has none.
	Arithmetic *rules.Note `json:"arithmetic,omitzero"`
	// Change is the one that brought the weight, unless that has always been 0.
	Change *Change `json:"change,omitzero"`
	// Earlier are the changes before that one, from the first on.
	Earlier []Change `json:"earlier,omitempty"`

	// Facts is what the day's own register, limit and foreign holding come to. They may be ahead of the weight.
	Facts *rules.Entry `json:"facts,omitzero"`
	// Origin is the events or the review that scheduled Change, and its coming into force.
	Origin []*rules.Entry `json:"origin,omitempty"`
	// Revision is the same for the latest change since that left the weight as it was, such as one of segment.
	Revision []*rules.Entry `json:"revision,omitempty"`
	// SharesOrigin is the same for the index shares.
	SharesOrigin []*rules.Entry `json:"shares_origin,omitempty"`
	// LatestReview is the last one decided before the day.
	LatestReview *rules.Entry `json:"latest_review,omitzero"`
	// Recent is whatever else has happened since that review's cut-off.
	Recent []*rules.Entry `json:"recent,omitempty"`

	// Scheduled, ScheduledShares and ScheduledSegments are the changes announced and still to come.
	Scheduled         []Change        `json:"scheduled"`
	ScheduledShares   []SharesChange  `json:"scheduled_shares,omitempty"`
	ScheduledSegments []SegmentChange `json:"scheduled_segments,omitempty"`
	// Expected are the further changes up to ExpectedBy if nothing more is learned. A day before the log's clock has neither.
	Expected   []Change      `json:"expected,omitempty"`
	ExpectedBy calendar.Day  `json:"expected_by,omitzero"`
	NextReview *rules.Review `json:"next_review,omitzero"`
	// Alerts are what looks wrong in the security's data, with the most weight at stake first.
	Alerts []Alert `json:"alerts,omitempty"`
	// Assumptions are those used anywhere in Trail, by name.
	Assumptions []rules.Assumption `json:"assumptions,omitempty"`
	// Events are those that are named as a cause anywhere here, in log order.
	Events []Citation `json:"events,omitempty"`
	// Trail is every entry, from the registration on.
	Trail []*rules.Entry `json:"trail,omitempty"`
	// Correction says that an earlier revision of the rules published the day's figures, and what today's rules give.
	Correction *rules.Note `json:"correction,omitzero"`
}

// A line is a security under a methodology.
type line struct {
	security    events.SecurityID
	methodology events.Methodology
}

// Explain says how the weights of the query's securities came about, on a day or, with none, at the log's clock.
func Explain(ctx context.Context, source Source, q Query, day calendar.Day) (*Explanations, error) {
	if len(q.Securities) == 0 {
		return nil, badQuery("name the security to explain")
	}
	answer, r := &Explanations{}, newRun()
	r.ownOnly = true
	for _, id := range q.Securities {
		r.book.Explain(id)
	}
	changes := map[line][]Change{}
	r.onNotice = func(n *events.Notice) {
		at := (line{n.Subject, n.Data.Methodology})
		if n.Type == events.WeightEffective {
			changes[at] = append(changes[at], changeOf(n, r.forecasting))
		}
	}
	err := r.readOn(ctx, source, q, day, func(exchange *calendar.Calendar, today calendar.Day) {
		for p := range r.positions(q, exchange, projections.InFull) {
			e := Explanation{Weight: Weight{p, r.isForecast(exchange, today)}, AsOf: today, Trail: slices.Clone(r.book.Trace(p.Security, p.Methodology))}
			e.Alerts = r.withoutForecastAges(r.book.Alerts(p.Security, p.Methodology), exchange, today)
			e.arrange(r.book.Prospect(p))
			answer.Rows = append(answer.Rows, e)
		}
	})
	if err != nil {
		return nil, err
	}
	if err := q.checkAnswered(day, func(id events.SecurityID) bool {
		return slices.ContainsFunc(answer.Rows, func(e Explanation) bool { return id == "" || e.Security == id })
	}); err != nil {
		return nil, q.elaborate(ctx, source, err)
	}
	if err := r.lookPast(ctx, source, q, answer.Rows); err != nil {
		return nil, err
	}
	if hasWhatIfEvents(source) && slices.ContainsFunc(answer.Rows, func(e Explanation) bool { return e.ExpectedBy != 0 && len(e.Scheduled) > 0 }) {
		announced, err := announcedIn(ctx, source, q)
		if err != nil {
			return nil, err
		}
		answer.markForecasts(announced)
	}
	for i := range answer.Rows {
		e := &answer.Rows[i]
		e.place(changes[line{e.Security, e.Methodology}])
		if err := cmp.Or(e.nameCauses(q, source), rankAndName(e.Alerts, source), sortAndNameCauses(e.ScheduledSegments, source)); err != nil {
			return nil, err
		}
	}
	slices.SortFunc(answer.Rows, func(a, b Explanation) int {
		return cmp.Or(cmp.Compare(a.Security, b.Security), cmp.Compare(a.Methodology, b.Methodology))
	})
	return answer, nil
}

// lookPast forecasts the coming changes, but only if the log ends by the day explained. After an earlier day, the log has the real ones.
func (r *run) lookPast(ctx context.Context, source Source, q Query, rows []Explanation) error {
	lastEffect, err := lastDay(ctx, source, q.View, 0)
	if err != nil {
		return err
	}
	var last calendar.Day
	for i := range rows {
		e := &rows[i]
		if !r.clock.IsZero() && r.clock.Before(r.exchangeOf(e.Security).Start(e.AsOf+1)) && e.Status != rules.Delisted {
			e.ExpectedBy = max(e.AsOf.AddMonths(lookAheadMonths), lastEffect)
			last = max(last, e.ExpectedBy)
		}
	}
	if last == 0 {
		return nil
	}
	return r.forecast(ctx, q, last)
}

// place sorts the changes of the whole run into those that led to the day and those that are expected.
func (e *Explanation) place(changes []Change) {
	for _, change := range changes {
		switch {
		case change.Effective <= e.AsOf:
			e.Earlier = append(e.Earlier, change)
		case change.Effective <= e.ExpectedBy && !slices.ContainsFunc(e.Scheduled, change.fulfils):
			e.Expected = append(e.Expected, change)
		}
	}
	if n := len(e.Earlier); n > 0 {
		e.Change, e.Earlier = &e.Earlier[n-1], e.Earlier[:n-1]
	}
}

// fulfils reports whether a change came into force as it was announced.
func (c Change) fulfils(announced Change) bool {
	return c.Effective == announced.Effective && c.Weight.Equal(announced.Weight)
}
