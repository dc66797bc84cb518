package main

import "github.com/spf13/cobra"

// The headings under which --help lists the commands.
const (
	groupRun     = "run"
	groupQuery   = "ask"
	groupOperate = "operate"
)

func newRoot() *cobra.Command {
	root := &cobra.Command{
		Use:   "floatbook",
		Short: "Investability weights from corporate events",
		Long: `floatbook works out investability weights: the part of each company that an index
counts. It keeps shareholdings, lock-ups, foreign ownership limits, warning notices,
IPOs and corporate actions in a log, and applies the published rules of FTSE UK,
FTSE GEIS, TOPIX, the Moscow Exchange and Nifty.

It is independent of the index providers, and its weights are not theirs.

Start with "floatbook demo". For your own data, "import" turns tables into events,
"load" puts them in a log, and "serve" goes live. The log's clock is the time that
the log has reached, and is "today" for every question.

Every flag can also be set in the environment: --log-level as FLOATBOOK_LOG_LEVEL.`,
		Version:           version(),
		PersistentPreRunE: readEnvironment,
		SilenceErrors:     true,
		SilenceUsage:      true,
	}
	root.SetVersionTemplate(versionLine())
	groupFlagsInHelp(root)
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
