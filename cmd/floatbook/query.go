package main

import (
	"fmt"
	"io"
	"os"
	"time"

	"github.com/spf13/cobra"

	"github.com/floatbook/floatbook/calendar"
	"github.com/floatbook/floatbook/events"
	"github.com/floatbook/floatbook/internal/intake"
	"github.com/floatbook/floatbook/internal/printable"
	"github.com/floatbook/floatbook/replay"
)

func questions() []*cobra.Command { return []*cobra.Command{newReplay(), newHistory()} }

// queryFlags are the flags that every question takes: where to read, which view, which securities, and how to print.
type queryFlags struct {
	eventsFile    string
	parameters    parametersFlag
	securities    []string
	methodologies []string
	view          replay.View
	format        formatFlag

	rejected bool
}

func (f *queryFlags) add(cmd *cobra.Command) {
	flags := cmd.Flags()
	flags.StringVar(&f.eventsFile, "events", "", "read the events in this `file` (- is standard input), with no server and no log")
	flags.StringArrayVar(&f.securities, "security", nil, "only the security with this `id` (may be repeated)")
	flags.StringSliceVar(&f.methodologies, "methodology", nil, "only this `methodology` (may be repeated)")
	flags.TimeVar(&f.view.KnownAt, "known-at", time.Time{}, []string{time.RFC3339}, "use only what was recorded by this `time`, such as 2024-04-09T07:00:00Z")
	flags.BoolVar(&f.view.Restated, "restated", false, "leave out retracted events, and take the rest as if each had come on time")
	f.parameters.add(cmd)
	f.format.add(cmd)
}

func (f *queryFlags) query() replay.Query {
	return replay.Query{View: f.view, Securities: convert[events.SecurityID](f.securities), Methodologies: convert[events.Methodology](f.methodologies)}
}

func convert[T ~string](texts []string) []T {
	out := make([]T, len(texts))
	for i, text := range texts {
		out[i] = T(text)
	}
	return out
}

// source reads the events, naming the rejected ones.
func (f *queryFlags) source(cmd *cobra.Command) (replay.Source, error) {
	if f.eventsFile == "" {
		return nil, usagef("say what to read with --events FILE")
	}
	settings, err := f.parameters.settings()
	if err != nil {
		return nil, err
	}
	var in io.Reader = cmd.InOrStdin()
	if f.eventsFile != "-" {
		file, err := os.Open(f.eventsFile)
		if err != nil {
			return nil, err
		}
		defer func() { _ = file.Close() }()
		in = file
	}
	log, problems, err := intake.ReadFile(in, settings, time.Now())
	for _, p := range problems {
		fmt.Fprintln(cmd.ErrOrStderr(), printable.Line(fmt.Sprintf("%s:%d: %s", f.eventsFile, p.Line, p.Rejection)))
	}
	f.rejected = len(problems) > 0
	return log, err
}

// done ends a question that was answered. It still fails if some input was rejected.
func (f *queryFlags) done(cmd *cobra.Command, waiting int, err error) error {
	if waiting > 0 {
		fmt.Fprintf(cmd.ErrOrStderr(), "%d events are waiting for their security to be registered, and do not count yet.\n", waiting)
	}
	if err == nil && f.rejected {
		return errReported
	}
	return err
}

// dayFlag is a flag that takes a date.
type dayFlag struct{ calendar.Day }

func (f *dayFlag) Set(text string) error { return f.UnmarshalText([]byte(text)) }
func (f *dayFlag) Type() string          { return "date" }
