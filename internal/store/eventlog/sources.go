package eventlog

import (
	"errors"
	"strings"
	"sync"

	"github.com/floatbook/floatbook/events"
)

const rememberedSources = 4096

// A reach is a source's highest id with a key of its own, and its highest in a run. An id above one needs no look-up there.
type reach struct{ alone, inRun string }

// aboveAll is longer than any id.
var aboveAll = strings.Repeat("~", events.MaxNameBytes+1)

// reaches remembers the reach of the first sources to be asked about.
type reaches struct {
	mu       sync.Mutex
	bySource map[string]*reach
}

func (rs *reaches) of(log reader, source string) (reach, error) {
	rs.mu.Lock()
	defer rs.mu.Unlock()
	if known := rs.bySource[source]; known != nil {
		return *known, nil
	}
	if len(rs.bySource) == rememberedSources {
		return reach{aboveAll, aboveAll}, nil
	}
	alone, aloneErr := log.lastID(identityPrefix, source)
	inRun, runErr := log.lastID(runPrefix, source)
	if err := errors.Join(aloneErr, runErr); err != nil {
		return reach{}, err
	}
	rs.bySource[strings.Clone(source)] = &reach{alone, inRun}
	return reach{alone, inRun}, nil
}

// raise takes in one source's records, once they are in the log.
func (rs *reaches) raise(records []*events.Record, inRuns bool) {
	rs.mu.Lock()
	defer rs.mu.Unlock()
	known := rs.bySource[records[0].Event.Source]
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
	known, err := l.reaches.of(l.reader, ref.Source)
	if err == nil && !Above(ref.ID, known.alone) {
		var maybe bool
		if maybe, err = l.sieve.mayHold(l.reader, ref); maybe && err == nil {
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
