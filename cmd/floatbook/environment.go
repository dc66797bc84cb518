package main

import (
	"cmp"
	"os"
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

func ownVariable(flag *pflag.Flag) string {
	if flag.Name == "help" || flag.Name == "version" {
		return ""
	}
	return "FLOATBOOK_" + strings.ToUpper(strings.ReplaceAll(flag.Name, "-", "_"))
}

// readEnvironment fills the flags that were not given: from FLOATBOOK_<FLAG>, and then from the NATS variables.
func readEnvironment(cmd *cobra.Command, _ []string) error {
	if err := fillFlags(cmd.Flags(), ownVariable); err != nil {
		return err
	}
	return fillFlags(cmd.Flags(), func(flag *pflag.Flag) string { return cmp.Or(flag.Annotations[natsVariable]...) })
}

// fillFlags passes over a variable whose flag has a rival that is set already.
func fillFlags(flags *pflag.FlagSet, variable func(*pflag.Flag) string) error {
	var offered []*pflag.Flag
	flags.VisitAll(func(flag *pflag.Flag) {
		overruled := slices.ContainsFunc(rivals(flag), flags.Changed)
		if !flag.Changed && !overruled && os.Getenv(variable(flag)) != "" {
			offered = append(offered, flag)
		}
	})
	// One environment serves "serve" and the commands beside it, so a server may be named along with a folder.
	if server := flags.Lookup("server"); slices.Contains(offered, server) {
		offered = slices.DeleteFunc(offered, func(flag *pflag.Flag) bool { return slices.Contains(rivals(server), flag.Name) })
	}
	for _, flag := range offered {
		if at := slices.IndexFunc(rivals(flag), flags.Changed); at >= 0 {
			return usagef("%s and %s are both set; unset one, or give its flag", variable(flags.Lookup(rivals(flag)[at])), variable(flag))
		}
		if err := flags.Set(flag.Name, os.Getenv(variable(flag))); err != nil {
			return usagef("%s: %w", variable(flag), err)
		}
	}
	return nil
}

// rivals names the flags that cannot be given with this one.
func rivals(flag *pflag.Flag) []string {
	names := strings.Fields(strings.Join(flag.Annotations[exclusiveGroups], " "))
	return slices.DeleteFunc(names, func(name string) bool { return name == flag.Name })
}
