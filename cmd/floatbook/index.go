package main

import (
	"errors"
	"fmt"

	"github.com/spf13/cobra"

	"github.com/floatbook/floatbook/internal/base/sanitize"
	"github.com/floatbook/floatbook/internal/query"
	"github.com/floatbook/floatbook/internal/query/report"
	"github.com/floatbook/floatbook/replay"
)

type indexFlags struct {
	queryFlags
	index                   partFlags
	asOf, from, to, baseDay dayFlag
	baseLevel               string
	gaps                    bool
}

func newIndex() *cobra.Command {
	var f indexFlags
	cmd := &cobra.Command{
		Use:   "index",
		Short: "Show an index's daily levels, or its constituents on a day",
		Long: `Show the daily price, total return and net return levels of an index of each
methodology's members, in US dollars or in --currency. With --as-of, show its
constituents on that day with their index weights.

It needs price.closed and fx.fixed events, and for the returns dividend.declared
and withholding.changed. What is missing is named, and --gaps lists it all.

--security makes levels of those securities alone. With --as-of it chooses rows,
whose index weights are still parts of the whole.`,
		Example: `  floatbook index --events feed.jsonl --methodology ftse-geis --from 2024-04-01
  floatbook index --events feed.jsonl --as-of 2024-06-24 --format csv
  floatbook index --region developed-europe --segment large,mid --base-day 2024-01-02
  floatbook index --series all-world --industry financials --cap 10% --currency EUR`,
		Args: cobra.NoArgs,
		RunE: func(cmd *cobra.Command, _ []string) error {
			part, err := f.index.part()
			switch {
			case err != nil:
				return err
			case f.asOf.Day == 0:
				return f.levels(cmd, part)
			case f.from.Day != 0 || f.to.Day != 0 || f.baseDay.Day != 0 || f.baseLevel != "":
				return usagef("--as-of shows one day's constituents; leave out --from, --to, --base-day and --base-level, which are for levels")
			}
			return f.constituents(cmd, part)
		},
	}
	f.add(cmd)
	f.index.add(cmd)
	flags := cmd.Flags()
	flags.Var(&f.asOf, "as-of", "show the constituents on this day, as YYYY-MM-DD")
	flags.Var(&f.from, "from", "the first day to show")
	flags.Var(&f.to, "to", "the last day (default: that of the last close)")
	flags.Var(&f.baseDay, "base-day", "the day of the base level (default: the first with a value)")
	flags.StringVar(&f.baseLevel, "base-level", "", fmt.Sprintf("the `level` on the base day (default %d)", replay.DefaultBaseLevel))
	flags.BoolVar(&f.gaps, "gaps", false, "list the missing prices, rates and taxes instead")
	return cmd
}

func (f *indexFlags) levels(cmd *cobra.Command, part replay.IndexPart) error {
	if err := checkDays(f.from, f.to); err != nil {
		return err
	}
	base := replay.IndexBase{BaseDay: f.baseDay.Day}
	if f.to.Day != 0 && base.BaseDay > f.to.Day {
		return usagef("--base-day %s is after --to %s", base.BaseDay, f.to.Day)
	}
	if f.baseLevel != "" && base.BaseLevel.UnmarshalText([]byte(f.baseLevel)) != nil {
		return usagef("--base-level is %.40q; write a number above 0, such as 100", f.baseLevel)
	}
	answer, err := runQuery(cmd, &f.queryFlags, query.Levels, func(s query.Scope) query.LevelsRequest {
		return query.LevelsRequest{RangeRequest: query.RangeRequest{Scope: s, From: f.from.Day, To: f.to.Day}, IndexPart: part, IndexBase: base}
	})
	if err != nil {
		return err
	}
	if len(answer.Rows) == 0 && !f.gaps {
		warnOfGaps(cmd, answer.Gaps, "--gaps")
		return errors.New("the index has no level on those days: one needs a constituent with a close and its currency's rate")
	}
	return f.done(cmd, answer.Waiting, writeIndex(cmd, f, report.Levels, answer.Rows, answer.Gaps))
}

func (f *indexFlags) constituents(cmd *cobra.Command, part replay.IndexPart) error {
	answer, err := runQuery(cmd, &f.queryFlags, query.Constituents, func(s query.Scope) query.ConstituentsRequest {
		return query.ConstituentsRequest{DayRequest: query.DayRequest{Scope: s, AsOf: f.asOf.Day}, IndexPart: part}
	})
	if err != nil {
		return err
	}
	if answer.Forecast {
		fmt.Fprintln(cmd.ErrOrStderr(), forecastNote)
	}
	return f.done(cmd, answer.Waiting, writeIndex(cmd, f, report.Constituents, answer.Rows, answer.Gaps))
}

func writeIndex[Row any](cmd *cobra.Command, f *indexFlags, layout report.Layout[Row], rows []Row, gaps []replay.IndexGap) error {
	if f.gaps {
		return writeRows(cmd, f.format, report.Gaps, gaps)
	}
	warnOfGaps(cmd, gaps, "--gaps")
	return writeRows(cmd, f.format, layout, rows)
}

// warnOfGaps names the first few gaps of each kind, so that a thousand missing closes cannot hide one missing tax.
func warnOfGaps(cmd *cobra.Command, gaps []replay.IndexGap, lister string) {
	const mostOfAKind = 5
	seen, unnamed := map[replay.IndexWant]int{}, 0
	for _, gap := range gaps {
		seen[gap.Want]++
		if seen[gap.Want] > mostOfAKind {
			unnamed++
		} else {
			fmt.Fprintln(cmd.ErrOrStderr(), "warning:", sanitize.Line(gap.String()))
		}
	}
	if unnamed > 0 {
		fmt.Fprintf(cmd.ErrOrStderr(), "warning: and %d more of these; %s lists them all\n", unnamed, lister)
	}
}
