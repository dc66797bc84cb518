package main

import (
	"bytes"
	"context"
	"encoding/binary"
	"encoding/json"
	"errors"
	"fmt"
	"path/filepath"
	"runtime"
	"time"

	"github.com/cockroachdb/pebble/v2"
	"go.uber.org/zap"
	"golang.org/x/sync/errgroup"

	"github.com/floatbook/floatbook/internal/transport/broker"
)

// A plainEvent is what a plain program would decode: typed fields, no map, and numbers left as text.
type plainEvent struct {
	SpecVersion string    `json:"specversion"`
	ID          string    `json:"id"`
	Source      string    `json:"source"`
	Type        string    `json:"type"`
	Subject     string    `json:"subject"`
	Time        time.Time `json:"time"`
	Data        struct {
		plainHolding
		Held     string         `json:"held"`
		Price    string         `json:"price"`
		Currency string         `json:"currency"`
		Volume   int64          `json:"volume"`
		Limit    string         `json:"limit"`
		Holdings []plainHolding `json:"holdings"`
	} `json:"data"`
}

type plainHolding struct {
	Holder   string `json:"holder"`
	Category string `json:"category"`
	Shares   int64  `json:"shares"`
}

type quiet struct{ pebble.Logger }

func (quiet) Infof(string, ...any) {}

func (j job) plainStore(use func(*pebble.DB) error) error {
	db, err := pebble.Open(filepath.Join(j.Dir, "plain"), &pebble.Options{Logger: quiet{pebble.DefaultLogger}, CacheSize: 128 << 20, MemTableSize: 32 << 20})
	if err != nil {
		return err
	}
	return errors.Join(use(db), db.Close())
}

// plainIngest reads the stream as the processor does, decodes each event and appends each array in a synced batch.
func plainIngest(ctx context.Context, j job, found result) error {
	server, err := broker.Embed(filepath.Join(j.Dir, "plain-nats"), "127.0.0.1:0", zap.NewNop())
	if err != nil {
		return err
	}
	defer server.Stop()
	own, err := server.Connect()
	if err != nil {
		return err
	}
	url, err := server.Listen()
	if err = errors.Join(err, own.EnsureStreams(ctx, "plain", broker.Position{})); err != nil {
		return err
	}
	client, err := broker.Connect(ctx, broker.Remote{URL: url})
	if err != nil {
		return err
	}
	consumer, err := own.OpenConsumer(ctx, broker.Position{})
	if err != nil {
		return err
	}
	err = j.plainStore(func(db *pebble.DB) (err error) {
		found.Times[ingestBaseline], err = timed(func() error {
			both, ctx := errgroup.WithContext(ctx)
			both.Go(func() error { return feedFile(ctx, client.JetStream, j.file()) })
			both.Go(func() error { return storeAll(ctx, consumer, db, uint64(j.Events)) })
			return both.Wait()
		})
		return err
	})
	consumer.Close()
	if err != nil {
		return err
	}
	found.Times[publishBaseline], err = percentile(99, j.samples(), lightLoad, func(n int) error {
		_, err := client.JetStream.Publish(ctx, eventsSubject, []byte(lowerLimit(n)))
		return err
	})
	return err
}

func storeAll(ctx context.Context, consumer *broker.Consumer, db *pebble.DB, all uint64) error {
	for stored := uint64(0); stored < all; {
		delivery, err := consumer.Next(ctx)
		if err != nil {
			return err
		}
		batch, array := db.NewBatch(), json.NewDecoder(bytes.NewReader(delivery.Body))
		for _, err = array.Token(); err == nil && array.More(); stored++ {
			start := array.InputOffset()
			if err = array.Decode(new(plainEvent)); err == nil {
				text := bytes.TrimPrefix(delivery.Body[start:array.InputOffset()], []byte(","))
				err = batch.Set(binary.BigEndian.AppendUint64(nil, stored), text, nil)
			}
		}
		if err := errors.Join(err, batch.Commit(pebble.Sync), batch.Close()); err != nil {
			return err
		}
	}
	return nil
}

// plainDecoding decodes the events from Pebble and from the file, on one core.
func plainDecoding(_ context.Context, j job, found result) error {
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(1))
	decoded := 0
	decode := func(text []byte) error {
		decoded++
		return json.Unmarshal(text, new(plainEvent))
	}
	err := j.plainStore(func(db *pebble.DB) (err error) {
		found.Times[scanBaseline], err = timed(func() error {
			values, err := db.NewIter(nil)
			if err != nil {
				return err
			}
			for more := values.First(); more && err == nil; more = values.Next() {
				err = decode(values.Value())
			}
			return errors.Join(err, values.Close())
		})
		return err
	})
	if err != nil {
		return err
	}
	if found.Times[fileBaseline], err = timed(func() error { return eachLine(j.file(), decode) }); err == nil && decoded != 2*j.Events {
		err = fmt.Errorf("decoded %d events, not twice %d", decoded, j.Events)
	}
	return err
}
