package main

import (
	"cmp"
	"errors"
	"io/fs"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"
)

const (
	// natsVariable annotates a flag with the variable from which the nats command reads it.
	natsVariable = "floatbook_nats_variable"
	// exclusiveGroups is the annotation that cobra's MarkFlagsMutuallyExclusive leaves.
	exclusiveGroups = "cobra_annotation_mutually_exclusive"
)

func ownVariable(name string) string {
	return "FLOATBOOK_" + strings.ToUpper(strings.ReplaceAll(name, "-", "_"))
}

// readEnvironment fills the flags that were not given: from FLOATBOOK_<FLAG>, and then from the NATS variables.
func readEnvironment(cmd *cobra.Command, args []string) error {
	if cmd.Name() == "demo" { // a processor's FLOATBOOK_HTTP would keep it from ending
		return nil
	}
	flags := cmd.Flags()
	offered := openFlags(flags, func(flag *pflag.Flag) string { return ownVariable(flag.Name) })
	if cmd.Name() == "verify" && len(args) > 0 { // its argument takes their place
		delete(offered, "data")
		delete(offered, "server")
	}
	// One environment serves "serve" and the commands beside it, so a server may be named along with a folder.
	if offered["server"] != "" {
		for _, other := range conflictingFlags(flags.Lookup("server")) {
			delete(offered, other)
		}
	}
	// The image names its volume for "serve". Where the image is only a client, that folder has no log, and NATS_URL is meant.
	if offered["data"] != "" && os.Getenv("NATS_URL") != "" && slices.Contains(conflictingFlags(flags.Lookup("data")), "server") {
		if _, err := os.Stat(filepath.Join(offered["data"], "log")); errors.Is(err, fs.ErrNotExist) {
			delete(offered, "data")
		}
	}
	for _, name := range slices.Sorted(maps.Keys(offered)) {
		for _, other := range conflictingFlags(flags.Lookup(name)) {
			if offered[other] != "" {
				return usagef("%s and %s are both set; unset one, or give its flag", ownVariable(name), ownVariable(other))
			}
		}
		if err := flags.Set(name, offered[name]); err != nil {
			return usagef("%s: %w", ownVariable(name), err)
		}
	}
	// These are meant for every NATS program, so they are defaults and do not count as given.
	for name, value := range openFlags(flags, func(flag *pflag.Flag) string { return cmp.Or(flag.Annotations[natsVariable]...) }) {
		if err := flags.Lookup(name).Value.Set(value); err != nil {
			return err
		}
	}
	return nil
}

// openFlags returns the environment's value for each flag that is neither given nor excluded by one that is.
func openFlags(flags *pflag.FlagSet, variable func(*pflag.Flag) string) map[string]string {
	values := map[string]string{}
	flags.VisitAll(func(flag *pflag.Flag) {
		_, cobras := flag.Annotations[cobra.FlagSetByCobraAnnotation] // --help and --version
		if value := os.Getenv(variable(flag)); value != "" && !cobras && !flag.Changed && !slices.ContainsFunc(conflictingFlags(flag), flags.Changed) {
			values[flag.Name] = value
		}
	})
	return values
}

// conflictingFlags names the flags that cannot be given with this one.
func conflictingFlags(flag *pflag.Flag) []string {
	names := strings.Fields(strings.Join(flag.Annotations[exclusiveGroups], " "))
	return slices.DeleteFunc(names, func(name string) bool { return name == flag.Name })
}
