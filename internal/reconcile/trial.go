package reconcile

import (
	"context"
	"maps"
	"slices"
	"time"

	"github.com/floatbook/floatbook/calendar"
	"github.com/floatbook/floatbook/events"
	"github.com/floatbook/floatbook/internal/base/parallel"
	"github.com/floatbook/floatbook/internal/calc/facts"
	"github.com/floatbook/floatbook/internal/store/eventlog"
	"github.com/floatbook/floatbook/internal/store/recordindex"
	"github.com/floatbook/floatbook/projections"
	"github.com/floatbook/floatbook/replay"
	"github.com/floatbook/floatbook/rules"
)

// securitiesAtOnce bounds the daily facts that are in memory. The log is read once for each such batch.
const securitiesAtOnce = 1000

// investigate finds the causes and decisions of the securities that differ.
func (r *reconciler) investigate(ctx context.Context, subjects []*subject) error {
	differing := slices.DeleteFunc(slices.Clone(subjects), func(s *subject) bool {
		return s.ours == nil || !slices.ContainsFunc(s.rows, func(row Row) bool { return row.Status != Match })
	})
	unbuffered, err := withoutBuffers(r.methodology)
	if err != nil {
		return err
	}
	for batch := range slices.Chunk(differing, securitiesAtOnce) {
		log, err := r.readExcerpt(ctx, batch)
		if err != nil {
			return err
		}
		work := func(s *subject) error {
			t := &trial{reconciler: r, subject: s, ctx: ctx, all: log.Related(s.id), clock: log.clock, unused: log.last + 1, unbuffered: unbuffered}
			return t.run()
		}
		for err := range parallel.Map(slices.Values(batch), work) {
			if err != nil {
				return err
			}
		}
	}
	return nil
}

// An excerpt is a view of the log, with the daily facts of only some securities.
type excerpt struct {
	recordindex.Memory
	clock time.Time
	last  events.Seq
}

func (r *reconciler) readExcerpt(ctx context.Context, subjects []*subject) (*excerpt, error) {
	wanted := map[events.SecurityID]bool{}
	for _, s := range subjects {
		wanted[s.id] = true
	}
	if log, ok := r.lookUp(wanted); ok {
		return log, nil
	}
	log := &excerpt{}
	for record, err := range r.view.Records(ctx, r.source) {
		if err != nil {
			return nil, err
		}
		log.last = max(log.last, record.Seq)
		if record.Recorded.After(log.clock) {
			log.clock = record.Recorded
		}
		log.keep(record, wanted)
	}
	return log, nil
}

func (log *excerpt) keep(record *events.Record, wanted map[events.SecurityID]bool) {
	if record.Kind == events.RecordAccepted {
		e := record.Event
		_, ranks := e.Data.(*events.RegionCompleted) // a security alone cannot be ranked
		if ranks || (facts.IsDaily(e.Data) && !wanted[events.SecurityID(e.Subject)]) {
			return
		}
	}
	log.Add(record)
}

// An indexedLog finds the records of some securities without reading the others.
type indexedLog interface {
	Related([]events.SecurityID) (related []*events.Record, clock time.Time, ok bool)
	Head() (eventlog.Head, error)
}

// lookUp reads an excerpt through the log's record index, if it has one and the view is the whole log.
func (r *reconciler) lookUp(wanted map[events.SecurityID]bool) (*excerpt, bool) {
	index, indexed := r.source.(indexedLog)
	if !indexed || r.view != (replay.View{}) {
		return nil, false
	}
	related, clock, ok := index.Related(slices.Collect(maps.Keys(wanted)))
	head, err := index.Head()
	if !ok || err != nil {
		return nil, false
	}
	log := &excerpt{clock: clock, last: head.Seq}
	for _, record := range related {
		log.keep(record, wanted)
	}
	return log, true
}

// A trial tries suppositions on one security.
type trial struct {
	*reconciler
	*subject
	ctx        context.Context
	unbuffered events.Parameters
	clock      time.Time
	// unused is a place after the log's end, for a supposed record.
	unused events.Seq
	// all are the records that bear on the security, and known those of them that were recorded by the table's day.
	all, known []*events.Record

	exchange *calendar.Calendar
	position projections.Position
	trace    []*rules.Entry
}

func (t *trial) run() error {
	t.foldAsItIs()
	// A weight that a region's ranking decided cannot be had again from the security alone.
	alone := t.exchange != nil && t.position.Weight.Equal(t.subject.ours.Weight)
	for i := range t.rows {
		if row := &t.rows[i]; row.Status != Match {
			row.Causes = t.causes(row, alone)
		}
	}
	if t.Adopt {
		if err := t.adopt(); err != nil {
			return err
		}
	}
	return t.ctx.Err()
}

// foldAsItIs reads the security's position and trace as the table's day ends, with nothing supposed.
func (t *trial) foldAsItIs() {
	book := projections.New()
	book.Explain(t.id)
	book.OnDayEnd(func(exchange *calendar.Calendar, day calendar.Day) {
		if day != t.Day || exchange.Name() != book.ExchangeOf(t.id) {
			return
		}
		for _, p := range book.Positions(t.id) {
			if p.Methodology == t.methodology {
				t.exchange, t.position, t.trace = exchange, p, slices.Clone(book.Trace(t.id, t.methodology))
			}
		}
	})
	t.fold(book, t.all, endOf(t.Day))
	if t.exchange != nil {
		end := t.exchange.Start(t.Day + 1)
		t.known = slices.DeleteFunc(slices.Clone(t.all), func(r *events.Record) bool { return !r.Recorded.Before(end) })
	}
}

// endOf returns an instant by which a day has ended everywhere.
func endOf(day calendar.Day) time.Time { return (day + 2).UTC() }

// A step is a change that came into force, with the standing that it left.
type step struct {
	standing
	day, announced calendar.Day
	reasons        []events.RuleCode
}

// A course is a security's steps in one fold, in order.
type course []step

// split returns the steps up to a day, and those after it.
func (c course) split(day calendar.Day) (past, coming course) {
	if i := slices.IndexFunc(c, func(s step) bool { return s.day > day }); i >= 0 {
		return c[:i], c[i:]
	}
	return c, nil
}

func (c course) on(day calendar.Day) standing {
	if past, _ := c.split(day); len(past) > 0 {
		return past[len(past)-1].standing
	}
	return standing{}
}

// courseOf folds records in a new book, through a day.
func (t *trial) courseOf(records []*events.Record, through calendar.Day) course {
	past, _ := t.fold(projections.New(), records, endOf(through)).split(through)
	return past
}

// fold applies the records up to an instant, and runs the clock on to it.
func (t *trial) fold(book *projections.Book, records []*events.Record, until time.Time) (steps course) {
	apply := func(r *events.Record) {
		for _, n := range book.Apply(r).Notices {
			if n.Subject == t.id && n.Data.Methodology == t.methodology {
				steps = steps.hear(&n)
			}
		}
	}
	for _, r := range records {
		if r.Recorded.After(until) || t.ctx.Err() != nil {
			break
		}
		if r.Kind != events.RecordAccepted { // records that were left out had moved the clock on
			apply(&events.Record{Kind: events.RecordTick, Recorded: r.Recorded})
		}
		apply(r)
	}
	apply(&events.Record{Kind: events.RecordTick, Recorded: until})
	return steps
}

// hear adds a change of the weight or the index shares. Those of one day are one step.
func (c course) hear(n *events.Notice) course {
	if n.Type != events.WeightEffective && n.Type != events.SharesEffective {
		return c
	}
	d := &n.Data
	if len(c) == 0 || c[len(c)-1].day < d.Effective {
		c = append(c, step{standing: c.on(calendar.Forever), day: d.Effective})
	}
	last := &c[len(c)-1]
	last.announced, last.reasons = max(last.announced, d.Announced), slices.Concat(last.reasons, d.Reasons)
	if n.Type == events.WeightEffective {
		last.weight = d.Weight
	} else {
		last.shares = *d.Shares
	}
	return c
}

// supposed returns the record of an event that is not in the log.
func (t *trial) supposed(subject string, at time.Time, data events.Data) *events.Record {
	event := &events.Event{Subject: subject, Time: at, Data: data}
	return &events.Record{Seq: t.unused, Kind: events.RecordAccepted, Recorded: at, Event: event}
}

// setOn returns the known records, followed by a set decision that is published as a day ends.
func (t *trial) setOn(day calendar.Day, d events.DecisionMade) []*events.Record {
	d.Methodology, d.Action = t.methodology, events.Set
	return append(slices.Clone(t.known), t.supposed(string(t.id), t.exchange.Start(day+1).Add(-time.Nanosecond), &d))
}

// landing returns the steps from the first after a day that a set decision brought.
func (c course) landing(after calendar.Day) course {
	_, coming := c.split(after)
	if i := slices.IndexFunc(coming, func(s step) bool { return slices.Contains(s.reasons, rules.SetByCommittee.Code) }); i >= 0 {
		return coming[i:]
	}
	return nil
}

// under returns records with other parameters from the start.
func under(parameters events.Parameters, records []*events.Record) []*events.Record {
	var changed []*events.Record
	for r := range (&replay.WhatIf{Log: replay.Records(records), Parameters: parameters}).Records(0) { //nolint:errcheck // records in memory give no error
		changed = append(changed, r)
	}
	return changed
}
