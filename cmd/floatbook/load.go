package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"time"

	"github.com/spf13/cobra"
	"go.uber.org/zap"
	"go.uber.org/zap/zapcore"

	"github.com/floatbook/floatbook/internal/base/progress"
	"github.com/floatbook/floatbook/internal/ingest"
	"github.com/floatbook/floatbook/internal/processor"
	"github.com/floatbook/floatbook/internal/query"
	"github.com/floatbook/floatbook/internal/transport/feed"
)

func newLoad() *cobra.Command {
	var (
		loader     processor.Loader
		until      query.Moment
		parameters parametersFlag
	)
	cmd := &cobra.Command{
		Use:   "load FILE...",
		Short: "Load history into a data folder",
		Long: `Put the events of all the files into a data folder's log, in order of time, so that
each is known at its own time. The files may be named in any order, and no processor
may be running on the folder. The log's clock then runs on to --until, and the
reviews in between happen on their own days. "floatbook serve" goes live from there.

Load all of the history at once, because the log's clock cannot be wound back.
Rejected events are named by line, and the rest still count. Loading a file
again is safe: an event counts once.`,
		Example: `  floatbook load registers.jsonl limits.jsonl prices-*.jsonl
  floatbook load history.jsonl --data backtest --until 2024-06-30`,
		Args:        cobra.MinimumNArgs(1),
		Annotations: map[string]string{needsCleanup: ""},
		RunE: func(cmd *cobra.Command, paths []string) (err error) {
			if loader.Folder == "" {
				return usagef("--data is empty; name a folder")
			}
			loader.Now = time.Now()
			loader.Until = loader.Now
			if until.First().After(loader.Now) {
				return usagef("--until is %s, which is still to come; leave it out, and ask about a later day for a forecast", until)
			}
			if last := until.Last(); !last.IsZero() && last.Before(loader.Now) {
				loader.Until = last
			}
			if loader.Settings, err = parameters.settings(); err != nil {
				return err
			}
			return withEventFiles(cmd, paths, func(files []io.Reader) error { return load(cmd, loader, paths, files) })
		},
	}
	cmd.Flags().StringVar(&loader.Folder, "data", defaultFolder, "`folder` of the log; it is made if need be")
	cmd.Flags().Var(momentFlag{&until}, "until", "run the log's clock on to this time; a date means the end of that day in UTC (default now)")
	parameters.add(cmd)
	return cmd
}

func load(cmd *cobra.Command, loader processor.Loader, paths []string, files []io.Reader) error {
	read := progress.New(cmd.ErrOrStderr(), "events read")
	offers, err := ingest.FileReader{Now: loader.Now, KeepBytes: true, Progress: read.Add}.Sort(files...)
	read.Clear()
	if err != nil {
		return err
	}
	tally := &outcomeTally{
		out: cmd.OutOrStdout(), line: progress.New(cmd.ErrOrStderr(), "events loaded"), counts: map[feed.Status]int{},
		lateAdvice: "to have every event known on time, load all the files together into a new folder",
	}
	loader.Report = func(at ingest.Place, outcome feed.Outcome) {
		tally.add(feed.Place{File: paths[at.File], Line: at.Line}, outcome)
	}
	var alerts int
	loader.Alerts = func(n int) { alerts = n }
	loader.Logger = warningLogger(tally.line)
	clock, err := loader.Load(cmd.Context(), offers.All())
	if errors.Is(err, context.Canceled) {
		tally.line.Clear()
		return errors.New("interrupted; load the same files again to add the rest: each event will count once")
	}
	if err != nil {
		tally.line.Clear()
		return err
	}
	err = tally.finish(nil)
	if alerts == 1 {
		tally.warn(`warning: 1 alert stands; "floatbook alerts" says what to do`)
	} else if alerts > 1 {
		tally.warn(`warning: %d alerts stand; "floatbook alerts" says what to do`, alerts)
	}
	if clock.After(loader.Until) && loader.Until.Before(loader.Now) {
		tally.warn("warning: the log has events later than --until, so its clock is past that; --known-at answers as of an earlier time")
	}
	fmt.Fprintf(cmd.OutOrStdout(), "the log's clock is at %s\n", clock.UTC().Format(time.RFC3339))
	return err
}

// warningLogger prints a processor's warnings as a command's own: without a time, one a line.
func warningLogger(out io.Writer) *zap.Logger {
	style := zapcore.EncoderConfig{
		MessageKey: "message", LevelKey: "level", ConsoleSeparator: " ",
		EncodeLevel: func(_ zapcore.Level, line zapcore.PrimitiveArrayEncoder) { line.AppendString("warning:") },
	}
	return zap.New(zapcore.NewCore(zapcore.NewConsoleEncoder(style), zapcore.Lock(zapcore.AddSync(out)), zapcore.WarnLevel))
}
