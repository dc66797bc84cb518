package query

import (
	"context"
	"sync"
	"testing"

	"github.com/floatbook/floatbook/internal/base/effort"
	"github.com/floatbook/floatbook/replay"
)

func TestAShortQueryPassesTheLongOnes(t *testing.T) {
	s := NewServer(func() (replay.Source, func(), error) { return replay.Records{}, func() {}, nil })
	defer s.Stop()
	long := cap(s.lanes.long) + shortTurns // so that some must wait, and would fill the short lane if they waited there
	started, working, finish := make(chan struct{}), make(chan struct{}, long), make(chan struct{})
	var all sync.WaitGroup
	for range long {
		all.Go(func() {
			if err := s.run(t.Context(), func(ctx context.Context, _ replay.Source) error {
				started <- struct{}{}
				err := effort.Spend(ctx, shortEffort+1)
				working <- struct{}{}
				<-finish
				return err
			}); err != nil {
				t.Error(err)
			}
		})
		<-started
	}
	for range cap(s.lanes.long) {
		<-working
	}
	if err := s.run(t.Context(), func(ctx context.Context, _ replay.Source) error { return effort.Spend(ctx, shortEffort) }); err != nil {
		t.Error(err)
	}
	if len(working) > 0 {
		t.Errorf("%d long queries ran beyond their limit", len(working))
	}
	close(finish)
	all.Wait()
}
