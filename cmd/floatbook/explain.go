package main

import (
	"fmt"

	"github.com/spf13/cobra"

	"github.com/floatbook/floatbook/internal/query"
	"github.com/floatbook/floatbook/internal/query/report"
)

func newExplain() *cobra.Command {
	flags := queryFlags{origin: originFlags{quotes: true}}
	var asOf dayFlag
	var all bool
	cmd := &cobra.Command{
		Use:   "explain SECURITY [--as-of DATE]",
		Short: "Show how a weight came about",
		Long: `Show a security's weight on a day, the reason for it, and its next change. The
detail follows: how each holder was treated and by which clause, the events that
brought the weight into force, the latest review, and each assumption used.

Give the security by id, name, ticker or ISIN. The text has rounded figures. JSON
has the whole explanation with every digit, and CSV has a row for each finding.`,
		Example: `  floatbook explain AIRCO --as-of 2024-06-24 --events feed.jsonl
  floatbook explain AIRCO --as-of 2024-06-24 --restated --all
  floatbook explain "Example Airways" --with-fol 30%`,
		RunE: func(cmd *cobra.Command, args []string) error {
			if flags.securities = append(flags.securities, args...); len(flags.securities) == 0 {
				return usagef("name the security to explain")
			}
			answer, err := runQuery(cmd, &flags, query.Explain, func(s query.Scope) query.DayRequest { return query.DayRequest{Scope: s, AsOf: asOf.Day} })
			if err != nil {
				return err
			}
			switch out := cmd.OutOrStdout(); flags.format {
			case formatJSON:
				err = writeJSON(out, answer.Rows)
			case formatTable:
				for i := 0; i < len(answer.Rows) && err == nil; i++ {
					if i > 0 {
						fmt.Fprint(out, "\n\n")
					}
					err = report.WriteExplanation(out, &answer.Rows[i], all)
				}
			default:
				if answer.Rows[0].Forecast {
					fmt.Fprintln(cmd.ErrOrStderr(), forecastNote)
				}
				err = writeRows(cmd, flags.format, report.Notes, report.NoteRows(answer.Rows))
			}
			return flags.done(cmd, 0, err)
		},
		Args: cobra.MaximumNArgs(1),
	}
	flags.add(cmd)
	cmd.Flags().Var(&asOf, "as-of", "the day, as YYYY-MM-DD (default: that of the log's clock)")
	cmd.Flags().BoolVar(&all, "all", false, "show the whole trail, from the registration on")
	return cmd
}
