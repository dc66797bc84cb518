package replay

import (
	"iter"
	"math"
	"slices"
	"time"

	"github.com/floatbook/floatbook/events"
	"github.com/floatbook/floatbook/internal/calc/revision"
)

// withOutbox is a source that keeps the notices which it published. Without it, every notice is today's rules'.
type withOutbox interface {
	Revision() (revision.Status, error)
	Notices(topic events.Topic, wanted func(events.SecurityID) bool) iter.Seq2[revision.Notice, error]
}

// A past is the part of a log that other rules published. While a run is in it, the run's notices
// come from the outbox and its book quotes them. The fold's own notices, which nobody was sent, are dropped.
type past struct {
	// end is the first record after it. It lies beyond the log if this release has not taken that over.
	end    events.Seq
	source Source
	ledger revision.Ledger
	topics []*topicReader
	err    error
}

// A topicReader reads one topic of the outbox, a record's notices at a time.
type topicReader struct {
	next func() (revision.Notice, error, bool)
	stop func()
	// pending are the notices of one record that the run has yet to hear, and ahead is the first of the record after.
	pending []timedNotice
	ahead   revision.Notice
	// returned is the end of the last outage, as it was known when the pending notices were timed.
	returned time.Time
}

// A timedNotice arose at the log's clock given, which is before its own time if it was published on return from an outage.
type timedNotice struct {
	revision.Notice
	arose time.Time
}

// pastEnd returns the first record whose notices this release's fold gives as they were published, or 0 for all.
func pastEnd(source Source) (withOutbox, events.Seq, error) {
	if whatIf, ok := source.(*WhatIf); ok {
		return pastEnd(whatIf.Log)
	}
	outbox, ok := source.(withOutbox)
	if !ok {
		return nil, 0, nil
	}
	status, err := outbox.Revision()
	if status.Outdated() {
		return outbox, math.MaxUint64, err
	}
	return outbox, status.Since, err
}

// enterPast has the run take its notices from the outbox, if other rules published the record that it starts with.
func (r *run) enterPast(source Source, q Query, restored events.Seq) error {
	outbox, end, err := pastEnd(source)
	if err != nil || end <= restored {
		return err
	}
	r.past = &past{end: end, source: source}
	wanted := func(id events.SecurityID) bool { return len(q.Securities) == 0 || slices.Contains(q.Securities, id) }
	for _, topic := range events.Topics() {
		t := new(topicReader)
		t.next, t.stop = iter.Pull2(outbox.Notices(topic, wanted))
		r.past.topics = append(r.past.topics, t)
		r.past.readAhead(t)
	}
	r.book.Quote(&r.past.ledger)
	// A snapshot holds what today's rules give, so the ledger must read its way there.
	r.hear(q, time.Time{}, func(n timedNotice) bool { return n.Record <= restored })
	return r.past.err
}

// close stops the reading of the outbox. What has been read stays in the ledger.
func (p *past) close() {
	if p != nil {
		for _, t := range p.topics {
			t.stop()
		}
		p.topics = nil
	}
}

func (p *past) fault() error {
	if p == nil {
		return nil
	}
	return p.err
}

func (p *past) readAhead(t *topicReader) {
	notice, err, _ := t.next()
	t.ahead = notice
	if err != nil {
		p.err, t.ahead = err, revision.Notice{}
	}
}

// applyInPast folds a record, and hears each published notice at the point of the fold at which it arose.
func (r *run) applyInPast(q Query, record *events.Record) {
	// A tick that a view makes up has no place in the log, and stands for whatever records it leaves out.
	reached := func(n timedNotice) bool { return record.Seq == 0 || n.Record <= record.Seq }
	r.hear(q, record.Recorded, func(n timedNotice) bool { return reached(n) && n.arose.Before(record.Recorded) })
	r.warn(q, r.book.Apply(record).Warnings)
	r.hear(q, record.Recorded, func(n timedNotice) bool {
		return reached(n) && (record.Seq != 0 || !n.arose.After(record.Recorded) && r.book.ExchangeOf(n.Subject) != "")
	})
}

// hear takes notices in the order in which they arose, for as long as they are due. It moves the clock on with them, up to a limit.
func (r *run) hear(q Query, limit time.Time, due func(timedNotice) bool) {
	for r.past.err == nil {
		var first *topicReader
		for _, t := range r.past.topics {
			r.refill(t)
			if len(t.pending) > 0 && due(t.pending[0]) && (first == nil || t.pending[0].arose.Before(first.pending[0].arose)) {
				first = t
			}
		}
		if first == nil {
			return
		}
		n := first.pending[0]
		first.pending = first.pending[1:]
		if n.arose.After(r.book.Clock()) && n.arose.Before(limit) {
			r.warn(q, r.book.Apply(tick(n.arose)).Warnings) // the days before it must end first
		}
		r.past.ledger.Add(n.Notice.Notice)
		r.notify(q, n.Notice.Notice)
	}
}

// refill reads a topic's next record's notices once the last one's have been heard, and keeps their times up to date.
func (r *run) refill(t *topicReader) {
	if len(t.pending) == 0 {
		for record := t.ahead.Record; t.ahead.Notice != nil && t.ahead.Record == record && record < r.past.end; r.past.readAhead(t) {
			t.pending = append(t.pending, timedNotice{t.ahead, t.ahead.Time})
		}
		t.returned = time.Time{}
	}
	if len(t.pending) > 0 && !t.returned.Equal(r.book.Returned()) {
		t.returned = r.book.Returned()
		r.backdate(t)
	}
}

// backdate works out when the notices arose that bear the time of the return from an outage.
// None arose after its record, after the notice that follows it, or after the start of the day that it puts in force.
func (r *run) backdate(t *topicReader) {
	if !t.pending[0].Time.Equal(t.returned) {
		return
	}
	record, err := r.past.source.Record(t.pending[0].Record)
	if err != nil {
		r.past.err = err
		return
	}
	latest := record.Recorded
	for i := len(t.pending) - 1; i >= 0; i-- {
		n := &t.pending[i]
		latest = earlier(latest, n.Time)
		if exchange := r.exchangeOf(n.Subject); exchange != nil && revision.PutsInForce(n.Type) && n.Data.PreviousSequence != 0 {
			latest = earlier(latest, exchange.Start(n.Data.Effective))
		}
		n.arose = latest
	}
}

func earlier(a, b time.Time) time.Time {
	if b.Before(a) {
		return b
	}
	return a
}

// leavePast returns to the fold's own notices.
func (r *run) leavePast() {
	r.past.close()
	r.past = nil
	r.book.Quote(nil)
}

// takeOver does for a forecast or a what-if that starts in the past what an upgrade would do at that point.
// But if the log went on from that point with no upgrade, a forecast must not bring corrections that nobody was sent.
func (r *run) takeOver(q Query) {
	if r.past == nil || r.past.err != nil {
		return
	}
	if _, isWhatIf := r.past.source.(*WhatIf); !isWhatIf && r.book.Clock().Equal(q.KnownAt) {
		ledger := &r.past.ledger
		r.leavePast()
		r.book.Hold(ledger)
		return
	}
	records := r.book.Takeover(&r.past.ledger)
	r.leavePast()
	for _, record := range records {
		r.apply(q, record)
	}
}
