package main

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"slices"
	"time"

	"github.com/spf13/cobra"

	"github.com/floatbook/floatbook/events"
	"github.com/floatbook/floatbook/internal/base/suggest"
	"github.com/floatbook/floatbook/internal/query"
	"github.com/floatbook/floatbook/internal/query/report"
	"github.com/floatbook/floatbook/replay"
)

func newUpcoming() *cobra.Command {
	var flags queryFlags
	var to dayFlag
	var only string
	var margins replay.Margins
	cmd := &cobra.Command{
		Use:   "upcoming",
		Short: "Show the changes and reviews to come, and who is near a threshold",
		Long: `Look ahead from the log's clock, or from --known-at, in five lists:

  changes   changes of weight: announced, or forecast if nothing more is learned
  shares    changes of index shares
  segments  changes of size segment
  reviews   each methodology's timetable at each exchange
  watch     securities whose headroom or free float is near a threshold, or whose
            lock-up is to end, with the most at stake first

CSV holds one list: the changes, unless --only names another.`,
		Example: `  floatbook upcoming
  floatbook upcoming --to 2025-12-31 --only watch --format csv`,
		Args: cobra.NoArgs,
		RunE: func(cmd *cobra.Command, _ []string) error {
			if err := checkOnly(only, "changes", "shares", "segments", "reviews", "watch"); err != nil {
				return err
			}
			answer, err := runQuery(cmd, &flags, query.Upcoming, func(s query.Scope) query.UpcomingRequest {
				return query.UpcomingRequest{Scope: s, To: to.Day, Margins: margins}
			})
			if err != nil {
				return err
			}
			switch {
			case only == "shares":
				err = writeRows(cmd, flags.format, report.ComingShares, answer.Shares)
			case only == "segments":
				err = writeRows(cmd, flags.format, report.ComingSegments, answer.Segments)
			case only == "reviews":
				err = writeRows(cmd, flags.format, report.Reviews, answer.Reviews)
			case only == "watch" && flags.format == formatTable:
				err = report.WatchTable.WriteText(cmd.OutOrStdout(), answer.Watch)
			case only == "watch":
				err = writeRows(cmd, flags.format, report.Watch, answer.Watch)
			case only == "" && flags.format == formatJSON:
				err = writeJSON(cmd.OutOrStdout(), answer)
			case only == "" && flags.format == formatTable:
				err = writeUpcoming(cmd.OutOrStdout(), answer)
			default:
				err = writeRows(cmd, flags.format, report.History, answer.Rows)
			}
			return flags.done(cmd, answer.Waiting, err)
		},
	}
	flags.add(cmd)
	cmd.Flags().Var(&to, "to", "the last day, as YYYY-MM-DD (default: six months past the log's clock)")
	cmd.Flags().StringVar(&only, "only", "", "show one `list`: changes, shares, segments, reviews or watch")
	cmd.Flags().Var(ratioValue{&margins.HeadroomMargin}, "headroom-margin", "watch a headroom this close to a threshold (default 5%)")
	cmd.Flags().Var(ratioValue{&margins.FloatMargin}, "float-margin", "watch a free float this close to the minimum (default 2%)")
	return cmd
}

// ratioValue is a flag that sets an optional ratio in a request.
type ratioValue struct{ ratio **events.Ratio }

func (f ratioValue) Type() string { return "ratio" }

func (f ratioValue) String() string {
	if *f.ratio == nil {
		return ""
	}
	return (*f.ratio).String()
}

func (f ratioValue) Set(text string) error {
	*f.ratio = new(events.Ratio)
	if rejection, bad := errors.AsType[*events.Rejection]((*f.ratio).UnmarshalText([]byte(text))); bad {
		return errors.New("it" + rejection.Message)
	}
	return nil
}

func checkOnly(only string, lists ...string) error {
	if only != "" && !slices.Contains(lists, only) {
		return usagef("--only is %q; %s", only, suggest.Hint(only, lists))
	}
	return nil
}

func writeUpcoming(out io.Writer, u *replay.Upcoming) error {
	fmt.Fprintf(out, "From the log's clock, %s, to %s\n", u.Clock.Format(time.RFC3339), u.To)
	return cmp.Or(
		writeSection(out, "Changes of weight (a forecast is not announced yet, and holds if nothing more is learned)", report.History, u.Rows),
		writeSection(out, "Changes of index shares", report.ComingShares, u.Shares),
		writeSectionIfAny(out, "Changes of segment", report.ComingSegments, u.Segments),
		writeSection(out, "Reviews", report.Reviews, u.Reviews),
		writeSection(out, "Near a threshold, with the most at stake first", report.WatchTable, u.Watch),
	)
}

func writeSection[Row any](out io.Writer, heading string, layout report.Layout[Row], rows []Row) error {
	fmt.Fprintf(out, "\n%s\n", heading)
	if len(rows) == 0 {
		_, err := fmt.Fprintln(out, "  None.")
		return err
	}
	return layout.WriteIndented(out, "  ", rows)
}

// writeSectionIfAny is for what only a ranked region has.
func writeSectionIfAny[Row any](out io.Writer, heading string, layout report.Layout[Row], rows []Row) error {
	if len(rows) == 0 {
		return nil
	}
	return writeSection(out, heading, layout, rows)
}
