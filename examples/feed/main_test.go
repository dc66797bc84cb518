package main

import (
	"context"
	"strings"
	"testing"

	"github.com/floatbook/floatbook/events"
	"github.com/floatbook/floatbook/internal/ingest"
	"github.com/floatbook/floatbook/internal/processor"
	"github.com/floatbook/floatbook/internal/processor/processortest"
)

func TestTheFeedIsHeardOnce(t *testing.T) {
	p := processortest.Start(t, processor.Config{Clock: ingest.EventsClock})
	ctx, cancel := context.WithTimeout(t.Context(), processortest.Deadline)
	defer cancel()
	var out strings.Builder
	for range 2 {
		processortest.Must(t, run(ctx, p.URL(), &out))
	}
	if want := "example/1 accepted\nexample/2 accepted\nexample/1 duplicate\nexample/2 duplicate\n"; out.String() != want {
		t.Errorf("got\n%s", &out)
	}
	// The limit falls on a Tuesday, so it is in force on the Friday.
	if notices := p.Notices(events.Weights); len(notices) != 2 || notices[1].Data.Weight.String() != "0.46" || notices[1].Data.Effective.String() != "2024-04-12" {
		t.Errorf("got %+v", notices)
	}
}
