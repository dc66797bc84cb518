// Package reconcile holds floatbook's figures against a provider's table, and looks for the cause of each break.
//
// It works out no weight itself. A cause is a supposition, such as another type for one holder, under which
// the real fold gives the provider's figure. Each is tried on the records of that security alone.
package reconcile

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"time"

	"github.com/shopspring/decimal"

	"github.com/floatbook/floatbook/calendar"
	"github.com/floatbook/floatbook/events"
	"github.com/floatbook/floatbook/replay"
)

// A Request is a provider's table, and what to do with it.
type Request struct {
	Entries []Entry
	// Day is the table's. Zero means that of the log's clock.
	Day calendar.Day
	// Index is the one that the table is of. The zero value is the methodology's whole, in US dollars.
	Index replay.IndexPart
	// Adopt asks for the set decisions that would remove the breaks. None is dated after Now.
	Adopt bool
	Now   time.Time
	// Complete says that the table lists every member, so that adopting it deletes the others.
	// A table of members alone, or of index weights, is taken to be complete, unless it is of a part of the index.
	Complete bool
}

// A Status is how a figure compares.
type Status string

// The statuses.
const (
	Match   Status = "match"
	Break   Status = "break"
	Missing Status = "missing" // floatbook does not know the security or, in a list of members, does not have it as one
	Extra   Status = "extra"   // a member that the table does not list
)

// A Row compares one figure of one security. A member counts as 1, and any other security as 0.
type Row struct {
	Security    events.SecurityID  `json:"security"`
	Methodology events.Methodology `json:"methodology"`
	Status      Status             `json:"status"`
	Figure      Figure             `json:"figure"`
	Ours        *decimal.Decimal   `json:"ours"`
	Theirs      *decimal.Decimal   `json:"theirs"`
	// Difference is Ours less Theirs.
	Difference *decimal.Decimal `json:"difference"`
	// Causes are the likely ones, the likeliest first. Each would be enough alone.
	Causes []Cause     `json:"causes,omitempty"`
	Name   events.Text `json:"name,omitzero"`
}

// A Summary counts the rows of each status, and those of each first cause.
type Summary struct {
	Matches int               `json:"matches"`
	Breaks  int               `json:"breaks"`
	Missing int               `json:"missing"`
	Extra   int               `json:"extra"`
	Causes  map[CauseCode]int `json:"causes"`
}

// A Reconciliation is the answer to "where do we differ from the provider, and why?".
type Reconciliation struct {
	AsOf calendar.Day `json:"as_of"`
	// Rows are sorted by security.
	Rows    []Row   `json:"rows"`
	Summary Summary `json:"summary"`
	// Decisions are the events that adopt the provider's standing, if they were asked for.
	Decisions []Decision `json:"decisions,omitempty"`
	// Unadopted counts the rows other than matches that those decisions leave as they are.
	Unadopted int `json:"unadopted,omitzero"`
	// Waiting counts the events that were still waiting for their security's registration.
	Waiting int `json:"waiting,omitzero"`
	replay.Alerted
}

// A reconciler works out one answer.
type reconciler struct {
	Request
	source      replay.Source
	view        replay.View
	methodology events.Methodology
	ours        map[events.SecurityID]*replay.Weight
	index       *indexWeights
	// leading is the table's first figure, under which a security that only one side has is shown.
	leading Figure
}

// A subject is one security's rows.
type subject struct {
	id   events.SecurityID
	ours *replay.Weight // nil if floatbook does not know it
	rows []Row
	// theirs is nil if the table does not list it.
	theirs   figures
	decision *Decision
}

func badQuery(format string, args ...any) error {
	return &replay.NoAnswerError{Why: fmt.Sprintf(format, args...), BadQuestion: true}
}

// Run compares a table with the view of a query, which names one methodology. The query's securities choose rows.
func Run(ctx context.Context, source replay.Source, q replay.Query, request Request) (*Reconciliation, error) {
	table, err := parseEntries(request.Entries)
	if err != nil {
		return nil, err
	}
	weights, err := replay.WeightsOn(ctx, source, replay.Query{View: q.View, Methodologies: q.Methodologies}, request.Day)
	if err != nil {
		return nil, err
	}
	r := &reconciler{Request: request, source: source, view: q.View, ours: map[events.SecurityID]*replay.Weight{}}
	r.Day, r.methodology = weights.AsOf, weights.Rows[0].Methodology
	for i := range weights.Rows {
		w := &weights.Rows[i]
		if w.Methodology != r.methodology {
			return nil, badQuery("a table is of one methodology; name one, such as %s or %s", r.methodology, w.Methodology)
		}
		r.ours[w.Security] = w
	}
	subjects, err := r.pair(ctx, table)
	if err != nil {
		return nil, err
	}
	if err := r.weighIndex(ctx, subjects); err != nil {
		return nil, err
	}
	subjects = slices.DeleteFunc(subjects, func(s *subject) bool { return s.theirs == nil && r.outsidePart(s) })
	if subjects, err = chosen(subjects, q.Securities); err != nil {
		return nil, err
	}
	for _, s := range subjects {
		r.compare(s)
	}
	if err := r.investigate(ctx, subjects); err != nil {
		return nil, err
	}
	answer := r.answer(subjects)
	answer.Waiting = weights.Waiting
	answer.Alerts = slices.DeleteFunc(weights.Alerts, func(a replay.Alert) bool {
		return len(q.Securities) > 0 && !slices.Contains(q.Securities, a.Security)
	})
	return answer, nil
}

// pair gives each of the table's rows its security, and adds the members that it does not list.
func (r *reconciler) pair(ctx context.Context, table []figures) ([]*subject, error) {
	has := func(f Figure) bool { return slices.ContainsFunc(table, func(row figures) bool { return row.has(f) }) }
	r.leading = allFigures[slices.IndexFunc(allFigures, has)]
	r.Complete = r.Complete || (!r.ofPart() && (r.leading == Member || has(IndexWeight)))

	directory, err := r.directory(ctx)
	if err != nil {
		return nil, err
	}
	var subjects []*subject
	listed := map[events.SecurityID]Entry{}
	for i, entry := range r.Entries {
		id, err := directory.find(entry)
		if err != nil {
			return nil, err
		}
		if first, twice := listed[id]; twice {
			return nil, badQuery("the table lists %.60q twice, as %.60q and as %.60q; keep one row", id, first.Label(), entry.Label())
		}
		listed[id] = entry
		subjects = append(subjects, &subject{id: id, ours: r.ours[id], theirs: table[i]})
	}
	for id, w := range r.ours {
		if _, found := listed[id]; !found && w.Weight.IsPositive() {
			subjects = append(subjects, &subject{id: id, ours: w})
		}
	}
	slices.SortFunc(subjects, func(a, b *subject) int { return cmp.Compare(a.id, b.id) })
	return subjects, nil
}

// chosen returns the subjects with some ids or, with none, all.
func chosen(subjects []*subject, ids []events.SecurityID) ([]*subject, error) {
	if len(ids) == 0 {
		return subjects, nil
	}
	var some []*subject
	for _, id := range slices.Compact(slices.Sorted(slices.Values(ids))) {
		i, found := slices.BinarySearchFunc(subjects, id, func(s *subject, id events.SecurityID) int { return cmp.Compare(s.id, id) })
		if !found {
			return nil, &replay.NoAnswerError{Why: fmt.Sprintf("security %.60q is neither in the table nor a member; name it by its id in floatbook", id)}
		}
		some = append(some, subjects[i])
	}
	return some, nil
}

// compare gives a security its rows.
func (r *reconciler) compare(s *subject) {
	if s.theirs == nil {
		s.rows = []Row{r.row(s, r.leading, Extra)}
		return
	}
	for _, figure := range allFigures {
		theirs, given := s.theirs[figure]
		if !given {
			continue
		}
		row := r.row(s, figure, Break)
		row.Theirs = &theirs
		if row.Ours != nil {
			row.Difference = new(row.Ours.Sub(theirs))
		}
		switch {
		case row.Ours != nil && agrees(*row.Ours, theirs), s.ours == nil && theirs.IsZero():
			row.Status = Match
		case s.ours == nil:
			row.Status = Missing
			row.Causes = []Cause{{Code: UnknownSecurity, Detail: "no security with this id, ticker or ISIN is registered under " + string(r.methodology)}}
		case figure == Member && theirs.IsPositive():
			row.Status = Missing
		}
		if s.rows = append(s.rows, row); s.ours == nil {
			return
		}
	}
}

func (r *reconciler) row(s *subject, figure Figure, status Status) Row {
	row := Row{Security: s.id, Methodology: r.methodology, Status: status, Figure: figure}
	switch {
	case s.ours == nil:
		return row
	case r.outsidePart(s) && (figure == IndexWeight || figure == Member):
		row.Ours = new(decimal.Zero)
	case figure == IndexWeight && s.ours.Weight.IsPositive():
		row.Ours = r.index.ours[s.id]
	default:
		row.Ours = new(standingOf(s.ours).figure(figure))
	}
	row.Name = s.ours.Name
	return row
}

func (r *reconciler) answer(subjects []*subject) *Reconciliation {
	answer := &Reconciliation{AsOf: r.Day, Rows: []Row{}, Summary: Summary{Causes: map[CauseCode]int{}}}
	sum := &answer.Summary
	counts := map[Status]*int{Match: &sum.Matches, Break: &sum.Breaks, Missing: &sum.Missing, Extra: &sum.Extra}
	for _, s := range subjects {
		answer.Rows = append(answer.Rows, s.rows...)
		if s.decision != nil {
			answer.Decisions = append(answer.Decisions, *s.decision)
		}
		for _, row := range s.rows {
			*counts[row.Status]++
			if len(row.Causes) > 0 {
				sum.Causes[row.Causes[0].Code]++
			}
			if r.Adopt && row.Status != Match && (s.decision == nil || !r.adopts(row)) {
				answer.Unadopted++
			}
		}
	}
	return answer
}
