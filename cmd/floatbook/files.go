package main

import (
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"

	"github.com/spf13/cobra"

	"github.com/floatbook/floatbook/internal/base/atomicfile"
	"github.com/floatbook/floatbook/internal/base/sanitize"
	"github.com/floatbook/floatbook/internal/base/suggest"
	"github.com/floatbook/floatbook/internal/query"
	"github.com/floatbook/floatbook/internal/query/report"
	"github.com/floatbook/floatbook/replay"
)

type filesFlags struct {
	queryFlags
	index  partFlags
	asOf   dayFlag
	folder string
	kind   fileFormatFlag
}

func newFiles() *cobra.Command {
	f := filesFlags{kind: filesCSV}
	cmd := &cobra.Command{
		Use:   "files --to DIR",
		Short: "Write an index's files of a day, as CSV or one workbook",
		Long: `Write what an index provider delivers at the end of a day:

  constituents-close  the members at the day's close
  constituents-open   the members at the next open, at the adjusted closes
  changes             the changes of the next five business days
  pro-forma           the members after the coming review, at the day's closes
  gaps                the prices and rates that were missing

Each is a CSV file with the day in its name, or a sheet of one xlsx workbook, in
which codes keep their leading zeros. Files of the same day are replaced.

A past day's files use only what was known as that day ended. To take in a later
correction, give --known-at.`,
		Example: `  floatbook files --to delivery
  floatbook files --as-of 2024-06-21 --methodology ftse-geis --format xlsx --to delivery`,
		Args: cobra.NoArgs,
		RunE: func(cmd *cobra.Command, _ []string) error { return f.run(cmd) },
	}
	f.add(cmd)
	f.index.add(cmd)
	flags := cmd.Flags()
	format := flags.Lookup("format")
	format.Value, format.DefValue = &f.kind, string(f.kind)
	format.Usage = "what to write (spreadsheet is CSV in which no id can run as a formula): csv, spreadsheet or xlsx"
	flags.Var(&f.asOf, "as-of", "the day, as YYYY-MM-DD (default: that of the log's clock)")
	flags.StringVar(&f.folder, "to", "", "write into this `folder`, which is made if need be")
	return cmd
}

func (f *filesFlags) run(cmd *cobra.Command) error {
	if f.folder == "" {
		return usagef("name the folder to write into with --to, such as --to delivery")
	}
	part, err := f.index.part()
	if err != nil {
		return err
	}
	answer, err := runQuery(cmd, &f.queryFlags, query.Files, func(s query.Scope) query.ConstituentsRequest {
		return query.ConstituentsRequest{DayRequest: query.DayRequest{Scope: s, AsOf: f.asOf.Day}, IndexPart: part}
	})
	if err != nil {
		return err
	}
	if answer.Forecast {
		fmt.Fprintln(cmd.ErrOrStderr(), forecastNote)
	}
	warnOfGaps(cmd, answer.Gaps, "the list of gaps")
	return f.done(cmd, answer.Waiting, f.write(cmd.OutOrStdout(), answer))
}

// write names each file once it is whole.
func (f *filesFlags) write(out io.Writer, answer *replay.Files) error {
	if err := os.MkdirAll(f.folder, 0o750); err != nil {
		return fmt.Errorf("cannot make the folder for --to: %w", err)
	}
	save := func(name, extension string, write func(io.Writer) error) error {
		path := filepath.Join(f.folder, fmt.Sprintf("%s-%s.%s", name, answer.AsOf, extension))
		if err := atomicfile.Replace(path, func(file *os.File) error { return write(file) }); err != nil {
			return err
		}
		_, err := fmt.Fprintln(out, sanitize.Line(path))
		return err
	}
	sheets := report.Files(answer)
	if f.kind == filesWorkbook {
		return save("index", "xlsx", func(w io.Writer) error { return report.WriteWorkbook(w, sheets) })
	}
	for _, sheet := range sheets {
		write := sheet.WriteCSV
		if f.kind == filesSpreadsheet {
			write = sheet.WriteSpreadsheet
		}
		if err := save(sheet.Name, "csv", write); err != nil {
			return err
		}
	}
	return nil
}

// fileFormatFlag is the --format of files.
type fileFormatFlag string

const (
	filesCSV         fileFormatFlag = "csv"
	filesSpreadsheet fileFormatFlag = "spreadsheet"
	filesWorkbook    fileFormatFlag = "xlsx"
)

func (f *fileFormatFlag) String() string { return string(*f) }
func (f *fileFormatFlag) Type() string   { return "format" }

func (f *fileFormatFlag) Set(text string) error {
	known := []fileFormatFlag{filesCSV, filesSpreadsheet, filesWorkbook}
	if *f = fileFormatFlag(text); !slices.Contains(known, *f) {
		return fmt.Errorf("%s", suggest.Hint(*f, known))
	}
	return nil
}
