package simulation

import (
	"bytes"
	"encoding/json"
	"fmt"
	"math/rand/v2"
	"slices"
	"strconv"
	"time"

	"github.com/floatbook/floatbook/internal/ingest"
	"github.com/floatbook/floatbook/internal/testkit/scenario"
	"github.com/floatbook/floatbook/internal/transport/feed"
)

const (
	historyLength = 40
	day           = 24 * time.Hour
)

// A history is what happens to a processor whatever its faults: messages, and the passing of time.
type history struct {
	clock    ingest.Clock
	messages []*message
	// upgrade, if not nil, is the first message for a release with a later revision of the rules.
	upgrade *message
}

type message struct {
	// Under the wall clock, a tick and then a return from an outage may come before it.
	tick, returned time.Time

	received time.Time
	request  feed.Request
	body     []byte
}

func pick[T any](random *rand.Rand, from ...T) T { return from[random.IntN(len(from))] }

func newHistory(seed uint64) history {
	random := rand.New(rand.NewPCG(seed, 1))
	h := history{clock: pick(random, ingest.EventsClock, ingest.WallClock)}
	lines := scenario.Random(seed, historyLength)
	longAfter := len(lines)
	if seed%10 == 1 {
		longAfter = random.IntN(len(lines))
	}
	var now time.Time
	for sent := 0; sent < len(lines); {
		batch := slices.Clone(lines[sent:min(sent+1+random.IntN(4), len(lines))])
		sent += len(batch)
		before := now
		now = timeOf(batch[len(batch)-1]).Add(time.Duration(sent) * time.Second)
		if random.IntN(2) == 0 {
			batch = slices.Insert(batch, random.IntN(len(batch)+1), mistake(random, lines[:sent]))
		}
		m := h.add(now, fmt.Appendf(nil, "[%s]", bytes.Join(batch, []byte(","))))
		// Most feeds label their messages. Some only ask for outcomes, and some ask nothing.
		m.request = pick(random, m.request, m.request, m.request, feed.Request{Token: "feed"}, feed.Request{})
		if h.clock == ingest.WallClock && !before.IsZero() {
			m.tick = pick(random, time.Time{}, before.Add(now.Sub(before)/2))
			m.returned = pick(random, time.Time{}, time.Time{}, now.Add(time.Duration(random.IntN(5))*day))
		}
		if sent > longAfter {
			longAfter = len(lines)
			// Not JSON, and long enough to make Pebble turn to a new write-ahead log.
			h.add(now, bytes.Repeat([]byte("?"), 260<<10))
		}
	}
	h.runOn(now.Add(120 * day))
	if seed%3 == 0 {
		h.upgrade = pick(random, h.messages[len(h.messages)/2:]...)
	}
	return h
}

func (h *history) add(received time.Time, body []byte) *message {
	m := &message{received: received, body: body, request: feed.Request{Token: "feed", Batch: strconv.Itoa(len(h.messages))}}
	h.messages = append(h.messages, m)
	return m
}

// runOn passes another review, so that a fold that came back wrong from a fault shows it in a notice.
func (h *history) runOn(until time.Time) {
	m := h.add(until, fmt.Appendf(nil, `{"source":"clock","id":"end","type":"clock.advanced","time":%q}`, until.Format(time.RFC3339)))
	if h.clock == ingest.WallClock {
		m.tick = until
	}
}

// mistake returns a duplicate, a conflict or an event that cannot be read.
func mistake(random *rand.Rand, sent [][]byte) []byte {
	earlier := pick(random, sent...)
	return pick(random, earlier, earlier, bytes.Replace(earlier, []byte(`"time":"202`), []byte(`"time":"201`), 1), []byte(`{"id":"bad"}`))
}

func timeOf(line []byte) time.Time {
	var event struct{ Time time.Time }
	if err := json.Unmarshal(line, &event); err != nil {
		panic(err)
	}
	return event.Time
}
