package feed

import (
	"bytes"
	"context"
	"fmt"
	"time"

	"github.com/go-faster/jx"

	"github.com/floatbook/floatbook/events"
	"github.com/floatbook/floatbook/internal/ingest/framing"
)

const (
	batchEvents = 500
	batchBytes  = 1 << 20
	// linger is how long a batch waits to fill, so that events from a slow pipe are not held back.
	linger = 50 * time.Millisecond
)

// A batch is one message, and the outcomes received for it so far.
type batch struct {
	request  Request
	body     []byte
	places   []Place
	position uint64 // in the stream, once that has it
	outcomes []Outcome
}

func (b *batch) answered() bool { return len(b.outcomes) == len(b.places) }

// halves divides a batch of several events.
func (b *batch) halves() ([]*batch, error) {
	texts, rejection := framing.Split(b.body)
	if rejection != nil || len(texts) != len(b.places) {
		return nil, fmt.Errorf("the events from %s on cannot be divided to fit their stream; send fewer at a time", b.places[0])
	}
	part := func(from, to int) *batch {
		return &batch{body: fmt.Appendf(nil, "[%s]", bytes.Join(texts[from:to], []byte(",\n"))), places: b.places[from:to]}
	}
	return []*batch{part(0, len(texts)/2), part(len(texts)/2, len(texts))}, nil
}

// A packer gathers items into batches.
type packer struct {
	room    int
	open    *batch
	batches chan<- *batch
}

// pack sends batches until the items end, and returns the error that ended them.
func pack(ctx context.Context, items Items, room int, batches chan<- *batch) error {
	var readErr error
	read := make(chan Item, 32)
	// Nothing can interrupt a read from a pipe, so this goroutine is not waited for.
	go func() {
		defer close(read)
		for item, err := range items {
			readErr = err
			if err != nil {
				return
			}
			select {
			case read <- item:
			case <-ctx.Done():
				return
			}
		}
	}()
	p := packer{room: room, batches: batches}
	var overdue <-chan time.Time
	for {
		select {
		case item, more := <-read:
			if !more {
				p.flush(ctx)
				return readErr
			}
			p.add(ctx, item)
			if p.open != nil && len(p.open.places) == 1 {
				overdue = time.After(linger)
			}
		case <-overdue:
			p.flush(ctx)
		case <-ctx.Done():
			return ctx.Err()
		}
	}
}

func (p *packer) add(ctx context.Context, item Item) {
	const punctuation = len(",\n]")
	limit := min(p.room, batchBytes) - punctuation
	// In an array, a broken event could swallow its neighbours.
	if len(item.Text) > limit || len(item.Text) == 0 || item.Text[0] != '{' || !jx.Valid(item.Text) {
		p.flush(ctx)
		p.emit(ctx, p.alone(item))
		return
	}
	if p.open != nil && len(p.open.body)+len(item.Text) > limit {
		p.flush(ctx)
	}
	if p.open == nil {
		p.open = &batch{body: []byte("[")}
	} else {
		p.open.body = append(p.open.body, ",\n"...)
	}
	p.open.body = append(p.open.body, item.Text...)
	p.open.places = append(p.open.places, item.Place)
	if len(p.open.places) == batchEvents {
		p.flush(ctx)
	}
}

func (p *packer) alone(item Item) *batch {
	single := &batch{request: Request{Single: true}, body: item.Text, places: []Place{item.Place}}
	if len(item.Text) > p.room {
		single.body, single.outcomes = nil, []Outcome{Refusal(events.Reject(events.CodeTooLarge,
			"the event is over the %d bytes that this NATS server takes, so it was not sent; split it, or raise the server's max_payload", p.room))}
	}
	return single
}

func (p *packer) flush(ctx context.Context) {
	if p.open != nil {
		p.open.body = append(p.open.body, ']')
		p.emit(ctx, p.open)
		p.open = nil
	}
}

func (p *packer) emit(ctx context.Context, full *batch) {
	select {
	case p.batches <- full:
	case <-ctx.Done():
	}
}
