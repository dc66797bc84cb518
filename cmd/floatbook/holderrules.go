package main

import (
	"fmt"
	"io"
	"os"
	"strings"

	"github.com/spf13/cobra"

	"github.com/floatbook/floatbook/events"
	"github.com/floatbook/floatbook/internal/base/sanitize"
	"github.com/floatbook/floatbook/internal/importer/holders"
)

const holderRulesUsage = "a `FILE` of rules for typing holders by name, tried before the built-in ones"

func newHolderRules() *cobra.Command {
	var file string
	command := &cobra.Command{
		Use:   "holder-rules [NAME...]",
		Short: "Print the rules that type holders by name, or try them",
		Long: `Print the built-in rules by which import gives a category to a holder that has none.
The output explains its own format. Given names, show the category that each gets.`,
		Example: `  floatbook holder-rules > rules.yaml
  floatbook holder-rules --holder-rules rules.yaml "Example Nominees Limited"`,
		Args: cobra.ArbitraryArgs,
		RunE: func(command *cobra.Command, names []string) error {
			rules, err := loadHolderRules(file)
			switch {
			case err != nil:
				return err
			case len(names) > 0:
				return writeTypings(command.OutOrStdout(), rules, names)
			case file != "":
				return usagef("give the names on which to try %s", sanitize.Line(file))
			}
			_, err = io.WriteString(command.OutOrStdout(), holders.BuiltinText)
			return err
		},
	}
	command.Flags().StringVar(&file, "holder-rules", "", holderRulesUsage)
	return command
}

func writeTypings(out io.Writer, rules *holders.Rules, names []string) error {
	for _, name := range names {
		h := events.Holding{Holder: events.HolderID(name)}
		rules.Type(&h, "")
		typed := []string{string(h.Category)}
		for _, flag := range h.Flags {
			typed = append(typed, string(flag))
		}
		if _, err := fmt.Fprintln(out, sanitize.Line(fmt.Sprintf("%s: %s (%s)", name, strings.Join(typed, ", "), h.TypedBy))); err != nil {
			return err
		}
	}
	return nil
}

// loadHolderRules returns the built-in rules, behind those of a file if one is named.
func loadHolderRules(path string) (*holders.Rules, error) {
	if path == "" {
		return holders.Builtin(), nil
	}
	file, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	defer func() { _ = file.Close() }() // it was only read
	rules, err := holders.Builtin().Extend(file)
	if err != nil {
		return nil, usagef("%s", sanitize.Line(path+": "+err.Error()))
	}
	return rules, nil
}
