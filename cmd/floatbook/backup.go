package main

import (
	"fmt"

	"github.com/spf13/cobra"

	"github.com/floatbook/floatbook/internal/base/sanitize"
	"github.com/floatbook/floatbook/internal/processor"
	"github.com/floatbook/floatbook/internal/store/backup"
)

func newBackup() *cobra.Command {
	var (
		origin  wholeLogFlags
		to      string
		replace bool
	)
	cmd := &cobra.Command{
		Use:   "backup --to PATH",
		Short: "Copy a log to one file, also while it is served",
		Long: `Copy the log as it stands at one moment: every record with its recorded time and
hash, and every notice as it was published. The file is JSON Lines, compressed if
its name ends in .gz. It gets its name only when it has been read back and checked.

If PATH is a folder, the backup is compressed and named after the time.

The processor may then trim the events that the backup holds from their stream;
see --keep-events of "floatbook serve".`,
		Example: `  floatbook backup --data /var/lib/floatbook --to monday.jsonl.gz
  floatbook backup --server nats://nats.internal:4222 --to /mnt/backups/`,
		Args:        cobra.NoArgs,
		Annotations: map[string]string{needsCleanup: ""},
		RunE: func(cmd *cobra.Command, _ []string) error {
			switch to {
			case "":
				return usagef("say where the backup goes with --to PATH")
			case "-":
				return export(cmd, &origin)
			}
			return origin.read(cmd, backup.Contents, func(whole backup.Copy) error {
				path, summary, err := backup.Save(cmd.Context(), to, whole, replace)
				if err != nil {
					return fmt.Errorf("no backup was made: %w", err)
				}
				if err := origin.noteBackup(whole); err != nil {
					fmt.Fprintln(cmd.ErrOrStderr(), "floatbook: the processor could not be told of this backup, so it trims no events for it:", sanitize.Line(err.Error()))
				}
				_, err = fmt.Fprintf(cmd.OutOrStdout(), "backed up to %s\n%s", sanitize.Line(path), describeCopy(summary))
				return err
			})
		},
	}
	origin.add(cmd)
	cmd.Flags().StringVar(&to, "to", "", "`path` of the backup: a file, a folder, or - for standard output")
	cmd.Flags().BoolVar(&replace, "replace", false, "replace the file if it exists, once the new one is complete")
	return cmd
}

// noteBackup lets the processor trim from the stream of events what a saved backup holds.
func (f *wholeLogFlags) noteBackup(whole backup.Copy) error {
	saved := processor.SavedBackup{Log: whole.Log, Position: whole.Head.Position}
	if f.conn != nil {
		return saved.Announce(f.conn)
	}
	return saved.Note(f.folder)
}

func newExport() *cobra.Command {
	var origin wholeLogFlags
	cmd := &cobra.Command{
		Use:     "export",
		Short:   "Print a whole log as JSON Lines",
		Long:    `Print what "floatbook backup" writes, for reading or piping. "floatbook restore" takes it back.`,
		Example: `  floatbook export --data /var/lib/floatbook | jq 'select(.kind == "rejected")'`,
		Args:    cobra.NoArgs,
		RunE:    func(cmd *cobra.Command, _ []string) error { return export(cmd, &origin) },
	}
	origin.add(cmd)
	return cmd
}

func export(cmd *cobra.Command, origin *wholeLogFlags) error {
	return origin.read(cmd, backup.Contents, func(whole backup.Copy) error {
		_, err := backup.Write(cmd.Context(), cmd.OutOrStdout(), whole)
		return err
	})
}

func newRestore() *cobra.Command {
	var folder string
	cmd := &cobra.Command{
		Use:   "restore PATH --data DIR",
		Short: "Make a data folder from a backup or an export",
		Long: `Check a backup record by record, and make it the log of a folder that has none.
The log has the same id, hashes, recorded times and notices as the one that was
copied. If anything is wrong with the backup, the folder is left as it was.

PATH is a file, a folder that holds one backup, or - for standard input.`,
		Example: `  floatbook restore monday.jsonl.gz --data /var/lib/floatbook
  floatbook export --server nats://nats.internal:4222 | floatbook restore - --data study`,
		Args:        cobra.ExactArgs(1),
		Annotations: map[string]string{needsCleanup: ""},
		RunE: func(cmd *cobra.Command, args []string) error {
			if folder == "" {
				return usagef("--data is empty; name a folder")
			}
			return readBackup(cmd, args[0], func(whole backup.Copy) error {
				summary, err := backup.Restore(cmd.Context(), folder, whole)
				if err != nil {
					return fmt.Errorf("nothing was restored from %s: %w", args[0], err)
				}
				_, err = fmt.Fprintf(cmd.OutOrStdout(), "restored to %s\n%s", sanitize.Line(folder), describeCopy(summary))
				return err
			})
		},
	}
	cmd.Flags().StringVar(&folder, "data", defaultFolder, "`folder` for the log; it is made if need be")
	return cmd
}
