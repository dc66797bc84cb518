package query

import (
	"context"
	"reflect"
	"time"

	"github.com/floatbook/floatbook/events"
	"github.com/floatbook/floatbook/internal/store/eventlog"
	"github.com/floatbook/floatbook/replay"
)

// A Point is where a log ends. A query has the same answer for as long as the point is the same.
type Point struct {
	Seq   events.Seq
	Clock time.Time
}

// Point returns where the log ends now, without waiting for a turn.
func (s *Server) Point(ctx context.Context) (point Point, err error) {
	err = s.read(ctx, func(_ context.Context, log replay.Source) (err error) {
		point, err = pointOf(log)
		return err
	})
	return point, err
}

// Together lets several queries be put to one view of the log, in one turn.
func (s *Server) Together(ctx context.Context, put func(context.Context, replay.Source, Point) error) error {
	return s.run(ctx, func(ctx context.Context, log replay.Source) error {
		point, err := pointOf(log)
		if err != nil {
			return err
		}
		return put(ctx, log, point)
	})
}

// Glance is Together for a first query that the processor's own fold can answer, which spares a second fold.
// The processor takes no events while that query reads its fold.
func (s *Server) Glance(ctx context.Context, put func(context.Context, replay.Source, Point) error) error {
	return s.Together(ctx, func(ctx context.Context, log replay.Source, _ Point) error {
		catchUp(ctx, log)
		point, err := pointOf(log)
		if err != nil {
			return err
		}
		return put(ctx, log, point)
	})
}

// IsOfTheMarketNow reports whether the request is for every security, as published, at the log's clock.
func (r DayRequest) IsOfTheMarketNow() bool {
	r.Methodologies = nil
	return reflect.ValueOf(r).IsZero()
}

func catchUp(ctx context.Context, log replay.Source) {
	if live, ok := log.(interface{ CatchUp(context.Context) }); ok {
		live.CatchUp(ctx)
	}
}

func pointOf(log replay.Source) (point Point, err error) {
	if stored, ok := log.(interface{ Head() (eventlog.Head, error) }); ok {
		head, err := stored.Head()
		return Point{head.Seq, head.Recorded}, err
	}
	for r, err := range log.Records(0) {
		if err != nil {
			return point, err
		}
		point = Point{r.Seq, r.Recorded}
	}
	return point, nil
}
