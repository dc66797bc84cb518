package processor_test

import (
	"fmt"
	"slices"
	"testing"
	"time"

	"github.com/floatbook/floatbook/events"
	"github.com/floatbook/floatbook/internal/ingest"
	"github.com/floatbook/floatbook/internal/processor"
	"github.com/floatbook/floatbook/internal/processor/processortest"
	"github.com/floatbook/floatbook/internal/transport/feed"
)

var must = processortest.Must

func underEventsClock(t *testing.T) *processortest.Processor {
	t.Helper()
	return processortest.Start(t, processor.Config{Clock: ingest.EventsClock})
}

func at(text string) time.Time {
	instant, err := time.Parse(time.RFC3339, text+":00Z")
	if err != nil {
		panic(err)
	}
	return instant
}

func event(id string, kind events.Type, subject, when, data string) string {
	return fmt.Sprintf(`{"id":%q,"source":"test","type":%q,"subject":%q,"time":"%s:00Z","data":{%s}}`, id, kind, subject, when, data)
}

// registered is a London member of 1,000 shares, 80% free, from 2 January 2024.
func registered(security string) string {
	return event("register "+security, "security.registered", security, "2024-01-02T09:00",
		`"methodologies":["ftse-uk"],"calendar":"XLON","country":"GB","shares":1000,"holdings":[{"holder":"state","category":"government","shares":200}]`)
}

func limit(security, when, value string) string {
	return event("limit "+security+when, "fol.changed", security, when, `"limit":`+value)
}

// stateBuys takes the float from 80% to 60%, in time for the review of March 2024.
func stateBuys(security string) string {
	return event("buys "+security, "holding.changed", security, "2024-01-15T09:00", `"holder":"state","category":"government","shares":400`)
}

func summaries(notices []events.Notice) (lines []string) {
	for _, n := range notices {
		lines = append(lines, fmt.Sprintf("%d %s %s %s on %s", n.Data.Sequence, n.Type, n.Subject, n.Data.Weight, n.Data.Effective))
	}
	return lines
}

func verdicts(outcomes []feed.Outcome) (lines []string) {
	for _, outcome := range outcomes {
		if outcome.Status == feed.Rejected {
			lines = append(lines, string(outcome.Code))
		} else {
			lines = append(lines, string(outcome.Status))
		}
	}
	return lines
}

func expect[T comparable](t *testing.T, got []T, want ...T) {
	t.Helper()
	if !slices.Equal(got, want) {
		t.Fatalf("got  %#v\nwant %#v", got, want)
	}
}

func expectNotices(t *testing.T, p *processortest.Processor, want ...string) {
	t.Helper()
	processortest.Eventually(t, "the notices", func() bool { return len(p.Notices(events.Weights)) >= len(want) })
	expect(t, summaries(p.Notices(events.Weights)), want...)
}
