package backup_test

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"strings"
	"sync/atomic"
	"testing"
	"time"

	"github.com/nats-io/nats.go"

	"github.com/floatbook/floatbook/events"
	"github.com/floatbook/floatbook/internal/ingest"
	"github.com/floatbook/floatbook/internal/processor"
	"github.com/floatbook/floatbook/internal/processor/processortest"
	"github.com/floatbook/floatbook/internal/store/backup"
	"github.com/floatbook/floatbook/internal/store/eventlog"
)

// A served is a processor whose log takes several pages, and the number of readers that Serve has open.
type served struct {
	*processortest.Processor
	open atomic.Int32
	stop func()
}

func serve(t *testing.T) *served {
	s := &served{Processor: processortest.Start(t, processor.Config{Clock: ingest.EventsClock})}
	s.Publish(story[0], `{"padding":"`+strings.Repeat("x", 3*backup.MaxPageBytes)+`"}`, story[1])
	s.stop = s.answer(t, s.Processor)
	return s
}

// answer gives the log of s on the server of another processor, or its own.
func (s *served) answer(t *testing.T, on *processortest.Processor) (stop func()) {
	stop, err := backup.Serve(processortest.Connect(t, on.URL()), s.Config.Folder, func() (*eventlog.Reader, func()) {
		s.open.Add(1)
		view := s.View()
		return view.Reader, func() {
			s.open.Add(-1)
			if err := view.Close(); err != nil {
				t.Error(err)
			}
		}
	})
	must(t, err)
	t.Cleanup(stop)
	return stop
}

func (s *served) fetch(t *testing.T) (backup.Copy, func()) {
	c, stop, err := backup.Fetch(t.Context(), s.Client, "", backup.Identities)
	must(t, err)
	return c, stop
}

func TestABackupOfAServedLogIsOfOneMoment(t *testing.T) {
	s := serve(t)
	c, stop := s.fetch(t)
	defer stop()
	s.Publish(registered("C", "01-03", ""))
	var file bytes.Buffer
	summary, err := backup.Write(t.Context(), &file, c)
	must(t, err)
	if summary.Records != 4 {
		t.Errorf("the backup has %d records, want the settings and three messages", summary.Records)
	}
	processortest.Eventually(t, "the view's release", func() bool { return s.open.Load() == 0 })

	_, err = verified(t, restored(t, file.Bytes()), &summary.Hash)
	must(t, err)
	later, stop := s.fetch(t)
	defer stop()
	if verdict, err := backup.Verify(t.Context(), later, &summary.Hash); err != nil || verdict.Records != 5 || verdict.Noted != 4 {
		t.Errorf("got %+v, %v", verdict, err)
	}
}

func TestAReadingStaysWithOneProcessor(t *testing.T) {
	one, other := serve(t), serve(t)
	other.answer(t, one.Processor)
	for range 6 {
		c, stop := one.fetch(t)
		_, err := backup.Verify(t.Context(), c, nil)
		must(t, err)
		stop()

		c, stop, err = backup.Fetch(t.Context(), one.Client, other.Config.Folder, backup.Contents)
		must(t, err)
		stop()
		if c.Head.Position != other.Status().Head.Position {
			t.Fatal("a folder's log came from another folder's processor")
		}
		processortest.Eventually(t, "the views' release", func() bool { return one.open.Load()+other.open.Load() == 0 })
	}
}

func TestReadingsAreLimitedAndEndWithTheirClientOrProcessor(t *testing.T) {
	s := serve(t)
	c, _ := s.fetch(t)
	var stop func()
	for range backup.MaxReadings - 1 {
		_, stop = s.fetch(t)
	}
	_, _, err := backup.Fetch(t.Context(), s.Client, "", backup.Contents)
	says(t, err, fmt.Sprintf("already giving %d", backup.MaxReadings))
	stop()
	processortest.Eventually(t, "the release of its view", func() bool { return s.open.Load() == backup.MaxReadings-1 })
	processortest.Eventually(t, "a free place", func() bool {
		_, _, err := backup.Fetch(t.Context(), s.Client, "", backup.Contents)
		return err == nil
	})

	s.stop()
	if s.open.Load() != 0 {
		t.Errorf("%d views outlived the stop", s.open.Load())
	}
	must(t, s.Stop())
	if _, err := backup.Write(t.Context(), io.Discard, c); err == nil {
		t.Error("a backup was completed without its processor")
	}
}

func TestAReplyCannotBeSteeredIntoAStream(t *testing.T) {
	s := serve(t)
	const subject = "floatbook.weights.ftse-uk.A"
	heard, err := s.Client.SubscribeSync(subject)
	must(t, err)
	must(t, s.Client.PublishRequest(backup.OpenSubject, subject, nil))
	c, stop := s.fetch(t) // which comes after it
	defer stop()
	_, err = backup.Verify(t.Context(), c, nil)
	must(t, err)
	if message, err := heard.NextMsg(time.Millisecond); !errors.Is(err, nats.ErrTimeout) || len(s.Notices(events.Weights)) != 2 {
		t.Errorf("got %v, %v", message, err)
	}
}
