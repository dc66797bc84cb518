package main

import (
	"bufio"
	"context"
	"fmt"
	"os"
	"slices"
	"time"

	"github.com/nats-io/nats.go/jetstream"

	"github.com/floatbook/floatbook/internal/transport/broker"
)

const (
	arrayEvents   = 500
	eventsSubject = broker.EventsPrefix + "bench"
	samples       = 1000
)

// eachLine calls do with each line of a file.
func eachLine(path string, do func(line []byte) error) error {
	file, err := os.Open(path)
	if err != nil {
		return err
	}
	defer file.Close() //nolint:errcheck // it was only read
	lines := bufio.NewScanner(file)
	lines.Buffer(make([]byte, 256<<10), 1<<20)
	for lines.Scan() {
		if err := do(lines.Bytes()); err != nil {
			return err
		}
	}
	return lines.Err()
}

// feedFile publishes a file in arrays, as any JetStream client can, each once the one before is stored.
func feedFile(ctx context.Context, js jetstream.JetStream, path string) error {
	var array []byte
	count := 0
	send := func() error {
		array[0] = '['
		_, err := js.Publish(ctx, eventsSubject, append(array, ']'))
		array, count = array[:0], 0
		return err
	}
	err := eachLine(path, func(line []byte) error {
		array, count = append(append(array, ','), line...), count+1
		if count == arrayEvents {
			return send()
		}
		return nil
	})
	if err != nil || count == 0 {
		return err
	}
	return send()
}

// lateEvent is an event that follows the workload.
func lateEvent(id string, at time.Time, rest string) string {
	return fmt.Sprintf(`{"id":%q,"source":"bench","time":%q,%s}`, id, at.Format(time.RFC3339), rest)
}

// percentile times some tries, with a pause before each if the load is to be light.
func percentile(p, tries int, pause time.Duration, try func(n int) error) (time.Duration, error) {
	times := make([]time.Duration, tries)
	for n := range times {
		time.Sleep(pause)
		began := time.Now()
		if err := try(n); err != nil {
			return 0, err
		}
		times[n] = time.Since(began)
	}
	slices.Sort(times)
	return times[(tries-1)*p/100], nil
}

func timed(do func() error) (time.Duration, error) {
	return percentile(0, 1, 0, func(int) error { return do() })
}
