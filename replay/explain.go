package replay

import (
	"cmp"
	"context"
	"maps"
	"slices"
	"strings"
	"time"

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

	// Facts is how the day's own register, limit and foreign holding measure. They may be ahead of the weight.
	Facts *rules.Entry `json:"facts,omitzero"`
	// Origin is the events or the review that scheduled Change, and its coming into force.
	Origin []*rules.Entry `json:"origin,omitempty"`
	// LatestReview is the last one decided before the day.
	LatestReview *rules.Entry `json:"latest_review,omitzero"`
	// Recent is whatever else has happened since that review's cut-off.
	Recent []*rules.Entry `json:"recent,omitempty"`

	// Scheduled are the changes announced and still to come.
	Scheduled  []Change      `json:"scheduled"`
	NextReview *rules.Review `json:"next_review,omitzero"`
	// Assumptions are those used anywhere in Trail, by name.
	Assumptions []rules.Assumption `json:"assumptions,omitempty"`
	// Events are those that are named as a cause anywhere here, in log order.
	Events []Citation `json:"events,omitempty"`
	// Trail is every entry, from the registration on.
	Trail []*rules.Entry `json:"trail,omitempty"`
}

// A Citation says what a cause was, and when.
type Citation struct {
	events.Ref
	Type     events.Type `json:"type"`
	Subject  string      `json:"subject,omitzero"`
	Time     time.Time   `json:"time"`
	Recorded time.Time   `json:"recorded"`
}

func cite(r *events.Record) Citation {
	return Citation{r.Event.Ref, r.Event.Type(), r.Event.Subject, r.Event.Time, r.Recorded.UTC()}
}

// A line is a security under a methodology.
type line struct {
	security    events.SecurityID
	methodology events.Methodology
}

// Explain says how the weights of the query's securities came about, on a day or, with none, at the log's clock.
func Explain(ctx context.Context, source Source, q Query, day calendar.Day) (*Explanations, error) {
	if len(q.Securities) == 0 {
		return nil, noAnswer("name the security to explain")
	}
	answer, r := &Explanations{}, newRun()
	for _, id := range q.Securities {
		r.book.Explain(id)
	}
	latest := map[line]*Change{}
	r.onNotice = func(n *events.Notice) {
		if n.Type == events.WeightEffective && n.Data.Effective <= cmp.Or(day, calendar.Forever) {
			latest[line{n.Subject, n.Data.Methodology}] = new(changeOf(n, r.forecasting))
		}
	}
	err := r.readOn(ctx, source, q, day, func(exchange *calendar.Calendar, today calendar.Day) {
		for p := range r.positions(q, exchange) {
			e := Explanation{Weight: Weight{p, r.isForecast(exchange, today)}, AsOf: today, Trail: slices.Clone(r.book.Trace(p.Security, p.Methodology))}
			e.arrange(r.book.Prospect(p))
			answer.Rows = append(answer.Rows, e)
		}
	})
	if err != nil {
		return nil, err
	}
	for i := range answer.Rows {
		e := &answer.Rows[i]
		e.Change = latest[line{e.Security, e.Methodology}]
		if err := e.nameCauses(q, source); err != nil {
			return nil, err
		}
	}
	slices.SortFunc(answer.Rows, func(a, b Explanation) int {
		return cmp.Or(cmp.Compare(a.Security, b.Security), cmp.Compare(a.Methodology, b.Methodology))
	})
	return answer, q.elaborate(ctx, source, q.checkAnswered(day, func(id events.SecurityID) bool {
		return slices.ContainsFunc(answer.Rows, func(e Explanation) bool { return id == "" || e.Security == id })
	}))
}

// arrange picks the trail's entries for each part of the explanation.
func (e *Explanation) arrange(prospect *projections.Prospect) {
	e.Scheduled = announcedOf(e.Position, prospect)
	if next := prospect.Review(e.AsOf + 1); next.Effective != 0 && e.Status != rules.Delisted {
		e.NextReview = &next
	}
	assumed := map[rules.Assumption]bool{}
	for _, entry := range e.Trail {
		switch {
		case entry.Occasion == rules.OnQuestion:
			e.Facts = entry
		case entry.Occasion == rules.OnLanding && len(entry.Steps) > 0:
			e.Arithmetic = cmp.Or(e.arithmeticIn(entry), e.Arithmetic)
			if entry.Day == e.Since {
				e.Origin = append(e.schedulersOf(entry), entry)
			}
		case entry.Occasion == rules.OnDecision && strings.Contains(entry.Title, "review"):
			e.LatestReview = entry
		}
		for _, a := range entry.Assumptions {
			if !assumed[a] {
				assumed[a], e.Assumptions = true, append(e.Assumptions, a)
			}
		}
	}
	slices.SortStableFunc(e.Assumptions, func(a, b rules.Assumption) int { return cmp.Compare(a.Name, b.Name) })

	var cutOff calendar.Day
	if e.LatestReview != nil {
		cutOff = min(prospect.Review(e.LatestReview.Day+1).CutOff, e.LatestReview.Day)
	}
	for _, entry := range e.Trail {
		if entry.Day > cutOff && entry != e.Facts && entry != e.LatestReview && !slices.Contains(e.Origin, entry) {
			e.Recent = append(e.Recent, entry)
		}
	}
}

// arithmeticIn returns a landing's last word on the weight: a member's sum, or why any other security has none.
func (e *Explanation) arithmeticIn(landing *rules.Entry) *rules.Note {
	for i, note := range slices.Backward(landing.Notes) {
		if e.Status != rules.Member || strings.Contains(note.Text, "weight = ") {
			return &landing.Notes[i]
		}
	}
	if n := len(landing.Notes); n > 0 && landing.Day == e.Since {
		return &landing.Notes[n-1]
	}
	return nil
}

// schedulersOf returns the last entry to have scheduled each step of a landing, in order.
func (e *Explanation) schedulersOf(landing *rules.Entry) []*rules.Entry {
	var entries []*rules.Entry
	wanted := slices.Clone(landing.Steps)
	for _, entry := range slices.Backward(e.Trail) {
		before := len(wanted)
		if entry.Occasion != rules.OnLanding {
			wanted = slices.DeleteFunc(wanted, func(step int) bool { return slices.Contains(entry.Steps, step) })
		}
		if len(wanted) < before {
			entries = append(entries, entry)
		}
	}
	slices.Reverse(entries)
	return entries
}

// nameCauses reads each cause from the log once, and lists it in Events.
func (e *Explanation) nameCauses(q Query, source Source) error {
	var causes []*events.Cause
	add := func(list []events.Cause) {
		for i := range list {
			causes = append(causes, &list[i])
		}
	}
	if e.Change != nil {
		add(e.Change.Causes)
	}
	for _, change := range e.Scheduled {
		add(change.Causes)
	}
	for _, entry := range e.Trail {
		causes = append(causes, entry.Event)
		for i := range entry.Holders {
			causes = append(causes, &entry.Holders[i].Cause)
		}
		for _, note := range entry.Notes {
			add(note.Causes)
		}
	}
	cited := map[events.Seq]Citation{}
	for _, cause := range causes {
		if cause == nil || cause.Seq == 0 {
			continue
		}
		if _, read := cited[cause.Seq]; !read {
			r, err := source.Record(cause.Seq)
			if err != nil {
				return err
			}
			if q.Restated {
				r = recordedAt(r, r.Event.Time)
			}
			cited[cause.Seq] = cite(r)
		}
		cause.Ref = cited[cause.Seq].Ref
	}
	for _, seq := range slices.Sorted(maps.Keys(cited)) {
		e.Events = append(e.Events, cited[seq])
	}
	return nil
}
