package main

import (
	"strings"

	"github.com/spf13/cobra"
)

// The headings under which --help lists the commands.
const (
	groupRun     = "run"
	groupQuery   = "ask"
	groupOperate = "operate"
)

func init() { cobra.AddTemplateFunc("flagUsages", flagUsages) }

func newRoot() *cobra.Command {
	root := &cobra.Command{
		Use:   "floatbook",
		Short: "Investability weights from corporate events",
		Long: `floatbook takes shareholdings, lock-ups, foreign ownership limits, warning notices
and IPOs from NATS, keeps them in a log, and works out each security's
investability weight by an index provider's published rules.

It is independent of the index providers, and its weights are not theirs.

Every flag can also be set in the environment: --log-level as FLOATBOOK_LOG_LEVEL.

Start with "floatbook demo".`,
		Version:           version(),
		PersistentPreRunE: readEnvironment,
		SilenceErrors:     true,
		SilenceUsage:      true,
	}
	root.SetVersionTemplate(versionLine())
	root.SetUsageTemplate(strings.Replace(root.UsageTemplate(), "{{.LocalFlags.FlagUsages | trimTrailingWhitespaces}}",
		`{{flagUsages .LocalFlags false | trimTrailingWhitespaces}}{{with flagUsages .LocalFlags true}}

NATS credentials:
{{. | trimTrailingWhitespaces}}{{end}}`, 1))
	root.AddGroup(
		&cobra.Group{ID: groupRun, Title: "Run and feed:"},
		&cobra.Group{ID: groupQuery, Title: "Ask:"},
		&cobra.Group{ID: groupOperate, Title: "Operate:"},
	)
	addGroup(root, groupRun, newDemo(), newLoad(), newServe(), newPublish(), newWatch(), newImport(), newHolderRules())
	addGroup(root, groupQuery, queryCommands()...)
	addGroup(root, groupQuery, newReview(), newIndex(), newFlows(), newFiles(), newReconcile(), newParameters())
	addGroup(root, groupOperate, backupCommands()...)
	addGroup(root, groupOperate, newHealth(), newVersion())
	root.SetCompletionCommandGroupID(groupOperate)
	root.SetHelpCommandGroupID(groupOperate)
	completeFlags(root)
	return root
}

func addGroup(root *cobra.Command, group string, commands ...*cobra.Command) {
	for _, command := range commands {
		command.GroupID = group
		root.AddCommand(command)
	}
}
