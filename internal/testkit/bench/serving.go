package main

import (
	"context"
	"errors"
	"fmt"
	"strings"
	"time"

	"github.com/floatbook/floatbook/calendar"
	"github.com/floatbook/floatbook/events"
	"github.com/floatbook/floatbook/internal/base/memlimit"
	"github.com/floatbook/floatbook/internal/ingest"
	"github.com/floatbook/floatbook/internal/processor"
	"github.com/floatbook/floatbook/internal/store/eventlog"
	"github.com/floatbook/floatbook/internal/transport/broker"
	"github.com/floatbook/floatbook/internal/transport/feed"
)

const lightLoad = 5 * time.Millisecond

// A served is a running processor, and a client's connection to it.
type served struct {
	*processor.Service
	client *broker.Conn
}

func (j job) serve(ctx context.Context, onCommit func(processor.Committed), use func(served) error) error {
	go memlimit.Hold(ctx.Done())
	service, err := processor.Start(ctx, processor.Config{Folder: j.folder(), Listen: "127.0.0.1:0", Clock: ingest.EventsClock, OnCommit: onCommit})
	if err != nil {
		return err
	}
	client, err := broker.Connect(ctx, broker.Remote{URL: service.URL()})
	if err == nil {
		err = use(served{service, client})
		client.Close()
	}
	return errors.Join(err, service.Stop())
}

// advance returns when the clock has reached an instant, and every notice up to then is in its stream.
func (s served) advance(ctx context.Context, to time.Time) error {
	return s.publish(ctx, lateEvent(to.Format(time.RFC3339), to, `"type":"clock.advanced"`))
}

func (s served) publish(ctx context.Context, event string) error {
	return feed.Publisher{Conn: s.client, Report: func(feed.Place, feed.Outcome) {}}.Publish(ctx, feed.Read("bench", strings.NewReader(event)))
}

func endOfWorkload() time.Time { return lastDay().UTC().Add(15 * time.Hour) }

func durableIngest(ctx context.Context, j job, found result) error {
	return j.serve(ctx, nil, func(s served) (err error) {
		found.Times[ingestTime], err = timed(func() error {
			return errors.Join(feedFile(ctx, s.client.JetStream, j.file()), s.advance(ctx, endOfWorkload()))
		})
		found.Memory[ingestTime] = mostResident()
		err = errors.Join(err, s.weightsOfToday(ctx, j, found))
		view := s.View()
		head, headErr := view.Head()
		rejected, rejectedErr := view.OutboxEnd(eventlog.Rejections)
		if err = errors.Join(err, headErr, rejectedErr, view.Close()); err == nil && (rejected > 0 || int(head.Seq) != j.Events+2) {
			err = fmt.Errorf("%d events gave %d records, %d of them rejected", j.Events, head.Seq, rejected)
		}
		return err
	})
}

// lowerLimit is an event that gives one notice.
func lowerLimit(n int) string {
	return lateEvent(fmt.Sprint(n), endOfWorkload(), fmt.Sprintf(`"type":"fol.changed","subject":%q,"data":{"limit":"0.%05d"}`, "PROBE", 49_000-n))
}

// restart times a start on the whole log, and then single events and a review.
func restart(ctx context.Context, j job, found result) error {
	began, commits := time.Now(), make(chan time.Time, 1)
	return j.serve(ctx, func(processor.Committed) {
		select {
		case commits <- time.Now():
		default:
		}
	}, func(s served) (err error) {
		found.Times[restartTime] = time.Since(began)
		if found.Times[noticeTime], err = s.eventToNotice(ctx, j.samples()); err != nil {
			return err
		}
		// The December review is decided, and then comes into force, on two of these days.
		for day := lastDay() + 1; day <= calendar.MustDay("2024-12-24") && err == nil; day++ {
			select {
			case <-commits:
			default:
			}
			began := time.Now()
			if err = s.advance(ctx, day.UTC().Add(12*time.Hour)); err == nil {
				found.Times[reviewNotices] = max(found.Times[reviewNotices], time.Since(began))
				found.Times[reviewHold] = max(found.Times[reviewHold], (<-commits).Sub(began))
			}
		}
		found.Memory[restartTime] = mostResident()
		return err
	})
}

func (s served) eventToNotice(ctx context.Context, samples int) (time.Duration, error) {
	watcher, err := s.client.Watch(ctx, broker.Selection{Topic: events.Weights})
	if err != nil {
		return 0, err
	}
	defer watcher.Close()
	roundTrip := func(event string) error {
		if _, err := s.client.JetStream.Publish(ctx, eventsSubject, []byte(event)); err != nil {
			return err
		}
		_, _, err := watcher.Next(ctx)
		return err
	}
	const probe = `"type":"security.registered","subject":"PROBE","data":{"methodologies":["ftse-geis"],"calendar":"XNYS","country":"US","shares":1000,"holdings":[]}`
	if err := roundTrip(lateEvent("probe", endOfWorkload(), probe)); err != nil {
		return 0, err
	}
	return percentile(99, samples, lightLoad, func(n int) error { return roundTrip(lowerLimit(n)) })
}
