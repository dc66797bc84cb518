package main

import (
	"fmt"
	"slices"

	"github.com/spf13/cobra"

	"github.com/floatbook/floatbook/internal/base/sanitize"
	"github.com/floatbook/floatbook/internal/query"
	"github.com/floatbook/floatbook/internal/query/report"
	"github.com/floatbook/floatbook/replay"
)

func newHistory() *cobra.Command {
	var flags queryFlags
	var from, to dayFlag
	cmd := &cobra.Command{
		Use:   "history",
		Short: "List the days on which weights changed",
		Long: `List one row for each day on which a weight differs from the day before, with the
day it was announced and the rules behind it. Without --to the list ends at the
log's clock; a later day adds a forecast.`,
		Example: "  floatbook history --events feed.jsonl --security AIRCO",
		Args:    cobra.NoArgs,
		RunE: func(cmd *cobra.Command, _ []string) error {
			if err := checkDays(from, to); err != nil {
				return err
			}
			answer, err := runQuery(cmd, &flags, query.History, func(s query.Scope) query.RangeRequest {
				return query.RangeRequest{Scope: s, From: from.Day, To: to.Day}
			})
			if err != nil {
				return err
			}
			for _, w := range answer.Warnings {
				fmt.Fprintln(cmd.ErrOrStderr(), "warning:", sanitize.Line(w.String()))
			}
			switch {
			case len(answer.Rows) == 0 && to.Day == 0:
				fmt.Fprintln(cmd.ErrOrStderr(), "No weight changed in that time, which ends at the log's clock; --to looks further.")
			case len(answer.Rows) == 0:
				fmt.Fprintln(cmd.ErrOrStderr(), "No weight changed in that time.")
			case slices.ContainsFunc(answer.Rows, func(c replay.Change) bool { return c.Forecast }):
				fmt.Fprintln(cmd.ErrOrStderr(), forecastNote)
			}
			return flags.done(cmd, answer.Waiting, writeRows(cmd, flags.format, report.History, answer.Rows))
		},
	}
	flags.add(cmd)
	cmd.Flags().Var(&from, "from", "the first day, as YYYY-MM-DD")
	cmd.Flags().Var(&to, "to", "the last day")
	return cmd
}
