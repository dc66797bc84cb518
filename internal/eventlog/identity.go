package eventlog

import (
	"errors"
	"fmt"
	"sync"

	"github.com/cockroachdb/pebble/v2"

	"github.com/floatbook/floatbook/events"
)

// Find returns the accepted event with the given identity, or nil.
func (r reader) Find(ref events.Ref) (*events.Record, error) {
	value, err := r.get(identityKey(nil, ref))
	if value == nil {
		return nil, err
	}
	f := fields{rest: value}
	return r.Record(events.Seq(f.number()))
}

// Find returns the accepted event with the given identity, or nil.
// Most feeds count their ids up, and an id above all of its source's needs no look-up.
func (l *Log) Find(ref events.Ref) (*events.Record, error) {
	if above, err := l.highest.exceeds(l.reader, ref); above || err != nil {
		return nil, err
	}
	return l.reader.Find(ref)
}

// highestIDs remembers, for the first sources to be asked about, an id that none of theirs in the log is above.
type highestIDs struct {
	mu       sync.Mutex
	bySource map[string]*string
}

const rememberedSources = 4096

// above is the order of the identities' keys.
func above(id, other string) bool {
	return len(id) > len(other) || (len(id) == len(other) && id > other)
}

func (h *highestIDs) exceeds(log reader, ref events.Ref) (bool, error) {
	h.mu.Lock()
	defer h.mu.Unlock()
	if h.bySource[ref.Source] == nil && len(h.bySource) < rememberedSources {
		id, err := log.lastID(ref.Source)
		if err != nil {
			return false, fmt.Errorf("read the log: %w", err)
		}
		if h.bySource == nil {
			h.bySource = map[string]*string{}
		}
		h.bySource[ref.Source] = &id
	}
	highest := h.bySource[ref.Source]
	return highest != nil && above(ref.ID, *highest), nil
}

func (h *highestIDs) raise(records []*events.Record) {
	h.mu.Lock()
	defer h.mu.Unlock()
	for _, record := range records {
		if record.Kind != events.RecordAccepted {
			continue
		}
		if highest := h.bySource[record.Event.Source]; highest != nil && above(record.Event.ID, *highest) {
			*highest = record.Event.ID
		}
	}
}

func (r reader) lastID(source string) (id string, err error) {
	const lengthSize = 2
	prefix := identityRange(source)
	keys, err := r.store.NewIter(&pebble.IterOptions{LowerBound: []byte(prefix), UpperBound: []byte(prefix + "\xff")})
	if err != nil {
		return "", err
	}
	if keys.Last() {
		id = string(keys.Key()[len(prefix)+lengthSize:])
	}
	return id, errors.Join(keys.Error(), keys.Close())
}
