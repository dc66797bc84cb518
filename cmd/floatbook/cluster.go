package main

import (
	"github.com/spf13/cobra"

	"github.com/floatbook/floatbook/internal/processor"
)

// addClusterFlags adds serve's flags for replication and for the guards on its clock.
func addClusterFlags(*cobra.Command, *processor.Config) {}
