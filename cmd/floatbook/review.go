package main

import (
	"cmp"
	"fmt"
	"io"
	"slices"

	"github.com/spf13/cobra"

	"github.com/floatbook/floatbook/calendar"
	"github.com/floatbook/floatbook/internal/ask"
	"github.com/floatbook/floatbook/internal/printable"
	"github.com/floatbook/floatbook/internal/report"
	"github.com/floatbook/floatbook/replay"
)

func newReview() *cobra.Command {
	var flags queryFlags
	cmd := &cobra.Command{
		Use:   "review [YYYY-MM]",
		Short: "Show a review's additions, deletions and moves, with their reasons",
		Long: `Show what changes on the effective day of a month's review: additions, deletions,
moves between size segments, and other changes of weight. Without a month it is the
next review after the log's clock. One that is not yet in force is a forecast.

ftse-geis ranks a region into segments only after a region.completed event.
"floatbook explain" shows a security's screens and its place in the ranking.`,
		Example: `  floatbook review
  floatbook review 2024-09 --events feed.jsonl --methodology ftse-geis --format csv`,
		Args: cobra.MaximumNArgs(1),
		RunE: func(cmd *cobra.Command, args []string) (err error) {
			var month calendar.Month
			if len(args) > 0 {
				if month, err = calendar.ParseMonth(args[0]); err != nil {
					return usagef("%s", err)
				}
			}
			answer, err := put(cmd, &flags, ask.Review, func(s ask.Scope) ask.ReviewRequest { return ask.ReviewRequest{Scope: s, Review: month} })
			if err != nil {
				return err
			}
			for _, warning := range answer.Warnings {
				fmt.Fprintln(cmd.ErrOrStderr(), "warning:", printable.Line(warning.String()))
			}
			if answer.Forecast {
				fmt.Fprintln(cmd.ErrOrStderr(), forecastNote)
			}
			switch flags.format {
			case formatJSON:
				err = writeJSON(cmd.OutOrStdout(), answer)
			case formatTable:
				err = writeReview(cmd.OutOrStdout(), answer)
			default:
				err = writeRows(cmd, flags.format, report.Review, answer.Rows)
			}
			return flags.done(cmd, answer.Waiting, err)
		},
	}
	flags.add(cmd)
	return cmd
}

func writeReview(out io.Writer, r *replay.Review) error {
	section := func(heading string, action replay.ReviewAction) error {
		rows := slices.DeleteFunc(slices.Clone(r.Rows), func(c replay.ReviewChange) bool { return c.Action != action })
		return writeSection(out, heading, report.ReviewSection, rows)
	}
	fmt.Fprintf(out, "Review of %s\n", r.Month)
	return cmp.Or(
		writeSection(out, "Timetable", report.Reviews, r.Timetables),
		section("Additions", replay.Added),
		section("Deletions", replay.Deleted),
		section("Moves between segments", replay.Moved),
		section("Other changes of weight", replay.Reweighted),
	)
}
