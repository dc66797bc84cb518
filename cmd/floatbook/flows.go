package main

import (
	"github.com/spf13/cobra"

	"github.com/floatbook/floatbook/internal/query"
	"github.com/floatbook/floatbook/internal/query/report"
	"github.com/floatbook/floatbook/replay"
)

type flowsFlags struct {
	queryFlags
	index partFlags
	to    dayFlag
	aum   string
	only  string
	all   bool
}

func newFlows() *cobra.Command {
	var f flowsFlags
	cmd := &cobra.Command{
		Use:   "flows",
		Short: "Show what a fund must trade for each coming change, and why",
		Long: `Show what a fund that tracks an index must buy and sell on each day that has an
announced or forecast change: the change of index weight, the money, the shares
and the days of volume, the largest first, at the latest closes and rates.

A change of one member moves the index weight of every other, so purchases equal
sales. The table lists the securities that change and sums up the others; --all,
CSV and JSON list every one. A missing price, rate or volume is named, and is
never taken as zero.

--security chooses rows. The index weights are still parts of the whole.`,
		Example: `  floatbook flows
  floatbook flows --aum 2.5bn --methodology ftse-geis --series all-world --format csv
  floatbook flows --with takeover.jsonl --only turnover`,
		Args: cobra.NoArgs,
		RunE: func(cmd *cobra.Command, _ []string) error { return f.run(cmd) },
	}
	f.add(cmd)
	f.index.add(cmd)
	flags := cmd.Flags()
	flags.Lookup("currency").Usage = "the fund's currency, as a `code` such as EUR (default USD)"
	flags.StringVar(&f.aum, "aum", "1bn", "the fund's size, as an `amount` such as 250000000, 250m or 2.5bn")
	flags.Var(&f.to, "to", "the last day, as YYYY-MM-DD (default: six months past the log's clock)")
	flags.BoolVar(&f.all, "all", false, "in the table, also list the members that do not change")
	flags.StringVar(&f.only, "only", "", "show one `list`: changes (the trades in the securities that change), turnover or gaps")
	return cmd
}

func (f *flowsFlags) run(cmd *cobra.Command) error {
	if err := checkOnly(f.only, "changes", "turnover", "gaps"); err != nil {
		return err
	}
	part, err := f.index.part()
	if err != nil {
		return err
	}
	summed := f.format == formatTable && !f.all && len(f.securities) == 0
	fund := replay.Fund{ChangesOnly: f.only == "changes" || f.only == "turnover" || (f.only == "" && summed)}
	if fund.AUM, err = query.ParseAUM(f.aum); err != nil {
		return usagef("--aum %w", err)
	}
	answer, err := runQuery(cmd, &f.queryFlags, query.Flows, func(s query.Scope) query.FlowsRequest {
		return query.FlowsRequest{UpcomingRequest: query.UpcomingRequest{Scope: s, To: f.to.Day}, IndexPart: part, Fund: fund}
	})
	if err != nil {
		return err
	}
	if f.only == "gaps" {
		return f.done(cmd, answer.Waiting, writeRows(cmd, f.format, report.Gaps, answer.Gaps))
	}
	switch {
	case f.only == "turnover":
		err = writeRows(cmd, f.format, report.Turnover, answer.Turnover)
	case f.format == formatTable:
		err = report.WriteFlows(cmd.OutOrStdout(), answer, fund.ChangesOnly && len(f.securities) == 0)
	case f.format == formatJSON && f.only == "":
		err = writeJSON(cmd.OutOrStdout(), answer)
	default:
		err = writeRows(cmd, f.format, report.Flows, answer.Rows)
	}
	warnOfGaps(cmd, answer.Gaps, "--only gaps")
	return f.done(cmd, answer.Waiting, err)
}
