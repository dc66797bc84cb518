package replica

import (
	"context"
	"errors"
	"fmt"

	"github.com/nats-io/nats.go"
	"github.com/nats-io/nats.go/jetstream"

	"github.com/floatbook/floatbook/events"
	"github.com/floatbook/floatbook/internal/transport/broker"
)

const (
	partHeader = "Floatbook-Part"
	partLayout = "%d of %d after record %d by %s"
)

// A part is one message of the stream. An entry is a run of them, and counts only if the run is whole.
type part struct {
	number, of int // from 1; 0 for a message that is gone, or another client's
	after      events.Seq
	writer     string
	body       []byte
}

func (p part) message() *nats.Msg {
	label := fmt.Sprintf(partLayout, p.number, p.of, p.after, p.writer)
	return &nats.Msg{Subject: broker.LogSubject, Header: nats.Header{partHeader: {label}}, Data: p.body}
}

// partAt reads a message, and reports whether the stream has it.
func (s *Stream) partAt(ctx context.Context, at uint64) (p part, found bool, err error) {
	message, err := s.stream.GetMsg(ctx, at)
	if errors.Is(err, jetstream.ErrMsgNotFound) {
		return part{}, false, nil
	}
	if err != nil {
		return part{}, false, fmt.Errorf("read %s: %w", broker.LogStream, err)
	}
	if read, _ := fmt.Sscanf(message.Header.Get(partHeader), partLayout, &p.number, &p.of, &p.after, &p.writer); read < 4 {
		return part{}, true, nil
	}
	p.body = message.Data
	return p, true, nil
}
