package reconcile

import (
	"crypto/sha256"
	"encoding/hex"
	"encoding/json"
	"slices"
	"time"

	"github.com/shopspring/decimal"

	"github.com/floatbook/floatbook/calendar"
	"github.com/floatbook/floatbook/events"
	"github.com/floatbook/floatbook/projections"
)

// A Decision is a decision.made event, as it is published.
type Decision = json.RawMessage

const (
	decisionSource = "reconcile"
	// noticeDays before the table's day is early enough for T+2, and late enough to follow the announcement of that day's review.
	noticeDays = 7
)

// adopts reports whether a set decision can give a row the provider's figure. An index weight follows from prices too.
func (r *reconciler) adopts(row Row) bool {
	switch {
	case row.Status == Extra:
		return r.Complete
	case row.Status == Match:
		return false
	case row.Figure == IndexWeight:
		return row.Ours != nil && row.Ours.IsZero()
	}
	return true
}

// adopt makes the decision that gives the security the provider's figures from the table's day, or as soon after it as can be.
func (t *trial) adopt() error {
	if !slices.ContainsFunc(t.rows, t.adopts) {
		return nil
	}
	at := t.decisionTime()
	book := projections.New()
	t.fold(book, t.all, at)
	var set events.DecisionMade
	switch weight, weighed := t.theirs[Weight]; {
	case t.theirs == nil, t.theirs.has(Member) && t.theirs[Member].IsZero():
		set, _ = book.DecisionFor(t.id, t.methodology, decimal.Zero)
	case weighed && !agrees(t.subject.ours.Weight, weight):
		set, _ = book.DecisionFor(t.id, t.methodology, weight)
	}
	// The book has not seen a ranking or a review that comes before the table's day, so membership is stated if it differs then.
	if theirs := t.theirs.member(); theirs != t.subject.ours.Weight.IsPositive() {
		set.Member = &theirs
	}
	if shares, given := t.theirs[IndexShares]; given && shares.IsPositive() && !agrees(t.subject.ours.IndexShares, shares) {
		set.IndexShares = new(events.Shares(shares.Round(0).IntPart()))
	}
	if len(set.SetFields()) == 0 {
		return nil
	}
	set.Methodology, set.Action, set.Reason = t.methodology, events.Set, events.Text("the provider's standing on "+t.Day.String())
	event := events.Event{Ref: events.Ref{Source: decisionSource}, Subject: string(t.id), Time: at.UTC(), Effective: t.Day, Data: &set}
	// The id comes from the content, so publishing the same decisions twice changes nothing.
	text, err := json.Marshal(event)
	if err != nil {
		return err
	}
	sum := sha256.Sum256(text)
	event.ID = hex.EncodeToString(sum[:16])
	text, err = json.Marshal(event)
	t.decision = new(Decision(text))
	return err
}

// decisionTime is never before the log's clock, nor, unless that is, in the future.
func (t *trial) decisionTime() time.Time {
	at := min(t.Day-noticeDays, calendar.DayOf(t.Now.UTC())).UTC()
	if at.Before(t.clock) {
		return t.clock
	}
	return at
}

// member reports whether the provider has the security in its index.
func (f figures) member() bool {
	if f == nil {
		return false
	}
	isZero := func(figure Figure) bool { return f.has(figure) && f[figure].IsZero() }
	return !isZero(Member) && !isZero(Weight) && !isZero(IndexShares)
}
