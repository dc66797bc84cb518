// Package projections is the fold: it reads the log's records one by one, and keeps each
// security's facts, standing and schedule in a [Book].
//
// [Book.Check] says whether an event fits what the book holds, and [Book.Apply] folds a
// record in. Apply first moves the clock to the record's time. At each exchange's midnight
// on the way, it runs the decisions of the day that ends, and puts the next day's changes in
// force. It then files the event as a dated fact, and passes it to the security's tracks.
// A security has one track of its weight for each of its methodologies (see package rules),
// and beside each a track of its index shares (see package actions).
//
// After each call into a track, the book compares the track's schedule with what it has
// announced, and returns the difference as notices in an [Effect]. The track then waits in
// its exchange's agenda for its next decision or change, so a record costs only as much as
// the securities that it touches. [Book.Positions] reads today's weights, and a [Prospect]
// reads what lies ahead.
//
// The live processor, a replay, a forecast and a restatement all run this fold, and
// differ only in the records that they feed it. It has no I/O, clock or randomness.
package projections

import (
	"time"

	"github.com/floatbook/floatbook/calendar"
	"github.com/floatbook/floatbook/events"
	"github.com/floatbook/floatbook/internal/calc/alerts"
	"github.com/floatbook/floatbook/internal/calc/facts"
	"github.com/floatbook/floatbook/internal/calc/ranks"
	"github.com/floatbook/floatbook/internal/calc/revision"
	"github.com/floatbook/floatbook/rules"
	"github.com/floatbook/floatbook/rules/actions"
)

// A Book is the state of the fold. It is not safe for concurrent use.
type Book struct {
	settings      *events.Settings
	methodologies []rules.Methodology
	actions       map[events.Methodology]*actions.Rules
	alerts        *alerts.Parameters

	clock    time.Time
	returned time.Time // from the last outage
	midnight time.Time // the next at any exchange

	exchanges map[calendar.Name]*exchange
	trading   []*exchange // those with securities, by name
	market    facts.Market

	securities map[events.SecurityID]*security
	registered []*security // in order of registration
	companies  map[events.CompanyID]*facts.Company
	waiting    map[events.SecurityID][]waitingEvent
	// awaited lists, for a security that is not registered yet, those whose corporate actions name it.
	awaited map[events.SecurityID][]events.SecurityID

	holders   holderDirectory
	sequences map[events.Topic]uint64
	warnings  []Warning
	landings  landings

	// expected are the rankings still to come from a fold of the whole market, and rankedIDs the securities whose places are needed.
	expected  []ranks.Ranking
	rankedIDs []events.SecurityID

	checksOnly bool
	explained  map[events.SecurityID]bool
	dayEnded   func(*calendar.Calendar, calendar.Day)
	quoted     *revision.Ledger

	// Of the record being applied.
	applying events.Seq
	ending   *exchange // whose day is ending
	effect   Effect
	context  rules.Context
	touched  []*security // those whose pending actions are to be worked out again
	// isRerun says that the book folds one security's history again, for another book's review.
	isRerun bool
}

// An Effect is what applying a record gave rise to.
type Effect struct {
	// Notices are in order. Their ids and their causes' identities are for the caller to fill in from the log.
	Notices  []events.Notice
	Warnings []Warning
	// Waiting says that the record's event is for a security that is not registered yet.
	Waiting bool
}

// A Warning is something that users must put right although no event was at fault.
type Warning struct {
	Security    events.SecurityID  `json:"security"`
	Methodology events.Methodology `json:"methodology"`
	Day         calendar.Day       `json:"day,omitzero"`
	Text        string             `json:"text"`
}

// String writes the warning as one sentence.
func (w Warning) String() string {
	return string(w.Security) + " under " + string(w.Methodology) + " on " + w.Day.String() + ": " + w.Text
}

// New returns an empty book. Its first record should be the settings.
func New() *Book {
	b := emptyBook(withActions())
	b.alerts = alerts.NewParameters()
	return b
}

func emptyBook(all []rules.Methodology, treatments map[events.Methodology]*actions.Rules) *Book {
	return &Book{
		methodologies: all,
		actions:       treatments,
		awaited:       map[events.SecurityID][]events.SecurityID{},
		exchanges:     map[calendar.Name]*exchange{},
		securities:    map[events.SecurityID]*security{},
		companies:     map[events.CompanyID]*facts.Company{},
		waiting:       map[events.SecurityID][]waitingEvent{},
		sequences:     map[events.Topic]uint64{},
	}
}

// NewForChecks returns a book that is good for [Book.Check], [Book.Clock] and [Book.Facts] alone.
// It keeps no daily figure and works out no weight, and so is quick.
func NewForChecks() *Book {
	b := New()
	b.checksOnly = true
	return b
}

// Clock returns the latest recorded time.
func (b *Book) Clock() time.Time { return b.clock }

// Apply folds in the next record. An accepted event must have passed [Book.Check] on a book like this one.
// The book keeps the event's data and any settings, and neither the record nor the event.
func (b *Book) Apply(r *events.Record) Effect {
	b.effect = Effect{}
	switch r.Kind {
	case events.RecordAccepted:
		b.advance(r.Recorded)
		b.applying = r.Seq
		b.applyEvent(r)
	case events.RecordTick:
		b.advance(r.Recorded)
	case events.RecordResumed:
		if r.Returned.After(b.returned) {
			b.returned = r.Returned
		}
	case events.RecordConfigured:
		b.configure(r.Settings)
	case events.RecordRevised:
		b.revise(r.Revision)
	case events.RecordPublished:
		b.correct(r.Published)
	case events.RecordRejected:
	}
	b.amendActions()
	b.applying = 0
	b.keepWarnings(b.effect.Warnings)
	return b.effect
}

func (b *Book) applyEvent(r *events.Record) {
	if facts.IsDaily(r.Event.Data) {
		b.applyToSecurity(r)
		return
	}
	switch e := r.Event; e.Type().Scope() {
	case events.OfSecurity:
		b.applyToSecurity(r)
	case events.OfCalendar:
		b.amendCalendar(r)
	case events.OfHolder:
		b.classifyHolder(r)
	case events.OfCurrency, events.OfRegion, events.OfCountry:
		b.market.Add(e.Subject, newFact(r.Seq, e, calendar.DayOf(b.clock.UTC()), calendar.DayOf(e.Time.UTC())))
		if _, classified := e.Data.(*events.CountryClassified); classified {
			b.rescreenCountry(e.Subject)
		}
	case events.NoSubject:
		if r.Retracts != nil {
			b.retract(*r.Retracts)
		}
		if r.Confirms != nil {
			b.confirm(*r.Confirms)
		}
	}
}

func newFact(seq events.Seq, e *events.Event, known, published calendar.Day) facts.Fact {
	effective := e.Effective
	if effective == 0 {
		effective = published
	}
	return facts.Fact{Stamp: facts.Stamp{Seq: seq, Known: known, Effective: effective}, Rank: effective, Data: e.Data}
}

func (b *Book) retract(target events.Target) {
	switch target.Type.Scope() {
	case events.OfSecurity:
		b.retractFromSecurity(target)
	case events.OfCalendar:
		b.retractAmendment(target)
	case events.OfHolder:
		b.retractClassification(target)
	default:
		b.noteCountryRetraction(target)
		b.market.Retract(target)
	}
}
