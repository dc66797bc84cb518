package broker

import (
	"context"

	"github.com/nats-io/nats.go/jetstream"
)

// orderedMessages are those of an ordered consumer. While NATS is down the client keeps trying to replace
// the consumer, and ignores contexts and Stop. So it is read in a goroutine that nobody waits for.
type orderedMessages struct {
	arrived chan jetstream.Msg
	err     error // why arrived was closed
	stop    context.CancelFunc
}

func readOrdered(messages jetstream.MessagesContext) *orderedMessages {
	reading, stop := context.WithCancel(context.Background())
	context.AfterFunc(reading, messages.Stop)
	o := &orderedMessages{arrived: make(chan jetstream.Msg), stop: stop}
	go func() {
		defer close(o.arrived)
		for {
			var message jetstream.Msg
			if message, o.err = messages.Next(); o.err != nil {
				return
			}
			select {
			case o.arrived <- message:
			case <-reading.Done():
			}
		}
	}()
	return o
}

func (o *orderedMessages) next(ctx context.Context) (jetstream.Msg, error) {
	select {
	case message, more := <-o.arrived:
		if !more {
			return nil, o.err
		}
		return message, nil
	case <-ctx.Done():
		return nil, ctx.Err()
	}
}
