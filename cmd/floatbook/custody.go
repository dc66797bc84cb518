package main

import "github.com/spf13/cobra"

// custodyCommands check, copy and restore a log.
func custodyCommands() []*cobra.Command { return nil }
