package main

import (
	"regexp"
	"strings"

	"github.com/shopspring/decimal"
	"github.com/spf13/cobra"

	"github.com/floatbook/floatbook/events"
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
	if fund.AUM, err = parseAUM(f.aum); err != nil {
		return err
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

// Commas must part thousands, so that a decimal comma is refused and not misread.
var amountOfMoney = regexp.MustCompile(`^\$?(\d{1,3}(?:[,_]\d{3})+|\d+)(\.\d+)?(?:e\+?(\d{1,2})| ?([a-z]*))$`)

var powersOfTen = map[string]int32{"": 0, "k": 3, "m": 6, "mn": 6, "mm": 6, "million": 6, "b": 9, "bn": 9, "billion": 9, "t": 12, "tn": 12, "trillion": 12}

// parseAUM reads an amount as fund managers write it.
func parseAUM(text string) (aum events.Amount, err error) {
	refusal := usagef("--aum is %.40q; write an amount above 0, such as 250000000, 250m or 2.5bn", text)
	parts := amountOfMoney.FindStringSubmatch(strings.ToLower(strings.TrimSpace(text)))
	if parts == nil {
		return aum, refusal
	}
	power, known := powersOfTen[parts[4]]
	digits := strings.NewReplacer(",", "", "_", "").Replace(parts[1]) + parts[2]
	// In 2,500m the comma could be a decimal one.
	if !known || (power > 0 && strings.Contains(parts[1], ",")) {
		return aum, refusal
	}
	if parts[3] != "" {
		digits += "e" + parts[3]
	}
	size, err := decimal.NewFromString(digits)
	if err != nil || aum.UnmarshalText([]byte(size.Shift(power).String())) != nil {
		return aum, refusal
	}
	return aum, nil
}
