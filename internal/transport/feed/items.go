package feed

import (
	"bytes"
	"fmt"
	"io"
	"iter"
	"slices"
	"time"

	"github.com/floatbook/floatbook/events"
	"github.com/floatbook/floatbook/internal/ingest/framing"
)

// A Place is where an event was read.
type Place struct {
	File string
	Line int
}

// String writes the place as file:line.
func (p Place) String() string { return fmt.Sprintf("%s:%d", p.File, p.Line) }

// An Item is the bytes of what should be one event.
type Item struct {
	Place Place
	Text  []byte
}

// Items is a series of events to publish. An error ends it.
type Items = iter.Seq2[Item, error]

// Read yields the events of one file, good and bad.
func Read(name string, file io.Reader) Items {
	return func(yield func(Item, error) bool) {
		text, err := framing.RefuseOtherFiles(file)
		if err != nil {
			yield(Item{}, fmt.Errorf("%s: %w", name, err))
			return
		}
		scanner := framing.NewScanner(text)
		for scanner.Scan() {
			frame := scanner.Frame()
			if !yield(Item{Place{name, frame.Line}, bytes.Clone(frame.Text)}, nil) {
				return
			}
		}
		if err := scanner.Err(); err != nil {
			yield(Item{}, fmt.Errorf("%s: %w", name, err))
		}
	}
}

// SortByTime yields the items in order of time, ties as they came, and bad ones first. It holds them all in memory.
func SortByTime(items Items) Items {
	type timed struct {
		Item
		time time.Time
	}
	return func(yield func(Item, error) bool) {
		var all []timed
		for item, err := range items {
			if err != nil {
				yield(Item{}, err)
				return
			}
			entry := timed{Item: item}
			if event, rejection := events.Decode(item.Text); rejection == nil {
				entry.time = event.Time
			}
			all = append(all, entry)
		}
		slices.SortStableFunc(all, func(a, b timed) int { return a.time.Compare(b.time) })
		for _, entry := range all {
			if !yield(entry.Item, nil) {
				return
			}
		}
	}
}
