package processor

import (
	"bytes"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"time"

	"go.uber.org/zap"

	"github.com/floatbook/floatbook/internal/ingest"
	"github.com/floatbook/floatbook/internal/store/eventlog"
	"github.com/floatbook/floatbook/internal/transport/broker"
)

// A catchUp updates a log that is behind the outgoing streams, such as a restored backup.
// It takes the same events again, and lets nothing into the log that differs from what was published under its number.
type catchUp struct {
	*loop
	publisher streamPublisher
	held      Ends
}

// A missedResume says that a notice was published later than it arose, so the lost part of the log had an outage that ended then.
type missedResume struct{ at time.Time }

func (missedResume) Error() string { return "the log lacks a return from an outage" }

func (l *loop) catchUp(ctx context.Context, publisher streamPublisher) (err error) {
	c := catchUp{l, publisher, Ends{}}
	for _, channel := range eventlog.Channels() {
		if c.held[channel], _, err = publisher.Held(ctx, channel); err != nil {
			return err
		}
	}
	if _, behind := c.behind(); !behind {
		return nil
	}
	l.logger.Warn("the log is behind the streams; taking their events again, and checking each notice against the one published")
	consumer, err := l.conn.OpenConsumer(ctx, broker.Position(l.core.Position()))
	if err != nil {
		return err
	}
	defer consumer.Close()
	if err := c.reprocess(ctx, consumer); err != nil {
		return err
	}
	l.logger.Info("the log has caught up with the streams")
	return nil
}

func (c catchUp) behind() (eventlog.Channel, bool) {
	for _, channel := range eventlog.Channels() {
		if c.core.ends[channel] < c.held[channel] {
			return channel, true
		}
	}
	return "", false
}

// reprocess goes one message at a time, so as to stop exactly where the streams do. What follows is the backlog of an outage.
func (c catchUp) reprocess(ctx context.Context, consumer *broker.Consumer) error {
	end, err := consumer.End(ctx)
	if err != nil {
		return err
	}
	var next *Message
	for read := consumer.Start.Sequence; ; {
		channel, behind := c.behind()
		if !behind {
			return nil
		}
		if next == nil && read < end {
			delivery, err := consumer.Next(ctx)
			if err != nil {
				return err
			}
			next = c.message(delivery)
			read = delivery.Position.Sequence
			if err := c.checkStamps(next); err != nil {
				return err
			}
		}
		due, err := c.nextDue(ctx)
		switch {
		case err != nil:
		case due.After(c.core.book.Clock()) && (next == nil || due.Before(next.Received)):
			err = c.try(ctx, func() (Step, error) { return c.core.Tick(due) })
		case next != nil:
			err = c.try(ctx, func() (Step, error) { return c.core.Take([]*Message{next}) })
			next = nil
		default:
			err = disagree(channel, "floatbook.%s has reached message %d, and the stream of events brings the log only to %d", channel, c.held[channel], c.core.ends[channel])
		}
		if err != nil {
			return err
		}
	}
}

// nextDue returns the time of the first notice that the log lacks, or zero. Under the wall clock it may need no event.
func (c catchUp) nextDue(ctx context.Context) (due time.Time, err error) {
	for _, channel := range eventlog.Channels() {
		if c.config.Clock != ingest.WallClock || channel == eventlog.Rejections || c.core.ends[channel] >= c.held[channel] {
			continue
		}
		body, err := c.publisher.streams.Published(ctx, streamOf(channel), c.core.ends[channel]+1)
		if err != nil {
			return due, err
		}
		if at := c.timeOf(body); !at.IsZero() && (due.IsZero() || at.Before(due)) {
			due = at
		}
	}
	return due, nil
}

// timeOf returns a notice's time, or zero under the events clock, or if the time is unreadable or too far ahead.
func (c catchUp) timeOf(notice []byte) time.Time {
	var head struct{ Time time.Time }
	if c.config.Clock != ingest.WallClock || json.Unmarshal(notice, &head) != nil || head.Time.Sub(c.clockGuard.trusted) > longestSkew {
		return time.Time{}
	}
	return head.Time
}

// try commits a step if its notices are those published. If they show an outage, it logs that and tries again.
func (c catchUp) try(ctx context.Context, step func() (Step, error)) error {
	for {
		c.core.preCommit = func(entries []eventlog.OutboxEntry) error { return c.compare(ctx, entries) }
		_, err := step()
		c.core.preCommit = nil
		missed, outage := errors.AsType[missedResume](err)
		if !outage {
			return fatalUnlessVetoed(err)
		}
		if err := c.refold(ctx); err != nil {
			return err
		}
		if _, err := c.core.Resume(missed.at); err != nil {
			return fatalUnlessVetoed(err)
		}
	}
}

// compare checks what a step would publish. Under an earlier revision of the rules, the step takes its notices from the streams.
func (c catchUp) compare(ctx context.Context, entries []eventlog.OutboxEntry) error {
	if c.core.outdated() {
		if _, err := (heir{c.core, c.publisher.streams}).inherit(ctx); err != nil {
			return err
		}
	}
	for _, entry := range entries {
		if entry.Sequence > c.held[entry.Channel] {
			continue
		}
		published, err := c.publisher.streams.Published(ctx, streamOf(entry.Channel), entry.Sequence)
		if err != nil {
			return err
		}
		if published == nil || bytes.Equal(published, entry.Notice) {
			continue
		}
		if entry.Channel == eventlog.Rejections {
			if record, err := c.core.record(entry.Record); err != nil {
				return err
			} else if broker.Rejects(published, record) {
				continue
			}
		} else if at := c.timeOf(published); at.After(c.timeOf(entry.Notice)) && at.After(c.core.book.Returned()) {
			return missedResume{at}
		}
		return disagree(entry.Channel, "message %d on floatbook.%s is not what the stream of events now gives", entry.Sequence, entry.Channel)
	}
	return nil
}

// A disagreement is a stream whose numbers the log would use again for other content.
type disagreement struct {
	channel eventlog.Channel
	fault   string
}

func disagree(channel eventlog.Channel, format string, args ...any) error {
	return fatal{disagreement{channel, fmt.Sprintf(format, args...)}}
}

func (d disagreement) Error() string {
	return d.fault + ": the data folder is older than the streams, and cannot catch up; serve the newest folder or backup, with the --clock and --parameters that it had. " +
		"Failing that, start once with --reissue-notices, which replaces the stream with this log's notices: every subscriber must then start again from sequence 1"
}

// withdraw deletes a stream that the log disagrees with, so that it is filled afresh. A file keeps what it said.
func (l *loop) withdraw(ctx context.Context, d disagreement) error {
	path := filepath.Join(l.config.Folder, fmt.Sprintf("withdrawn-%s-%s.jsonl", d.channel, time.Now().UTC().Format("20060102T150405.000Z")))
	file, err := os.OpenFile(path, os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o600)
	if err != nil {
		return fatal{err}
	}
	if err := errors.Join(l.conn.CopyStream(ctx, streamOf(d.channel), file), file.Sync(), file.Close()); err != nil {
		return errors.Join(err, os.Remove(path))
	}
	if err := l.conn.JetStream.DeleteStream(ctx, string(streamOf(d.channel))); err != nil {
		return err
	}
	l.logger.Warn("replacing a stream that disagrees with the log; its subscribers must start again from sequence 1",
		zap.String("fault", d.fault), zap.String("kept_in", path))
	return nil
}
