// Subscriber is an example of a program that follows floatbook's weights. It keeps its place
// in a file, so however long it was away it resumes with the first notice that it has not had.
//
//	go run ./examples/subscriber
package main

import (
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"log"
	"os"
	"os/signal"

	"github.com/nats-io/nats.go"
	"github.com/nats-io/nats.go/jetstream"
	"github.com/shopspring/decimal"

	"github.com/floatbook/floatbook/events"
)

func main() {
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt)
	err := run(ctx, cmp.Or(os.Getenv("NATS_URL"), nats.DefaultURL), "subscriber.json", os.Stdout)
	stop()
	if !errors.Is(err, context.Canceled) {
		log.Fatal(err)
	}
}

// A book is saved whole, so that its place and its weights never disagree. With a database, use one transaction.
type book struct {
	Sequence uint64
	// Weights are by methodology and security, and Schedule by those and the effective day.
	Weights, Schedule map[string]decimal.Decimal
}

func (b *book) apply(n *events.Notice) {
	line := string(n.Data.Methodology) + " " + string(n.Subject)
	entry := line + " " + n.Data.Effective.String()
	switch n.Type {
	case events.WeightScheduled, events.WeightAmended:
		b.Schedule[entry] = n.Data.Weight
	case events.WeightCancelled:
		delete(b.Schedule, entry)
	case events.WeightEffective:
		delete(b.Schedule, entry)
		b.Weights[line] = n.Data.Weight
	default:
	}
	b.Sequence = n.Data.Sequence
}

func load(path string) (*book, error) {
	b := &book{Weights: map[string]decimal.Decimal{}, Schedule: map[string]decimal.Decimal{}}
	text, err := os.ReadFile(path)
	if errors.Is(err, fs.ErrNotExist) {
		return b, nil
	} else if err != nil {
		return nil, err
	}
	return b, json.Unmarshal(text, b)
}

func (b *book) save(path string) error {
	text, err := json.Marshal(b)
	if err != nil {
		return err
	}
	if err := os.WriteFile(path+".new", text, 0o600); err != nil {
		return err
	}
	return os.Rename(path+".new", path)
}

func run(ctx context.Context, url, path string, out io.Writer) error {
	b, err := load(path)
	if err != nil {
		return err
	}
	conn, err := nats.Connect(url, nats.MaxReconnects(-1))
	if err != nil {
		return err
	}
	defer conn.Close()
	messages, err := noticesAfter(ctx, conn, b.Sequence)
	if err != nil {
		return err
	}
	defer messages.Stop()
	for {
		message, err := messages.Next(jetstream.NextContext(ctx))
		if err != nil {
			return err
		}
		var n events.Notice
		// Only a notice has the header. After a fault one may come again.
		if message.Headers().Get("Floatbook-Sequence") == "" || json.Unmarshal(message.Data(), &n) != nil || n.Data.Sequence <= b.Sequence {
			continue
		}
		if n.Data.Sequence != b.Sequence+1 {
			return fmt.Errorf("notices %d to %d are missing from the stream", b.Sequence+1, n.Data.Sequence-1)
		}
		b.apply(&n)
		if err := b.save(path); err != nil {
			return err
		}
		fmt.Fprintf(out, "%d %s %q %s from %s\n", n.Data.Sequence, n.Type, n.Subject, n.Data.Weight, n.Data.Effective)
	}
}

// noticesAfter relies on a notice never being earlier in the stream than its own sequence.
func noticesAfter(ctx context.Context, conn *nats.Conn, sequence uint64) (jetstream.MessagesContext, error) {
	js, err := jetstream.New(conn)
	if err != nil {
		return nil, err
	}
	consumer, err := js.OrderedConsumer(ctx, "FLOATBOOK_WEIGHTS", jetstream.OrderedConsumerConfig{
		DeliverPolicy: jetstream.DeliverByStartSequencePolicy, OptStartSeq: sequence + 1,
	})
	if err != nil {
		return nil, err
	}
	return consumer.Messages()
}
