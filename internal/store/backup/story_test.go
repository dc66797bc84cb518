package backup_test

import (
	"bytes"
	"cmp"
	"fmt"
	"io"
	"math"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/floatbook/floatbook/events"
	"github.com/floatbook/floatbook/internal/ingest"
	"github.com/floatbook/floatbook/internal/processor"
	"github.com/floatbook/floatbook/internal/processor/processortest"
	"github.com/floatbook/floatbook/internal/store/backup"
	"github.com/floatbook/floatbook/internal/store/eventlog"
	"github.com/floatbook/floatbook/internal/testkit/scenario"
	"github.com/floatbook/floatbook/replay"
)

var must = processortest.Must

func says(t *testing.T, err error, words string) {
	t.Helper()
	if err == nil || !strings.Contains(err.Error(), words) {
		t.Errorf("got %v, want an error with %q", err, words)
	}
}

func event(id, kind, subject, day, data string) string {
	return fmt.Sprintf(`{"source":"desk", "id":%q, "type":%q, "subject":%q, "time":"2024-%sT09:00:00Z", "data":{%s}}`, id, kind, subject, day, data)
}

func registered(security, day, holdings string) string {
	return event(security, "security.registered", security, day,
		`"methodologies":["ftse-uk"],"calendar":"XLON","country":"GB","name":"Café <&> 株","shares":1000,"holdings":[`+holdings+`]`)
}

// story is records 2 to 8. The settings are record 1.
var story = []string{
	registered("A", "01-02", ""),
	registered("BT.A", "01-02", `{"holder":"state","category":"government","shares":200}`),
	event("bought", "holding.changed", "A", "01-10", "\r\n"+`"holder":"state","category":"government","shares":400`),
	"{oops\xff",
	event("wrong", "holding.changed", "BT.A", "01-11", `"holder":"founder","category":"founder","shares":300`),
	event("typo", "fol.changed", "A", "01-11", `"limit":49`),
	event("undo", "event.retracted", "", "01-12", `"source":"desk","id":"wrong"`),
}

// storyHistory follows from the rules. The state's 40% of A counts from the March review,
// on the Monday after its third Friday. The founder's holding in BT.A was retracted before the cut-off.
var storyHistory = []string{"2024-01-02,A,ftse-uk,1", "2024-01-02,BT.A,ftse-uk,0.8", "2024-03-18,A,ftse-uk,0.6"}

var afterStory = time.Date(2024, time.March, 19, 0, 0, 0, 0, time.UTC)

// tell returns a running processor whose log has every kind of record.
func tell(t *testing.T, config processor.Config) *processortest.Processor {
	config.Clock = ingest.EventsClock
	p := processortest.Start(t, config)
	for _, message := range story {
		_, err := p.Client.JetStream.Publish(t.Context(), "floatbook.events.desk", []byte(message))
		must(t, err)
	}
	processortest.Eventually(t, "the story", func() bool { return len(p.Records()) == 1+len(story) })

	clock := processortest.NewClock(time.Date(2024, time.February, 20, 12, 0, 0, 0, time.UTC))
	p.Config.Clock, p.Config.WallClock, p.Config.Stall = ingest.WallClock, clock.At, math.MaxInt64
	p = p.Restart()
	clock.Set(time.Date(2024, time.March, 18, 0, 0, 0, 0, time.UTC))
	processortest.Eventually(t, "the review", func() bool { return len(p.Notices(events.Weights)) == 4 })
	return p
}

// told returns the stopped folder of the story.
func told(t *testing.T) string {
	p := tell(t, processor.Config{})
	must(t, p.Stop())
	return p.Config.Folder
}

// reading opens a stopped folder as verify does.
func reading(folder string, use func(*eventlog.Reader) error) error {
	log, err := eventlog.Open(folder, eventlog.Options{ReadOnly: true})
	if err != nil {
		return err
	}
	view := log.NewReader()
	return cmp.Or(use(view), view.Close(), log.Close())
}

func verified(t *testing.T, folder string, noted *eventlog.Hash) (verdict backup.Verdict, err error) {
	err = reading(folder, func(view *eventlog.Reader) error {
		c, err := backup.OfLog(view, backup.Identities)
		if err == nil {
			verdict, err = backup.Verify(t.Context(), c, noted)
		}
		return err
	})
	return verdict, cmp.Or(err, eventlog.CheckFiles(t.Context(), folder))
}

func exported(t *testing.T, folder string) []byte {
	t.Helper()
	var text bytes.Buffer
	must(t, reading(folder, func(view *eventlog.Reader) error {
		c, err := backup.OfLog(view, backup.Contents)
		if err == nil {
			_, err = backup.Write(t.Context(), &text, c)
		}
		return err
	}))
	return text.Bytes()
}

func restore(t *testing.T, folder string, file io.Reader) error {
	c, err := backup.Read(file)
	if err == nil {
		_, err = backup.Restore(t.Context(), folder, c)
	}
	return err
}

func restored(t *testing.T, file []byte) string {
	t.Helper()
	folder := t.TempDir()
	must(t, restore(t, folder, bytes.NewReader(file)))
	return folder
}

func expectStory(t *testing.T, folder string) {
	t.Helper()
	must(t, reading(folder, func(view *eventlog.Reader) error {
		history, err := replay.HistoryOf(t.Context(), view, replay.Query{}, 0, 0)
		if err == nil && !slices.Equal(scenario.Rows(history.Rows), storyHistory) {
			t.Errorf("the history is %q", scenario.Rows(history.Rows))
		}
		return err
	}))
}
