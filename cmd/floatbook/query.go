package main

import (
	"fmt"

	"github.com/spf13/cobra"

	"github.com/floatbook/floatbook/calendar"
	"github.com/floatbook/floatbook/events"
	"github.com/floatbook/floatbook/internal/base/sanitize"
	"github.com/floatbook/floatbook/internal/query"
	"github.com/floatbook/floatbook/replay"
)

func queryCommands() []*cobra.Command {
	return []*cobra.Command{newReplay(), newHistory(), newExplain(), newUpcoming(), newAlerts(), newDiff(), newSearch(), newLog()}
}

// queryFlags are the flags that every query takes: where to read, which view, which securities, and how to print.
type queryFlags struct {
	origin        originFlags
	view          viewFlags
	securities    []string
	methodologies []string
	format        formatFlag

	// base is the view that diff compares with.
	base *viewFlags
	// alerts are those that touch the answer.
	alerts []replay.Alert
}

// add is called once the command has its RunE.
func (f *queryFlags) add(cmd *cobra.Command) {
	f.origin.add(cmd)
	f.view.add(cmd)
	cmd.Flags().StringArrayVar(&f.securities, "security", nil, "only this `security`, by id, name, ticker or ISIN (may be repeated)")
	cmd.Flags().StringSliceVar(&f.methodologies, "methodology", nil, "only this `methodology` (may be repeated)")
	f.format.add(cmd)
}

// open reads the what-ifs, and finds the log or its processor.
func (f *queryFlags) open(cmd *cobra.Command) error {
	var recorded events.Parameters
	for _, v := range f.views() {
		if err := v.read(cmd); err != nil {
			return err
		}
	}
	// A file has no parameters of its own, so the given ones are no what-if unless there are others to compare with.
	if len(f.origin.eventFiles) > 0 && f.base == nil {
		recorded, f.view.Parameters = f.view.Parameters, nil
	}
	return f.origin.open(cmd, recorded)
}

func (f *queryFlags) views() []*viewFlags {
	if f.base == nil {
		return []*viewFlags{&f.view}
	}
	return []*viewFlags{f.base, &f.view}
}

func (f *queryFlags) scope() query.Scope {
	return query.Scope{ReadOptions: f.view.ReadOptions, Selection: query.Selection{
		Securities: convert[events.SecurityID](f.securities), Methodologies: convert[events.Methodology](f.methodologies),
	}}
}

func convert[T ~string](texts []string) []T {
	out := make([]T, len(texts))
	for i, text := range texts {
		out[i] = T(text)
	}
	return out
}

// runQuery sends a query to whatever the flags name. What-if events that are rejected are named, and it asks again with the rest.
func runQuery[Request, Answer any](cmd *cobra.Command, f *queryFlags, q query.Definition[Request, Answer], request func(query.Scope) Request) (*Answer, error) {
	if err := f.open(cmd); err != nil {
		return nil, err
	}
	for {
		answer, err := answerFrom(cmd.Context(), &f.origin, q, request(f.scope()))
		if !f.dropRejected(cmd, err) {
			if doubted, ok := any(answer).(interface{ Doubts() []replay.Alert }); ok && err == nil {
				f.alerts = doubted.Doubts()
			}
			return answer, asUsage(err)
		}
	}
}

// asUsage reports a query that no log could answer as a usage error.
func asUsage(err error) error {
	if err != nil && query.ErrorOf(err).Code == query.BadRequest {
		return usagef("%s", sanitize.Line(err.Error()))
	}
	return err
}

func (f *queryFlags) dropRejected(cmd *cobra.Command, err error) bool {
	if err == nil {
		return false
	}
	rejected := query.ErrorOf(err).Rejected
	if len(rejected) == 0 {
		return false
	}
	view := &f.view
	if rejected[0].List == "base.with" {
		view = f.base
	}
	view.drop(cmd, rejected)
	return true
}

// done ends a query that was answered. It still fails if some input was rejected.
func (f *queryFlags) done(cmd *cobra.Command, waiting int, err error) error {
	warnOfAlerts(cmd.ErrOrStderr(), f.alerts)
	if waiting == 1 {
		fmt.Fprintln(cmd.ErrOrStderr(), `1 event is waiting for its security to be registered, and does not count yet; see "floatbook log --status waiting".`)
	} else if waiting > 1 {
		fmt.Fprintf(cmd.ErrOrStderr(), "%d events are waiting for their security to be registered, and do not count yet; see \"floatbook log --status waiting\".\n", waiting)
	}
	if err == nil && (f.origin.rejected || f.view.rejected || (f.base != nil && f.base.rejected)) {
		return errReported
	}
	return err
}

// dayFlag is a flag that takes a date.
type dayFlag struct{ calendar.Day }

func (f *dayFlag) Set(text string) error { return f.UnmarshalText([]byte(text)) }
func (f *dayFlag) Type() string          { return "date" }

func checkDays(from, to dayFlag) error {
	if to.Day != 0 && from.Day > to.Day {
		return usagef("--from %s is after --to %s", from.Day, to.Day)
	}
	return nil
}

// momentFlag is a flag that takes a time or a date.
type momentFlag struct{ *query.Moment }

func (f momentFlag) Set(text string) error { return f.UnmarshalText([]byte(text)) }
func (f momentFlag) Type() string          { return "time" }
