package eventlog

import (
	"errors"
	"strings"
	"sync"

	"github.com/floatbook/floatbook/events"
)

const rememberedSources = 4096

// A highWaterMark is a source's highest id that has a key of its own, and its highest id in a run.
// An id above both is new, and needs no look-up.
type highWaterMark struct{ alone, inRun string }

// aboveAll is longer than any id.
var aboveAll = strings.Repeat("~", events.MaxNameBytes+1)

// highWaterMarks caches the marks of the first sources that are looked up. Any others always need a look-up.
type highWaterMarks struct {
	mu       sync.Mutex
	bySource map[string]*highWaterMark
}

func (m *highWaterMarks) of(log reader, source string) (highWaterMark, error) {
	m.mu.Lock()
	defer m.mu.Unlock()
	if known := m.bySource[source]; known != nil {
		return *known, nil
	}
	if len(m.bySource) == rememberedSources {
		return highWaterMark{aboveAll, aboveAll}, nil
	}
	alone, aloneErr := log.lastID(identityPrefix, source)
	inRun, runErr := log.lastID(runPrefix, source)
	if err := errors.Join(aloneErr, runErr); err != nil {
		return highWaterMark{}, err
	}
	m.bySource[strings.Clone(source)] = &highWaterMark{alone, inRun}
	return highWaterMark{alone, inRun}, nil
}

// raise updates a source's mark with its records, once they are committed.
func (m *highWaterMarks) raise(records []*events.Record, inRuns bool) {
	m.mu.Lock()
	defer m.mu.Unlock()
	known := m.bySource[records[0].Event.Source]
	if known == nil {
		return
	}
	highest := &known.alone
	if inRuns {
		highest, records = &known.inRun, records[len(records)-1:]
	}
	for _, record := range records {
		if Above(record.Event.ID, *highest) {
			*highest = record.Event.ID
		}
	}
}

// SeqOf returns the number of the accepted record with the given identity, or 0.
func (l *Log) SeqOf(ref events.Ref) (seq events.Seq, err error) {
	known, err := l.highWater.of(l.reader, ref.Source)
	if err == nil && !Above(ref.ID, known.alone) {
		var maybe bool
		maybe, err = l.filter.mayContain(l.reader, ref)
		if maybe && err == nil {
			seq, err = l.alone(ref)
		}
	}
	if err == nil && seq == 0 && !Above(ref.ID, known.inRun) {
		seq, err = l.inRun(ref)
	}
	return seq, err
}

// Find returns the accepted event with the given identity, or nil.
func (l *Log) Find(ref events.Ref) (*events.Record, error) { return l.found(l.SeqOf(ref)) }

// bySource groups the accepted records, in the order in which their sources first come.
func bySource(records []*events.Record) (groups [][]*events.Record) {
	places := map[string]int{}
	for _, record := range records {
		if record.Kind != events.RecordAccepted {
			continue
		}
		place, seen := places[record.Event.Source]
		if !seen {
			place, groups = len(groups), append(groups, nil)
			places[record.Event.Source] = place
		}
		groups[place] = append(groups[place], record)
	}
	return groups
}
