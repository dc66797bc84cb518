package processor

import (
	"iter"
	"slices"
	"strings"
	"sync"

	"github.com/floatbook/floatbook/events"
	"github.com/floatbook/floatbook/internal/base/parallel"
	"github.com/floatbook/floatbook/internal/calc/seal"
)

// sealed yields the bytes of each notice. A review gives thousands, which are sealed on all cores because the feed waits for them.
func (c *Core) sealed(notices []events.Notice) iter.Seq2[[]byte, error] {
	const atOnce = 128
	sealAll := func(some []events.Notice) (bodies parallel.Batch[[]byte]) {
		for i := range some {
			var body []byte
			if body, bodies.Err = seal.Notice(&some[i], c.cause); bodies.Err != nil {
				break
			}
			bodies.Results = append(bodies.Results, body)
		}
		return bodies
	}
	if len(notices) <= atOnce {
		return parallel.Each(slices.Values([]parallel.Batch[[]byte]{sealAll(notices)}))
	}
	return parallel.Each(parallel.Map(slices.Chunk(notices, atOnce), sealAll))
}

// causes caches identities that the record index lacks. One event is behind many notices, and may be slow to decode.
type causes struct {
	mu    sync.Mutex
	bySeq map[events.Seq]events.Ref
}

// cause returns the identity of a record's event.
func (c *Core) cause(seq events.Seq) (events.Ref, error) {
	ref, known := c.cache.Identity(seq)
	if !known {
		ref, known = c.causes.recall(seq)
	}
	if !known {
		record, err := c.record(seq)
		if err != nil {
			return events.Ref{}, err
		}
		// A decoded string may keep the whole event in memory.
		ref = events.Ref{Source: strings.Clone(record.Event.Source), ID: strings.Clone(record.Event.ID)}
		c.causes.remember(seq, ref)
	}
	return ref, nil
}

func (c *causes) recall(seq events.Seq) (events.Ref, bool) {
	c.mu.Lock()
	defer c.mu.Unlock()
	ref, known := c.bySeq[seq]
	return ref, known
}

func (c *causes) remember(seq events.Seq, ref events.Ref) {
	const most = 1 << 15
	c.mu.Lock()
	defer c.mu.Unlock()
	if c.bySeq == nil || len(c.bySeq) == most {
		c.bySeq = map[events.Seq]events.Ref{}
	}
	c.bySeq[seq] = ref
}
