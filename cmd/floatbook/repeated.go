package main

import (
	"slices"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"
)

// overridableFlags choose how a command speaks or waits, not what it does. A later value replaces an
// earlier one, so that a script can override the default of its own wrapper.
var overridableFlags = []string{"format", "log-format", "log-level", "wait"}

// refuseRepeatedFlags makes it an error to give two values to a flag that holds one. The flag package would keep the last in silence.
func refuseRepeatedFlags(root *cobra.Command, args []string) {
	next := root.PersistentPreRunE
	root.PersistentPreRunE = func(cmd *cobra.Command, positional []string) error {
		if err := checkRepeatedFlags(cmd, args); err != nil {
			return err
		}
		return next(cmd, positional)
	}
}

func checkRepeatedFlags(cmd *cobra.Command, args []string) error {
	if cmd.DisableFlagParsing {
		return nil
	}
	again := pflag.NewFlagSet(cmd.Name(), pflag.ContinueOnError)
	again.AddFlagSet(cmd.Flags())
	given := map[string]string{}
	var repeated error
	// The command line has been parsed once, so it has no error.
	_ = again.ParseAll(args, func(flag *pflag.Flag, value string) error {
		_, isList := flag.Value.(pflag.SliceValue)
		earlier, seen := given[flag.Name]
		given[flag.Name] = value
		if seen && earlier != value && !isList && flag.Value.Type() != "bool" && !slices.Contains(overridableFlags, flag.Name) {
			repeated = usagef("--%s is given twice, and takes one value; give it once, or run the command for each", flag.Name)
		}
		return nil
	})
	return repeated
}
