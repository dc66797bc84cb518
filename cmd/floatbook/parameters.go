package main

import (
	"github.com/spf13/cobra"

	"github.com/floatbook/floatbook/events"
	"github.com/floatbook/floatbook/internal/importer/parameterfile"
	"github.com/floatbook/floatbook/internal/query/report"
	"github.com/floatbook/floatbook/projections"
)

// parametersFlag is --parameters.
type parametersFlag struct{ path string }

func (f *parametersFlag) add(cmd *cobra.Command) {
	cmd.Flags().StringVar(&f.path, "parameters", "", "YAML `file` that overrides thresholds and timetables (see \"floatbook parameters\")")
}

func (f *parametersFlag) overrides() (events.Parameters, error) {
	if f.path == "" {
		return nil, nil
	}
	return parameterfile.Read(f.path)
}

func (f *parametersFlag) settings() (*events.Settings, error) {
	overrides, err := f.overrides()
	if err != nil {
		return nil, err
	}
	return projections.NewSettings(overrides)
}

func newParameters() *cobra.Command {
	var file parametersFlag
	var format formatFlag
	cmd := &cobra.Command{
		Use:   "parameters",
		Short: "List the thresholds and timetables, and where each comes from",
		Long: `List every threshold and timetable. Its basis is "stated" if the methodology's text
gives it, "reading" if the text can be read two ways, "observed" if the provider
was seen to do it, and "assumed" if it stands in a document that floatbook's authors
do not have. An observed value comes with its evidence.

Override any of them in one YAML file, from the start or from a day:

  ftse-geis:
    headroom_step: 5%
    float_buffer:
      - {from: 2025-06-01, value: 2%}`,
		Example: "  floatbook parameters --parameters mine.yaml",
		Args:    cobra.NoArgs,
		RunE: func(cmd *cobra.Command, _ []string) error {
			overrides, err := file.overrides()
			if err != nil {
				return err
			}
			definitions, err := projections.Parameters(overrides)
			if err != nil {
				return err
			}
			return writeRows(cmd, format, report.Parameters, definitions)
		},
	}
	file.add(cmd)
	format.add(cmd)
	return cmd
}
