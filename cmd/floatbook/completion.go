package main

import (
	"regexp"
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/floatbook/floatbook/projections"
)

// choiceList matches a flag's usage that ends in its values, such as "…: wall or events".
var choiceList = regexp.MustCompile(`(?:^|: )((?:[a-z-]+, )*[a-z-]+),? or ([a-z-]+)(?: \(.*\))?$`)

// completeFlags lets the shell offer each flag's values. They are read from its usage, so the two cannot differ.
func completeFlags(cmd *cobra.Command) {
	cmd.Flags().VisitAll(func(flag *pflag.Flag) {
		var values []string
		directive := cobra.ShellCompDirectiveNoFileComp
		kind, usage := pflag.UnquoteUsage(flag)
		switch choices := choiceList.FindStringSubmatch(usage); {
		case choices != nil:
			values = append(strings.Split(choices[1], ", "), choices[2])
		case flag.Name == "methodology":
			for _, methodology := range projections.Methodologies() {
				values = append(values, string(methodology))
			}
		case strings.EqualFold(kind, "folder"):
			directive = cobra.ShellCompDirectiveFilterDirs
		default:
			return
		}
		_ = cmd.RegisterFlagCompletionFunc(flag.Name, cobra.FixedCompletions(values, directive)) // a command's own comes first
	})
	for _, child := range cmd.Commands() {
		completeFlags(child)
	}
}
