package main

import (
	"fmt"
	"io"

	"github.com/spf13/cobra"

	"github.com/floatbook/floatbook/internal/base/sanitize"
	"github.com/floatbook/floatbook/internal/query"
	"github.com/floatbook/floatbook/internal/query/report"
	"github.com/floatbook/floatbook/replay"
)

func newAlerts() *cobra.Command {
	var flags queryFlags
	var asOf dayFlag
	cmd := &cobra.Command{
		Use:   "alerts",
		Short: "List what looks wrong in the data",
		Long: `List repeated and contradictory actions, counts and closes that jump, registers
that do not add up, figures that are too old, and holders whose type is a guess.
The alerts with the most weight at stake come first.

Each names its events and what to do. A retraction or a later fact clears it, and so
does an event.confirmed that names its first event. The exit code is 0 even if there
are alerts.`,
		Example: `  floatbook alerts
  floatbook alerts --events feed.jsonl --security AIRCO --format csv`,
		Args: cobra.NoArgs,
		RunE: func(cmd *cobra.Command, _ []string) error {
			answer, err := runQuery(cmd, &flags, query.Alerts, func(s query.Scope) query.DayRequest { return query.DayRequest{Scope: s, AsOf: asOf.Day} })
			if err != nil {
				return err
			}
			switch {
			case flags.format != formatTable:
				err = writeRows(cmd, flags.format, report.Alerts, answer.Rows)
			case len(answer.Rows) == 0:
				fmt.Fprintf(cmd.ErrOrStderr(), "Nothing looks wrong on %s.\n", answer.AsOf)
			default:
				err = report.WriteAlerts(cmd.OutOrStdout(), answer.Rows)
			}
			return flags.done(cmd, answer.Waiting, err)
		},
	}
	flags.add(cmd)
	cmd.Flags().Var(&asOf, "as-of", "the day, as YYYY-MM-DD (default: that of the log's clock)")
	return cmd
}

// warnOfAlerts names the first few alerts that touch an answer.
func warnOfAlerts(w io.Writer, alerts []replay.Alert) {
	const most = 5
	for _, a := range alerts[:min(len(alerts), most)] {
		fmt.Fprintln(w, "alert:", sanitize.Line(a.String()))
	}
	if len(alerts) > most {
		fmt.Fprintf(w, "alert: and %d more; \"floatbook alerts\" lists them all\n", len(alerts)-most)
	}
}
