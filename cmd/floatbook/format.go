package main

import (
	"encoding/json"
	"fmt"
	"io"
	"slices"

	"github.com/spf13/cobra"

	"github.com/floatbook/floatbook/internal/base/suggest"
	"github.com/floatbook/floatbook/internal/query/report"
)

// formatFlag is --format.
type formatFlag string

const (
	formatTable       formatFlag = "table"
	formatCSV         formatFlag = "csv"
	formatJSON        formatFlag = "json"
	formatSpreadsheet formatFlag = "spreadsheet"
)

func (f *formatFlag) add(cmd *cobra.Command) {
	*f = formatTable
	cmd.Flags().Var(f, "format", "how to print (spreadsheet is CSV in which no id can run as a formula): table, csv, json or spreadsheet")
}

func (f *formatFlag) String() string { return string(*f) }
func (f *formatFlag) Type() string   { return "format" }

func (f *formatFlag) Set(text string) error {
	known := []formatFlag{formatTable, formatCSV, formatJSON, formatSpreadsheet}
	if *f = formatFlag(text); !slices.Contains(known, *f) {
		return fmt.Errorf("%s", suggest.Hint(*f, known))
	}
	return nil
}

func writeRows[Row any](cmd *cobra.Command, format formatFlag, layout report.Layout[Row], rows []Row) error {
	switch out := cmd.OutOrStdout(); format {
	case formatCSV:
		return layout.WriteCSV(out, rows)
	case formatSpreadsheet:
		return layout.WriteSpreadsheet(out, rows)
	case formatJSON:
		return writeJSON(out, rows)
	default:
		return layout.WriteText(out, rows)
	}
}

func writeJSON[T any](out io.Writer, answer T) error {
	encoder := json.NewEncoder(out)
	encoder.SetIndent("", "  ")
	encoder.SetEscapeHTML(false)
	return encoder.Encode(answer)
}
