package main

import (
	"bufio"
	"fmt"
	"io"
	"slices"

	"github.com/spf13/cobra"

	"github.com/floatbook/floatbook/events"
	"github.com/floatbook/floatbook/internal/base/sanitize"
	"github.com/floatbook/floatbook/internal/importer"
	"github.com/floatbook/floatbook/internal/importer/tables"
	"github.com/floatbook/floatbook/internal/query"
	"github.com/floatbook/floatbook/internal/query/report"
	"github.com/floatbook/floatbook/internal/reconcile"
)

type reconcileFlags struct {
	queryFlags
	index           partFlags
	table           importFlags
	asOf            dayFlag
	adopt, complete bool
}

// tableFlags are the flags of import that say how to read a table.
var tableFlags = []string{"map", "set", "where", "mapping", "encoding", "sheet", "decimal", "dates", "zone", "unit", "code-digits"}

func newReconcile() *cobra.Command {
	var f reconcileFlags
	cmd := &cobra.Command{
		Use:   "reconcile FILE [--methodology NAME] [--as-of DATE]",
		Short: "Compare with a provider's table, and find the cause of each break",
		Long: `Read a provider's table as import would, and compare whichever of weight,
index_shares, index_weight and member it has. Securities are found by id, ticker
or ISIN. Figures match if they agree to as many places as the provider printed.
If the table covers part of an index, say which with flags such as --series.

A figure that differs is a break. Each gets a likely cause, which is found by trying
it with the real rules: one holder's type, a change still to come, a buffer, a
foreign limit, a liquidity factor or a stale register. The exit code is 0 even if
there are breaks.

--adopt instead prints the decisions that would remove the breaks. Publish them, and
forecasts then start from the provider's figures.`,
		Example: `  floatbook reconcile weights.csv --methodology topix --as-of 2025-12-04
  floatbook reconcile list.xlsx --methodology ftse-uk --map weight=IW --adopt | floatbook publish -`,
		Args: func(_ *cobra.Command, files []string) error {
			if len(files) != 1 {
				return usagef(`name one file of the provider's, or "-" for standard input`)
			}
			return nil
		},
		RunE: func(cmd *cobra.Command, files []string) error { return f.run(cmd, files[0]) },
	}
	flags := cmd.Flags()
	flags.Var(&f.asOf, "as-of", "the day to compare on (default: the table's own, or else that of the log's clock)")
	flags.BoolVar(&f.adopt, "adopt", false, "print the set decisions that would remove the breaks")
	flags.BoolVar(&f.complete, "complete", false, "the table lists every member, so --adopt deletes the others")
	f.add(cmd)
	f.index.add(cmd)
	flags.Lookup("methodology").Usage = "the table's `methodology`, if the log has several"
	ofImport := f.table.command().Flags()
	for _, name := range tableFlags {
		if flag := ofImport.Lookup(name); flag != nil {
			flags.AddFlag(flag)
		}
	}
	return cmd
}

func (f *reconcileFlags) run(cmd *cobra.Command, file string) error {
	if len(f.methodologies) > 1 {
		return usagef("a table is of one methodology; give --methodology once")
	}
	if file == "-" && slices.Contains(slices.Concat(f.origin.eventFiles, f.view.files), "-") {
		return usagef("the table and the events cannot both be on standard input; name a file for one of them")
	}
	part, err := f.index.part()
	if err != nil {
		return err
	}
	table, err := f.readTable(cmd, file)
	if err != nil {
		return err
	}
	answer, err := runQuery(cmd, &f.queryFlags, query.Reconcile, func(s query.Scope) query.ReconcileRequest {
		return query.ReconcileRequest{
			DayRequest: query.DayRequest{Scope: s, AsOf: table.Day}, IndexPart: part, Rows: table.Entries, Adopt: f.adopt, Complete: f.complete,
		}
	})
	if err != nil {
		return err
	}
	if err = f.write(cmd, answer); err == nil && len(table.Faults) > 0 {
		err = errReported
	}
	return f.done(cmd, answer.Waiting, err)
}

// readTable says on standard error how the table was read.
func (f *reconcileFlags) readTable(cmd *cobra.Command, file string) (table *importer.ProviderTable, err error) {
	if err := f.table.parse(); err != nil {
		return nil, usagef("%s", sanitize.Line(err.Error()))
	}
	var methodology events.Methodology
	if len(f.methodologies) > 0 {
		methodology = events.Methodology(f.methodologies[0])
	}
	inputs := tables.NewInputs(cmd.InOrStdin())
	defer inputs.Close()
	err = inputs.With(file, func(shown string, content *io.SectionReader) (err error) {
		table, err = importer.ReadProviderTable(cmd.Context(), f.table.options, shown, content, methodology, f.asOf.Day)
		return err
	})
	if table == nil {
		return nil, err
	}
	for _, fault := range table.Faults {
		fmt.Fprintln(cmd.ErrOrStderr(), sanitize.Line(fault.Error()))
	}
	for _, note := range table.Notes {
		fmt.Fprintln(cmd.ErrOrStderr(), sanitize.Line(fmt.Sprintf("%-8s %s", note.Topic, note.Text)))
	}
	// The security of a row that could not be read would pass for one that the provider has deleted.
	if err == nil && f.adopt && len(table.Faults) > 0 {
		err = fmt.Errorf("%s has bad rows, so nothing is adopted; correct or remove them", file)
	}
	return table, err
}

func (f *reconcileFlags) write(cmd *cobra.Command, answer *reconcile.Reconciliation) (err error) {
	out := cmd.OutOrStdout()
	switch {
	case f.adopt:
		err = writeDecisions(out, answer.Decisions)
	case f.format == formatJSON:
		err = writeJSON(out, answer)
	case f.format == formatTable:
		err = report.ReconciliationForPeople.WriteText(out, answer.Rows)
	default:
		err = writeRows(cmd, f.format, report.Reconciliation, answer.Rows)
	}
	fmt.Fprintln(cmd.ErrOrStderr(), report.ReconciliationSummary(answer))
	if answer.Unadopted > 0 {
		fmt.Fprintf(cmd.ErrOrStderr(), "Rows not adopted: %d. No decision registers a security or sets an index weight, and extra members are deleted only with --complete.\n", answer.Unadopted)
	}
	return err
}

func writeDecisions(out io.Writer, decisions []reconcile.Decision) error {
	lines := bufio.NewWriter(out)
	for _, decision := range decisions {
		fmt.Fprintf(lines, "%s\n", decision)
	}
	return lines.Flush()
}
