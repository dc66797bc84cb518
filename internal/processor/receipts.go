package processor

import (
	"encoding/binary"
	"encoding/json"
	"slices"

	"github.com/floatbook/floatbook/internal/store/eventlog"
	"github.com/floatbook/floatbook/internal/transport/feed"
)

// keptReceipts is how many labelled messages are remembered. A feed has at most a few awaiting their receipts.
const keptReceipts = 1 << 14

// receipts finds the receipts that the log keeps. They go round a fixed set of keys, so the newest replaces the oldest.
// Each is its number, the digest of its message, and then runs of outcomes as JSON.
type receipts struct {
	count   uint64
	keys    map[eventlog.Hash]eventlog.Hash // by digest
	digests map[eventlog.Hash]eventlog.Hash // by key
}

const (
	numberSize  = 8
	receiptHead = numberSize + len(eventlog.Hash{})
)

// A run is one outcome, several times over. Most messages are a single run.
type run struct {
	feed.Outcome
	Times int `json:"times"`
}

func receiptKey(number uint64) (key eventlog.Hash) {
	binary.BigEndian.PutUint64(key[:], number%keptReceipts)
	return key
}

func loadReceipts(log *eventlog.Log) (*receipts, error) {
	r := &receipts{keys: map[eventlog.Hash]eventlog.Hash{}, digests: map[eventlog.Hash]eventlog.Hash{}}
	stored, err := log.Receipts()
	for key, value := range stored {
		r.note(key, value)
	}
	return r, err
}

func (r *receipts) note(key eventlog.Hash, value []byte) {
	if len(value) < receiptHead || key != receiptKey(binary.BigEndian.Uint64(value)) {
		return
	}
	digest := eventlog.Hash(value[numberSize:])
	delete(r.keys, r.digests[key])
	r.keys[digest], r.digests[key] = key, digest
	r.count = max(r.count, binary.BigEndian.Uint64(value)+1)
}

// recall returns the outcomes that a message had the first time, or nil.
func (c *Core) recall(digest eventlog.Hash) (outcomes []feed.Outcome, err error) {
	key, known := c.receipts.keys[digest]
	if !known {
		return nil, nil
	}
	kept := c.batch.Receipts[key]
	if kept == nil {
		kept, err = c.log.Receipt(key)
	}
	var runs []run
	if err == nil && len(kept) > receiptHead && json.Unmarshal(kept[receiptHead:], &runs) == nil {
		for _, run := range runs {
			outcomes = append(outcomes, slices.Repeat([]feed.Outcome{run.Outcome}, run.Times)...)
		}
	}
	return outcomes, err
}

// remember adds a message's outcomes to the batch.
func (c *Core) remember(digest eventlog.Hash, outcomes []feed.Outcome) error {
	var runs []run
	for i, outcome := range outcomes {
		if i == 0 || outcome != outcomes[i-1] {
			runs = append(runs, run{Outcome: outcome})
		}
		runs[len(runs)-1].Times++
	}
	body, err := json.Marshal(runs)
	key := receiptKey(c.receipts.count)
	c.batch.Receipts[key] = slices.Concat(binary.BigEndian.AppendUint64(nil, c.receipts.count), digest[:], body)
	c.receipts.note(key, c.batch.Receipts[key])
	return err
}
