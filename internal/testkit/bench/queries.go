package main

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"iter"
	"math/rand/v2"
	"os"
	"path/filepath"
	"runtime"
	"slices"
	"time"

	"github.com/shopspring/decimal"

	"github.com/floatbook/floatbook/calendar"
	"github.com/floatbook/floatbook/events"
	"github.com/floatbook/floatbook/internal/ingest"
	"github.com/floatbook/floatbook/internal/processor"
	"github.com/floatbook/floatbook/internal/query"
	"github.com/floatbook/floatbook/internal/query/report"
	"github.com/floatbook/floatbook/internal/reconcile"
	"github.com/floatbook/floatbook/internal/store/snapshot"
	"github.com/floatbook/floatbook/internal/transport/feed"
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

func fullReplay(ctx context.Context, j job, found result) error {
	return j.read(func(view *snapshot.Source) (err error) {
		found.Times[replayTime], err = timed(func() error { return printWeights(ctx, withoutSnapshots{view, view}, lastDay(), j.Securities) })
		found.Memory[replayTime] = mostResident()
		return err
	})
}

func fileReplay(ctx context.Context, j job, found result) (err error) {
	found.Times[fileTime], err = timed(func() error {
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

// loadFile does what "floatbook load" does, in a folder of its own.
func loadFile(ctx context.Context, j job, found result) error {
	settings, err := projections.NewSettings(nil)
	if err != nil {
		return err
	}
	file, err := os.Open(j.file())
	if err != nil {
		return err
	}
	accepted := 0
	loader := processor.Loader{
		Folder: filepath.Join(j.Dir, "loaded"), Settings: settings, Now: time.Now(), Until: endOfWorkload(), Alerts: func(int) {},
		Report: func(_ ingest.Place, outcome feed.Outcome) {
			if outcome.Status == feed.Accepted {
				accepted++
			}
		},
	}
	found.Times[loadTime], err = timed(func() error {
		offers, err := ingest.FileReader{Now: loader.Now, KeepBytes: true}.Sort(file)
		if err == nil {
			_, err = loader.Load(ctx, offers.All())
		}
		return err
	})
	if err == nil && accepted != j.Events {
		err = fmt.Errorf("%d of %d events were accepted", accepted, j.Events)
	}
	return errors.Join(err, file.Close(), os.RemoveAll(loader.Folder))
}

// pastDays gives the median over some days drawn from the whole log.
func pastDays(ctx context.Context, j job, found result) error {
	random := rand.New(rand.NewPCG(j.Seed, 1))
	return j.read(func(view *snapshot.Source) (err error) {
		found.Times[pastDayTime], err = percentile(50, 9, 0, func(int) error {
			return printWeights(ctx, view, firstDay+calendar.Day(random.IntN(int(lastDay()-firstDay))), j.Securities*9/10)
		})
		return err
	})
}

// oneSecurity gives the medians over some securities.
func oneSecurity(ctx context.Context, j job, found result) error {
	const tries = 101
	random := rand.New(rand.NewPCG(j.Seed, 2))
	one := func() replay.Query {
		return replay.Query{Securities: []events.SecurityID{events.SecurityID(securityID(random.IntN(j.Securities * 9 / 10)))}}
	}
	return j.read(func(view *snapshot.Source) error {
		var errs [3]error
		explain := func(day calendar.Day) func(int) error {
			return func(int) error {
				_, err := replay.Explain(ctx, view, one(), day)
				return err
			}
		}
		runtime.GC()
		found.Times[historyTime], errs[0] = percentile(50, tries, 0, func(int) error {
			_, err := replay.HistoryOf(ctx, view, one(), 0, 0)
			return err
		})
		found.Times[explainTime], errs[1] = percentile(50, tries, 0, explain(lastDay()-1))
		found.Times[outlookTime], errs[2] = percentile(50, tries, 0, explain(0))
		return errors.Join(errs[:]...)
	})
}

// marketStep times one query about the whole market, which reports whether its answer had what it should.
func marketStep(name figure, ask func(context.Context, replay.Source) (answered bool, err error)) step {
	return step{string(name), func(ctx context.Context, j job, found result) error {
		return j.read(func(view *snapshot.Source) (err error) {
			found.Times[name], err = timed(func() error {
				answered, err := ask(ctx, view)
				if err == nil && !answered {
					err = errors.New("the answer is empty")
				}
				return err
			})
			return err
		})
	}}
}

var underGEIS = query.Scope{Selection: query.Selection{Methodologies: []events.Methodology{"ftse-geis"}}}

func quarterOfIndex(ctx context.Context, log replay.Source) (bool, error) {
	var request query.LevelsRequest
	request.Scope, request.From = underGEIS, lastDay().AddMonths(-3)
	request.BaseDay = request.From
	answer, err := query.Levels.From(ctx, log, request)
	if err != nil {
		return false, err
	}
	return len(answer.Rows) > 0, nil
}

func nextReview(ctx context.Context, log replay.Source) (bool, error) {
	answer, err := query.Review.From(ctx, log, query.ReviewRequest{Scope: underGEIS})
	if err != nil {
		return false, err
	}
	return len(answer.Rows) > 0, nil
}

func comingFlows(ctx context.Context, log replay.Source) (bool, error) {
	var request query.FlowsRequest
	request.Scope, request.ChangesOnly = underGEIS, true
	answer, err := query.Flows.From(ctx, log, request)
	if err != nil {
		return false, err
	}
	return len(answer.Rows) > 0, nil
}

func allAlerts(ctx context.Context, log replay.Source) (bool, error) {
	answer, err := replay.AlertsOn(ctx, log, replay.Query{}, 0)
	if err != nil {
		return false, err
	}
	return answer.AsOf >= lastDay(), nil // a small market may have no alert
}

// reconcileMarket compares a table of every member's weight, in which one in five hundred is five points off.
func reconcileMarket(ctx context.Context, j job, found result) error {
	q := replay.Query{Methodologies: underGEIS.Methodologies}
	return j.read(func(view *snapshot.Source) error {
		weights, err := replay.WeightsOn(ctx, view, q, 0)
		if err != nil {
			return err
		}
		var table []reconcile.Entry
		for _, w := range slices.DeleteFunc(weights.Rows, func(w replay.Weight) bool { return w.Weight.IsZero() }) {
			if len(table)%500 == 0 {
				w.Weight = w.Weight.Sub(decimal.New(5, -2)).Abs()
			}
			table = append(table, reconcile.Entry{Security: string(w.Security), Weight: json.Number(w.Weight.StringFixed(12))})
		}
		runtime.GC()
		found.Times[reconcileTime], err = timed(func() error {
			answer, err := reconcile.Run(ctx, view, q, reconcile.Request{Entries: table})
			if err == nil && answer.Summary.Breaks != (len(table)+499)/500 {
				err = fmt.Errorf("a table of %d rows had %d breaks", len(table), answer.Summary.Breaks)
			}
			return err
		})
		return err
	})
}
