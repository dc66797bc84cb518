package main

import (
	"fmt"
	"strings"

	"github.com/spf13/cobra"

	"github.com/floatbook/floatbook/internal/query"
	"github.com/floatbook/floatbook/internal/query/report"
)

func newSearch() *cobra.Command {
	var origin originFlags
	var format formatFlag
	var request query.SearchRequest
	cmd := &cobra.Command{
		Use:   "search TEXT",
		Short: "Find a security by part of its name, ticker or ISIN",
		Long: `List the securities whose id, name, ticker or ISIN contains the text, with the best
match first. Letter case, width, accents and punctuation do not matter, and former
names count too. Other commands take a whole name, ticker or ISIN in place of an id.`,
		Example: "  floatbook search airways",
		Args:    cobra.ArbitraryArgs,
		RunE: func(cmd *cobra.Command, args []string) error {
			if len(args) == 0 {
				return usagef("give the text to search for")
			}
			if err := origin.open(cmd, nil); err != nil {
				return err
			}
			request.Text = strings.Join(args, " ")
			answer, err := answerFrom(cmd.Context(), &origin, query.Search, request)
			switch {
			case err != nil:
				return asUsage(err)
			case answer.Total == 0:
				return fmt.Errorf("no security's id, name, ticker or ISIN contains %.80q; try a shorter part of it", request.Text)
			case answer.Total > len(answer.Rows):
				fmt.Fprintf(cmd.ErrOrStderr(), "These are the best %d of %d matches; --limit shows more.\n", len(answer.Rows), answer.Total)
			}
			if err := writeRows(cmd, format, report.Securities, answer.Rows); err != nil || !origin.rejected {
				return err
			}
			return errReported
		},
	}
	origin.add(cmd)
	format.add(cmd)
	cmd.Flags().UintVar(&request.Limit, "limit", 0, "show at most this `number` of securities (default 20)")
	return cmd
}
