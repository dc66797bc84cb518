package main

import (
	"errors"
	"fmt"
	"io"
	"os"
	"time"

	"github.com/spf13/cobra"

	"github.com/floatbook/floatbook/internal/base/progress"
	"github.com/floatbook/floatbook/internal/processor"
	"github.com/floatbook/floatbook/internal/store/backup"
	"github.com/floatbook/floatbook/internal/store/eventlog"
)

// backupCommands check, copy and restore a log.
func backupCommands() []*cobra.Command {
	return []*cobra.Command{newVerify(), newBackup(), newExport(), newRestore()}
}

// serveBackups lets those commands reach the log of a running processor. Once stop returns, no view is open.
func serveBackups(service *processor.Service) (stop func(), err error) {
	return backup.Serve(service.Conn(), service.Folder(), func() (*eventlog.Reader, func()) {
		view := service.View()
		return view.Reader, func() { _ = view.Close() }
	})
}

// wholeLogFlags say which log to read whole: that of a data folder, served or not, or that of the processor on a server.
type wholeLogFlags struct{ originFlags }

func (f *wholeLogFlags) add(cmd *cobra.Command) {
	cmd.Flags().StringVar(&f.folder, "data", "", "`folder` of the log, served or not (default "+defaultFolder+", if it is there)")
	f.server.add(cmd)
	cmd.MarkFlagsMutuallyExclusive("data", "server")
}

// read hands a copy of the log to use.
func (f *wholeLogFlags) read(cmd *cobra.Command, depth backup.Depth, use func(backup.Copy) error) error {
	if f.folder == "" && cmd.Flags().Changed("data") {
		return usagef("--data is empty; name a folder")
	}
	if _, err := os.Stat(defaultFolder); err == nil && f.folder == "" && !cmd.Flags().Changed("server") {
		f.folder = defaultFolder
	}
	if info, err := os.Stat(f.folder); err == nil && !info.IsDir() {
		return fmt.Errorf(`%s is not a data folder; "floatbook verify FILE" checks a backup, and "floatbook restore" makes a folder of one`, f.folder)
	}
	// A processor takes the lock first, and answers only when it has folded its log.
	for began := time.Now(); ; {
		err := f.readOnce(cmd, depth, use)
		if !errors.Is(err, backup.ErrNobody) || f.folder == "" || time.Since(began) > lockTimeout {
			return err
		}
	}
}

func (f *wholeLogFlags) readOnce(cmd *cobra.Command, depth backup.Depth, use func(backup.Copy) error) (err error) {
	f.log, f.conn = nil, nil
	if f.folder != "" {
		err = f.openFolder(cmd)
	} else if f.conn, err = f.server.connect(cmd.Context()); err == nil {
		f.release = f.conn.Close
	}
	if err != nil {
		return err
	}
	defer f.release()
	var whole backup.Copy
	stop := func() {}
	if log, local := f.log.(watchedLog); local {
		whole, err = backup.OfLog(log.Reader, depth)
	} else {
		whole, stop, err = backup.Fetch(cmd.Context(), f.conn, f.folder, depth)
	}
	if err != nil {
		return err
	}
	defer stop()
	return counting(cmd, whole, use)
}

// readBackup hands the copy in a file, or on standard input, to use.
func readBackup(cmd *cobra.Command, path string, use func(backup.Copy) error) (err error) {
	if path, err = backup.Locate(path); err != nil {
		return err
	}
	return withInput(cmd, path, func(in io.Reader) error {
		whole, err := backup.Read(interruptible(cmd.Context(), in))
		if err != nil {
			return fmt.Errorf("%s: %w", path, err)
		}
		return counting(cmd, whole, use)
	})
}

func counting(cmd *cobra.Command, whole backup.Copy, use func(backup.Copy) error) error {
	line := progress.New(cmd.ErrOrStderr(), "records read")
	defer line.Clear()
	return use(whole.Checked(func(entry backup.Entry) error {
		line.Add(1)
		if entry.Seq == whole.Head.Seq {
			line.Clear()
		}
		return nil
	}))
}

func describeCopy(s backup.Summary) string {
	return fmt.Sprintf("log      %s\nrecords  %d\nnotices  %d\nhash     %s\n", s.Log, s.Records, s.Notices, s.Hash)
}
