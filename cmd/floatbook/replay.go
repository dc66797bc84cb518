package main

import (
	"fmt"
	"slices"

	"github.com/spf13/cobra"

	"github.com/floatbook/floatbook/internal/query"
	"github.com/floatbook/floatbook/internal/query/report"
	"github.com/floatbook/floatbook/replay"
)

const forecastNote = "This is a forecast: what follows past the log's clock if nothing more is learned."

func newReplay() *cobra.Command {
	var flags queryFlags
	var asOf dayFlag
	cmd := &cobra.Command{
		Use:   "replay [--as-of DATE]",
		Short: "Show the weights in force on a day",
		Long: `Show each security's weight on a day, with the free float, foreign ownership limit,
headroom and adjustment behind it. A day past the log's clock gives a forecast.`,
		Example: `  floatbook replay --events feed.jsonl --as-of 2024-06-24 --format csv
  floatbook replay --data floatbook-data --as-of 2024-06-24 --known-at 2024-05-01
  floatbook replay --server nats://127.0.0.1:4222 --as-of 2024-06-24 --restated`,
		Args: cobra.NoArgs,
		RunE: func(cmd *cobra.Command, _ []string) error {
			answer, err := runQuery(cmd, &flags, query.Weights, func(s query.Scope) query.DayRequest { return query.DayRequest{Scope: s, AsOf: asOf.Day} })
			if err != nil {
				return err
			}
			if slices.ContainsFunc(answer.Rows, func(w replay.Weight) bool { return w.Forecast }) {
				fmt.Fprintln(cmd.ErrOrStderr(), forecastNote)
			}
			return flags.done(cmd, answer.Waiting, writeRows(cmd, flags.format, report.Weights, answer.Rows))
		},
	}
	flags.add(cmd)
	cmd.Flags().Var(&asOf, "as-of", "the day, as YYYY-MM-DD (default: that of the log's clock)")
	return cmd
}
