package console

import (
	"context"
	"encoding/json"
	"slices"
	"strconv"
	"sync"
	"sync/atomic"

	"github.com/floatbook/floatbook/internal/query"
	"github.com/floatbook/floatbook/replay"
)

// A shelf keeps the latest answers to one kind of question, so that searching and paging replay nothing.
type shelf[Request, Answer any] struct {
	size int
	work func(context.Context, replay.Source, query.Point, Request) (*Answer, error)
	// glances, if set, reports whether the processor's own fold can answer a request.
	glances func(Request) bool

	mu    sync.Mutex
	slots []*slot[Answer] // the most recently used first
}

type slot[Answer any] struct {
	question string
	working  chan struct{} // held while the answer is worked out, so that those who ask at once share it
	kept     atomic.Pointer[kept[Answer]]
}

type kept[Answer any] struct {
	answer *Answer
	point  query.Point
}

// get answers from the end of the log. While a feed runs that end is always moving, so a table's own
// links name the point that they were drawn from, in "at", and get that answer for as long as it is kept.
func (s *shelf[Request, Answer]) get(v *visit, request Request) (*Answer, error) {
	question, err := json.Marshal(request)
	if err != nil {
		return nil, err
	}
	slot := s.slot(string(question))
	defer s.tidy(slot)
	k := slot.kept.Load()
	if !k.serves(v) {
		select {
		case slot.working <- struct{}{}:
			defer func() { <-slot.working }()
		case <-v.ctx.Done():
			return nil, v.ctx.Err()
		}
		k = slot.kept.Load()
	}
	if !k.serves(v) {
		k = new(kept[Answer])
		ask := v.server.Together
		if s.glances != nil && s.glances(request) {
			ask = v.server.Glance
		}
		if err := ask(v.ctx, func(ctx context.Context, log replay.Source, point query.Point) (err error) {
			k.point = point
			k.answer, err = s.work(ctx, log, point, request)
			return err
		}); err != nil {
			return nil, err
		}
		slot.kept.Store(k)
	}
	v.Point = k.point
	return k.answer, nil
}

func (k *kept[Answer]) serves(v *visit) bool {
	return k != nil && (k.point.Seq >= v.Latest.Seq || pin(k.point) == v.Here.Get("at"))
}

func pin(point query.Point) string { return strconv.FormatUint(uint64(point.Seq), 10) }

func (s *shelf[Request, Answer]) slot(question string) *slot[Answer] {
	s.mu.Lock()
	defer s.mu.Unlock()
	if i := slices.IndexFunc(s.slots, func(other *slot[Answer]) bool { return other.question == question }); i >= 0 {
		return s.slots[i]
	}
	s.slots = append(s.slots, &slot[Answer]{question: question, working: make(chan struct{}, 1)})
	return s.slots[len(s.slots)-1]
}

// tidy puts a slot first if it has an answer, and drops the oldest answers. A question that failed pushes out none.
func (s *shelf[Request, Answer]) tidy(used *slot[Answer]) {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.slots = slices.DeleteFunc(s.slots, func(other *slot[Answer]) bool { return other.question == used.question })
	if used.kept.Load() != nil {
		s.slots = slices.Insert(s.slots, 0, used)
	}
	answers := 0
	s.slots = slices.DeleteFunc(s.slots, func(other *slot[Answer]) bool {
		if other.kept.Load() == nil {
			return false
		}
		answers++
		return answers > s.size
	})
}
