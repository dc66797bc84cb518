package main

import (
	"cmp"
	"fmt"
	"io"
	"slices"

	"github.com/spf13/cobra"

	"github.com/floatbook/floatbook/calendar"
	"github.com/floatbook/floatbook/internal/base/sanitize"
	"github.com/floatbook/floatbook/internal/query"
	"github.com/floatbook/floatbook/internal/query/report"
	"github.com/floatbook/floatbook/replay"
)

func newReview() *cobra.Command {
	var flags queryFlags
	var only string
	cmd := &cobra.Command{
		Use:   "review [YYYY-MM]",
		Short: "Show a review's additions, deletions and moves, with their reasons",
		Long: `Show what changes on the effective day of a month's review: additions, deletions,
moves between size segments, other changes of weight, and changes of index shares.
Without a month it is the next review after the log's clock. One that is not yet in
force is a forecast, and so is each of its changes until it is announced.

ftse-geis ranks a region into segments only after a region.completed event, and the
review then gives that region's bands and levels too. "floatbook explain" shows a
security's screens and its place in the ranking.

CSV holds one list: the changes, unless --only names another.`,
		Example: `  floatbook review
  floatbook review 2024-09 --events feed.jsonl --methodology ftse-geis --format csv`,
		Args: cobra.MaximumNArgs(1),
		RunE: func(cmd *cobra.Command, args []string) (err error) {
			if err := checkOnly(only, "changes", "shares", "regions"); err != nil {
				return err
			}
			var month calendar.Month
			if len(args) > 0 {
				if month, err = calendar.ParseMonth(args[0]); err != nil {
					return usagef("%s", err)
				}
			}
			answer, err := runQuery(cmd, &flags, query.Review, func(s query.Scope) query.ReviewRequest { return query.ReviewRequest{Scope: s, Review: month} })
			if err != nil {
				return err
			}
			for _, warning := range answer.Warnings {
				fmt.Fprintln(cmd.ErrOrStderr(), "warning:", sanitize.Line(warning.String()))
			}
			if answer.Forecast {
				fmt.Fprintln(cmd.ErrOrStderr(), forecastNote)
			}
			switch {
			case only == "shares":
				err = writeRows(cmd, flags.format, report.ComingShares, answer.Shares)
			case only == "regions":
				err = writeRows(cmd, flags.format, report.Regions, answer.Regions)
			case only == "" && flags.format == formatJSON:
				err = writeJSON(cmd.OutOrStdout(), answer)
			case only == "" && flags.format == formatTable:
				err = writeReview(cmd.OutOrStdout(), answer)
			default:
				err = writeRows(cmd, flags.format, report.Review, answer.Rows)
			}
			return flags.done(cmd, answer.Waiting, err)
		},
	}
	flags.add(cmd)
	cmd.Flags().StringVar(&only, "only", "", "show one `list`: changes, shares or regions")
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
		writeSection(out, "Changes of index shares", report.ComingShares, r.Shares),
		writeSectionIfAny(out, "Bands and levels of the ranked regions", report.Regions, r.Regions),
	)
}
