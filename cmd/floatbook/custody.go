package main

import (
	"github.com/spf13/cobra"

	"github.com/floatbook/floatbook/internal/processor"
)

// custodyCommands check, copy and restore a log.
func custodyCommands() []*cobra.Command { return nil }

// serveCustody lets those commands reach the log of a running processor. Once stop returns, no view is open.
func serveCustody(*processor.Service) (stop func(), err error) { return func() {}, nil }
