package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"iter"
	"math/rand/v2"
	"os"
	"runtime"
	"time"

	"github.com/floatbook/floatbook/calendar"
	"github.com/floatbook/floatbook/events"
	"github.com/floatbook/floatbook/internal/ingest"
	"github.com/floatbook/floatbook/internal/query/report"
	"github.com/floatbook/floatbook/internal/store/snapshot"
	"github.com/floatbook/floatbook/projections"
	"github.com/floatbook/floatbook/replay"
)

// printWeights does what "floatbook replay --format csv" does.
func printWeights(ctx context.Context, source replay.Source, day calendar.Day, atLeast int) error {
	weights, err := replay.WeightsOn(ctx, source, replay.Query{}, day)
	if err != nil {
		return err
	}
	if len(weights.Rows) < atLeast {
		return fmt.Errorf("%s has %d weights, fewer than %d", day, len(weights.Rows), atLeast)
	}
	return report.Weights.WriteCSV(io.Discard, weights.Rows)
}

func (j job) read(use func(*snapshot.Source) error) error {
	view, err := snapshot.Read(j.folder())
	if err != nil {
		return err
	}
	return errors.Join(use(view), view.Close())
}

// withoutSnapshots has a log's record index but not its snapshots.
type withoutSnapshots struct {
	replay.Source
	view *snapshot.Source
}

func (w withoutSnapshots) Bare(after events.Seq) iter.Seq2[*events.Record, error] {
	return w.view.Bare(after)
}

func fullReplay(ctx context.Context, j job, found figures) error {
	return j.read(func(view *snapshot.Source) (err error) {
		found[replayTime], err = timed(func() error { return printWeights(ctx, withoutSnapshots{view, view}, lastDay(), j.Securities) })
		return err
	})
}

func jsonReplay(ctx context.Context, j job, found figures) error {
	return j.read(func(view *snapshot.Source) (err error) {
		found[jsonReplayTime], err = timed(func() error { return printWeights(ctx, view.Reader, lastDay(), j.Securities) })
		return err
	})
}

func fileReplay(ctx context.Context, j job, found figures) (err error) {
	found[fileTime], err = timed(func() error {
		settings, err := projections.NewSettings(nil)
		if err != nil {
			return err
		}
		file, err := os.Open(j.file())
		if err != nil {
			return err
		}
		log, _, err := ingest.FileReader{Settings: settings, Now: time.Now()}.Read(file)
		if err = errors.Join(err, file.Close()); err != nil {
			return err
		}
		return printWeights(ctx, log, lastDay(), j.Securities)
	})
	return err
}

// pastDays gives the median over some days drawn from the whole log.
func pastDays(ctx context.Context, j job, found figures) error {
	random := rand.New(rand.NewPCG(j.Seed, 1))
	return j.read(func(view *snapshot.Source) (err error) {
		found[pastDayTime], err = percentile(50, 9, 0, func(int) error {
			return printWeights(ctx, view, firstDay+calendar.Day(random.IntN(int(lastDay()-firstDay))), j.Securities*9/10)
		})
		return err
	})
}

// oneSecurity gives the medians over some securities.
func oneSecurity(ctx context.Context, j job, found figures) error {
	const tries = 101
	random := rand.New(rand.NewPCG(j.Seed, 2))
	one := func() replay.Query {
		return replay.Query{Securities: []events.SecurityID{events.SecurityID(securityID(random.IntN(j.Securities)))}}
	}
	return j.read(func(view *snapshot.Source) error {
		var historyErr, explainErr error
		runtime.GC()
		found[historyTime], historyErr = percentile(50, tries, 0, func(int) error {
			_, err := replay.HistoryOf(ctx, view, one(), 0, 0)
			return err
		})
		found[explainTime], explainErr = percentile(50, tries, 0, func(int) error {
			_, err := replay.Explain(ctx, view, one(), lastDay())
			return err
		})
		return errors.Join(historyErr, explainErr)
	})
}
