package backup_test

import (
	"bytes"
	"errors"
	"os"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/floatbook/floatbook/events"
	"github.com/floatbook/floatbook/internal/ingest"
	"github.com/floatbook/floatbook/internal/processor"
	"github.com/floatbook/floatbook/internal/processor/processortest"
	"github.com/floatbook/floatbook/internal/store/backup"
	"github.com/floatbook/floatbook/internal/store/eventlog"
	"github.com/floatbook/floatbook/internal/testkit/scenario"
	"github.com/floatbook/floatbook/internal/transport/broker"
)

func TestNoticesOfSegmentsAreSentOnceAndVerified(t *testing.T) {
	text, err := os.ReadFile(scenario.Named("geis-segments").Events())
	must(t, err)
	lines := strings.Split(strings.TrimSpace(string(text)), "\n")
	afterLockDown := 1 + slices.IndexFunc(lines, func(line string) bool { return strings.Contains(line, "warning.issued") })

	p := processortest.Start(t, processor.Config{Clock: ingest.EventsClock})
	p.Publish(lines[:afterLockDown]...)
	p = p.Restart()
	p.Publish(lines...)
	// Nine openings; five changes that are scheduled, moved by two notices and put in force; two that are called off; one delisting.
	notices := p.Notices(events.Segments)
	if want := 9 + 5*4 + 2*2 + 2; len(notices) != want || notices[want-1].Data.Sequence != uint64(want) {
		t.Fatalf("the stream has %d notices, want %d", len(notices), want)
	}

	must(t, p.Client.JetStream.DeleteStream(t.Context(), string(broker.TopicStream(events.Segments))))
	p = p.Restart()
	processortest.Eventually(t, "the stream to be refilled", func() bool { return reflect.DeepEqual(p.Notices(events.Segments), notices) })
	must(t, p.Stop())

	file := exported(t, p.Config.Folder)
	_, err = verified(t, restored(t, file), nil)
	must(t, err)
	_, err = verified(t, rewritten(t, file, func(e *backup.Entry) {
		for i, o := range e.Outbox {
			if o.Channel == eventlog.Channel(events.Segments) {
				e.Outbox[i].Notice = bytes.Replace(o.Notice, []byte(`"segment":"micro"`), []byte(`"segment":"mid"`), 1)
			}
		}
	}), nil)
	if d, _ := errors.AsType[*backup.Difference](err); d == nil || d.Topic != events.Segments || !bytes.Contains(d.Replayed, []byte("J-FALLS")) {
		t.Errorf("a changed segment gives %v", err)
	}
}
