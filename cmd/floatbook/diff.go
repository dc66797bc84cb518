package main

import (
	"fmt"
	"slices"

	"github.com/spf13/cobra"

	"github.com/floatbook/floatbook/internal/query"
	"github.com/floatbook/floatbook/internal/query/report"
)

func newDiff() *cobra.Command {
	base := &viewFlags{}
	flags := queryFlags{base: base}
	var asOf, from, to dayFlag
	cmd := &cobra.Command{
		Use:   "diff",
		Short: "Show which weights differ between two views, and why",
		Long: `Compare two views of the log. The base is the whole log as published, unless a
--base flag says otherwise. --known-at, --restated, --parameters and the what-if
flags describe the other view.

Each row is a run of days on which a weight differs, with the events or parameters
that are the cause. Without --to or --as-of, the comparison ends six months past
the log's clock, so that it shows what the next review would do. With a
what-if such as --with-fol, it runs until the last effect.`,
		Example: `  floatbook diff --restated
  floatbook diff --base-known-at 2024-04-01 --known-at 2024-05-01
  floatbook diff --security AIRCO --with-foreign-holding 41%
  floatbook diff --with takeover.jsonl
  floatbook diff --base-parameters ours.yaml --parameters proposed.yaml --as-of 2024-06-24`,
		Args: cobra.NoArgs,
		RunE: func(cmd *cobra.Command, _ []string) error {
			if !flags.view.WhatIf.Changes() && !slices.ContainsFunc([]string{"known-at", "restated", "with", "parameters"}, func(name string) bool {
				return cmd.Flags().Changed(name) || cmd.Flags().Changed("base-"+name)
			}) {
				return usagef("the two views are the same; say how they differ with --restated, --known-at, --with, a --with-… value or --parameters")
			}
			if asOf.Day != 0 {
				from, to = asOf, asOf
			}
			if err := checkDays(from, to); err != nil {
				return err
			}
			answer, err := runQuery(cmd, &flags, query.Diff, func(s query.Scope) query.DiffRequest {
				return query.DiffRequest{Base: base.ReadOptions, Other: s.ReadOptions, Selection: s.Selection, From: from.Day, To: to.Day}
			})
			if err != nil {
				return err
			}
			// After a rejected what-if event, that would be an answer to another query.
			if len(answer.Rows) == 0 && !flags.view.rejected && !base.rejected {
				fmt.Fprintf(cmd.ErrOrStderr(), "No weight differs on the days compared, which end on %s.\n", answer.To)
			}
			if len(answer.Rows) > 0 && flags.view.WhatIf.Changes() && to.Day == 0 {
				fmt.Fprintf(cmd.ErrOrStderr(), "The comparison ends on %s, because the what-if changes no weight after that day.\n", answer.To)
			}
			return flags.done(cmd, 0, writeRows(cmd, flags.format, report.Differences, answer.Rows))
		},
	}
	flags.add(cmd)
	set := cmd.Flags()
	set.Var(momentFlag{&base.KnownAt}, "base-known-at", "like --known-at, for the base view")
	set.BoolVar(&base.Restated, "base-restated", false, "like --restated, for the base view")
	set.StringArrayVar(&base.files, "base-with", nil, "like --with `file`, for the base view")
	set.StringVar(&base.parameters.path, "base-parameters", "", "like --parameters `file`, for the base view")
	set.Var(&asOf, "as-of", "compare one day, as YYYY-MM-DD")
	set.Var(&from, "from", "the first day")
	set.Var(&to, "to", "the last day")
	cmd.MarkFlagsMutuallyExclusive("as-of", "from")
	cmd.MarkFlagsMutuallyExclusive("as-of", "to")
	return cmd
}
