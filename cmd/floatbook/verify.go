package main

import (
	"errors"
	"fmt"
	"io"
	"text/tabwriter"

	"github.com/spf13/cobra"

	"github.com/floatbook/floatbook/events"
	"github.com/floatbook/floatbook/internal/base/sanitize"
	"github.com/floatbook/floatbook/internal/store/backup"
	"github.com/floatbook/floatbook/internal/store/eventlog"
)

type verifyFlags struct {
	origin wholeLogFlags
	hash   string
	format string
}

func newVerify() *cobra.Command {
	var f verifyFlags
	cmd := &cobra.Command{
		Use:   "verify [BACKUP]",
		Short: "Check a log or a backup, and that replay still gives the published notices",
		Long: `Work out every record's hash again, and name the first record that is missing,
changed or unreadable. Then replay the log from its start, and check that this
release gives, byte for byte, the notices that were published under its rules.

If the log is under an earlier revision of the rules, its notices are checked against
their ids, and the notices that an upgrade to this release would send are listed.

The hash that it prints covers the whole log. Note it somewhere else, and --hash
will later show that nothing up to that record has been written again.`,
		Example: `  floatbook verify --data /var/lib/floatbook
  floatbook verify --server nats://nats.internal:4222 --hash "$(cat noted.txt)"
  floatbook verify monday.jsonl.gz`,
		Args: cobra.MaximumNArgs(1),
		RunE: f.run,
	}
	f.origin.add(cmd)
	cmd.Flags().StringVar(&f.hash, "hash", "", "a `hash` noted earlier, which one of the records must have")
	cmd.Flags().StringVar(&f.format, "format", "table", "`format` of the result: table or json")
	return cmd
}

func (f *verifyFlags) run(cmd *cobra.Command, args []string) error {
	var noted *eventlog.Hash
	if cmd.Flags().Changed("hash") {
		noted = new(eventlog.Hash)
		if err := noted.UnmarshalText([]byte(f.hash)); err != nil {
			return usagef("--hash: %w", err)
		}
	}
	if f.format != "table" && f.format != "json" {
		return usagef("--format is %q; write table or json", f.format)
	}
	verdict, err := f.verify(cmd, args, noted)
	if d, differs := errors.AsType[*backup.Difference](err); differs {
		fmt.Fprintf(cmd.ErrOrStderr(), "published: %s\nreplayed:  %s\n", sanitize.Line(string(d.Published)), sanitize.Line(string(d.Replayed)))
	}
	if err != nil {
		return err
	}
	if f.format == "json" {
		return writeJSON(cmd.OutOrStdout(), verdict)
	}
	text := "ok: every record matches its hash, and " + checked(verdict) + "\n" + describeCopy(verdict.Summary)
	if noted != nil {
		text += fmt.Sprintf("noted    record %d\n", verdict.Noted)
	}
	if _, err := fmt.Fprint(cmd.OutOrStdout(), text); err != nil || verdict.Upgrade == nil {
		return err
	}
	return writeUpgrade(cmd.OutOrStdout(), verdict)
}

// checked says what was found of the notices.
func checked(verdict backup.Verdict) string {
	switch {
	case verdict.Upgrade != nil:
		return "every published notice its id"
	case verdict.Revised != 0:
		return fmt.Sprintf("replay gives the published notices since rules revision %d took over at record %d", verdict.Revision, verdict.Revised)
	}
	return "replay gives the published notices"
}

func writeUpgrade(out io.Writer, verdict backup.Verdict) error {
	notices := verdict.Upgrade.Notices
	table := tabwriter.NewWriter(out, 0, 0, 2, ' ', 0)
	fmt.Fprintf(table, "\nThe log is under rules revision %d, and this release has revision %d.\n", verdict.Revision, verdict.Upgrade.Revision)
	if len(notices) == 0 {
		fmt.Fprintln(table, "An upgrade at the log's clock would change nothing that is in force or announced.")
		return table.Flush()
	}
	fmt.Fprintln(table, "An upgrade at the log's clock would send these notices:\n\nsecurity\tmethodology\tnotice\teffective\tfrom\tto")
	for _, n := range notices {
		d := n.Data
		from, to := d.Previous.String(), d.Weight.String()
		if d.Shares != nil {
			to = d.Shares.String()
		} else if n.Type.Topic() == events.Segments {
			from, to = d.PreviousSegment.OrNone(), d.Segment.OrNone()
		}
		fmt.Fprintf(table, "%s\t%s\t%s\t%s\t%s\t%s\n", sanitize.Line(string(n.Subject)), d.Methodology, n.Type, d.Effective, from, to)
	}
	return table.Flush()
}

func (f *verifyFlags) verify(cmd *cobra.Command, args []string, noted *eventlog.Hash) (verdict backup.Verdict, err error) {
	check := func(whole backup.Copy) (err error) {
		verdict, err = backup.Verify(cmd.Context(), whole, noted)
		return err
	}
	switch {
	case len(args) == 0:
		// The files come last, since reading the records names the first that is lost.
		if err = f.origin.read(cmd, backup.Identities, check); err == nil && f.origin.folder != "" {
			err = eventlog.CheckFiles(cmd.Context(), f.origin.folder)
		}
	case cmd.Flags().Changed("data") || cmd.Flags().Changed("server"):
		err = usagef("name a backup, or a log with --data or --server, but not both")
	default:
		err = readBackup(cmd, args[0], check)
	}
	return verdict, err
}
