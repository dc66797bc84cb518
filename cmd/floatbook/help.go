package main

import (
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"
)

func init() { cobra.AddTemplateFunc("flagUsages", flagUsages) }

// credentialFlag annotates the flags that give NATS credentials.
const credentialFlag = "floatbook_credential"

// The flags that many commands share are listed apart, so that --help shows a command's own flags first.
const (
	whatIfHeading     = "What-if flags:"
	credentialHeading = "NATS credentials:"
)

func groupFlagsInHelp(root *cobra.Command) {
	root.SetUsageTemplate(strings.Replace(root.UsageTemplate(), "{{.LocalFlags.FlagUsages |", "{{flagUsages .LocalFlags |", 1))
}

func flagUsages(flags *pflag.FlagSet) string {
	under := func(heading string) string {
		chosen := pflag.NewFlagSet("", pflag.ContinueOnError)
		chosen.SortFlags = flags.SortFlags
		flags.VisitAll(func(flag *pflag.Flag) {
			if headingOf(flag) == heading {
				chosen.AddFlag(flag)
			}
		})
		return chosen.FlagUsages()
	}
	sections := []string{under("")}
	for _, heading := range []string{whatIfHeading, credentialHeading} {
		if usages := under(heading); usages != "" {
			sections = append(sections, heading+"\n"+usages)
		}
	}
	return strings.Join(sections, "\n")
}

func headingOf(flag *pflag.Flag) string {
	if _, is := flag.Annotations[credentialFlag]; is {
		return credentialHeading
	}
	if flag.Name == "with" || strings.HasPrefix(flag.Name, "with-") {
		return whatIfHeading
	}
	return ""
}
