package main

import (
	"github.com/spf13/cobra"

	"github.com/floatbook/floatbook/calendar"
	"github.com/floatbook/floatbook/internal/processor"
)

// addClusterFlags adds serve's flags for replication and for the guards on its clock.
func addClusterFlags(cmd *cobra.Command, config *processor.Config) {
	flags := cmd.Flags()
	flags.BoolVar(&config.Cluster, "cluster", false, "replicate the log through --server; one such processor is active, and the others stand by")
	cmd.PreRunE = func(*cobra.Command, []string) error {
		if config.Cluster && flags.Lookup("server").Value.String() == "" {
			return usageError{processor.ErrNeedsServer}
		}
		return nil
	}
	flags.Func("confirm-date", "today's `date`, to go on after a stop for a clock that has leapt ahead", func(text string) (err error) {
		config.ConfirmedDate, err = calendar.ParseDay(text)
		return err
	})
	flags.BoolVar(&config.Reissue, "reissue-notices", false, "replace streams of notices that a restored log cannot catch up with; subscribers must then start again")
}
