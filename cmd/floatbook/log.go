package main

import (
	"bufio"
	"cmp"
	"context"
	"encoding/json"
	"fmt"
	"iter"

	"github.com/spf13/cobra"

	"github.com/floatbook/floatbook/events"
	"github.com/floatbook/floatbook/internal/query"
	"github.com/floatbook/floatbook/internal/query/report"
	"github.com/floatbook/floatbook/replay"
)

type logFlags struct {
	origin                      originFlags
	request                     query.LogRequest
	securities, types, statuses []string
	format                      formatFlag
	raw                         bool
	limit                       uint
}

func newLog() *cobra.Command {
	f := logFlags{origin: originFlags{quotes: true}}
	cmd := &cobra.Command{
		Use:   "log",
		Short: "List the stored events, as JSON Lines",
		Long: `List the stored events in log order, one a line, each with its place, the time it
was recorded, and its status:

  accepted   it counts
  waiting    its security is not registered yet
  retracted  a later event withdrew it
  rejected   it was bad input; the line says why`,
		Example: `  floatbook log --security AIRCO --type fol.changed
  floatbook log --status rejected,waiting --from 2024-04-01 --format table
  floatbook log --raw --status accepted,waiting,retracted > events.jsonl`,
		Args: cobra.NoArgs,
		RunE: func(cmd *cobra.Command, _ []string) error { return f.run(cmd) },
	}
	f.origin.add(cmd)
	flags := cmd.Flags()
	flags.StringArrayVar(&f.securities, "security", nil, "only events about this `security` or other subject, and their retractions (may be repeated)")
	flags.StringSliceVar(&f.types, "type", nil, "only events of this `type` (may be repeated)")
	flags.StringArrayVar(&f.request.Sources, "source", nil, "only events from this `source` (may be repeated)")
	flags.StringSliceVar(&f.statuses, "status", nil, "only events with this `status` (may be repeated)")
	flags.Var(momentFlag{&f.request.From}, "from", "only events whose time is this or later; a date means the start of that day in UTC")
	flags.Var(momentFlag{&f.request.To}, "to", "only events whose time is this or earlier; a date means the end of that day in UTC")
	flags.Var(momentFlag{&f.request.KnownAt}, "known-at", "the log, and each status, as it was at this time")
	flags.Uint64Var((*uint64)(&f.request.After), "after", 0, "start after the record with this `seq`")
	flags.UintVar(&f.limit, "limit", 0, "stop after this `number` of events")
	flags.BoolVar(&f.raw, "raw", false, "print the events alone, as they came, leaving out input that was not JSON")
	f.format.add(cmd)
	f.format, flags.Lookup("format").DefValue = formatJSON, string(formatJSON)
	cmd.MarkFlagsMutuallyExclusive("raw", "format")
	return cmd
}

func (f *logFlags) run(cmd *cobra.Command) error {
	f.request.Securities, f.request.Types = convert[events.SecurityID](f.securities), convert[events.Type](f.types)
	f.request.Statuses = convert[replay.EventStatus](f.statuses)
	if err := f.origin.open(cmd, nil); err != nil {
		return err
	}
	out := bufio.NewWriter(cmd.OutOrStdout())
	encoder := json.NewEncoder(out)
	encoder.SetEscapeHTML(false)
	var count uint
	var rows []report.LogRow
	for event, err := range f.events(cmd.Context()) {
		switch {
		case err != nil:
		case f.format != formatJSON:
			rows = append(rows, report.LogRowOf(event))
		case !f.raw:
			err = encoder.Encode(event)
		case event.Event != nil:
			err = encoder.Encode(event.Event)
		}
		if err != nil {
			return cmp.Or(out.Flush(), asUsage(err))
		}
		count++
		if count == f.limit {
			break
		}
	}
	if count == 0 {
		fmt.Fprintln(cmd.ErrOrStderr(), "No stored event matches.")
	}
	if f.format != formatJSON {
		if err := writeRows(cmd, f.format, report.Log, rows); err != nil {
			return err
		}
	}
	if err := out.Flush(); err != nil || !f.origin.rejected {
		return err
	}
	return errReported
}

// events streams a log at hand, and pages through a processor's.
func (f *logFlags) events(ctx context.Context) iter.Seq2[replay.StoredEvent, error] {
	if f.origin.log == nil {
		return f.pages(ctx)
	}
	log, err := f.request.Open(ctx, f.origin.log)
	if err != nil {
		return func(yield func(replay.StoredEvent, error) bool) { yield(replay.StoredEvent{}, err) }
	}
	return log.Events(ctx)
}

func (f *logFlags) pages(ctx context.Context) iter.Seq2[replay.StoredEvent, error] {
	return func(yield func(replay.StoredEvent, error) bool) {
		request := f.request
		request.Limit = int(min(cmp.Or(f.limit, query.MaxLogPage), query.MaxLogPage))
		for {
			page, err := query.Log.Over(ctx, f.origin.conn.Conn, request)
			if err != nil {
				yield(replay.StoredEvent{}, err)
				return
			}
			for _, event := range page.Rows {
				if !yield(event, nil) {
					return
				}
			}
			request.After, request.Until = page.Next, page.Until
			if page.Next == 0 {
				return
			}
		}
	}
}
