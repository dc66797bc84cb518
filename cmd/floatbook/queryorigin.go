package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"iter"
	"os"
	"time"

	"github.com/spf13/cobra"

	"github.com/floatbook/floatbook/events"
	"github.com/floatbook/floatbook/internal/base/progress"
	"github.com/floatbook/floatbook/internal/base/sanitize"
	"github.com/floatbook/floatbook/internal/ingest"
	"github.com/floatbook/floatbook/internal/query"
	"github.com/floatbook/floatbook/internal/store/eventlog"
	"github.com/floatbook/floatbook/internal/store/snapshot"
	"github.com/floatbook/floatbook/internal/transport/broker"
	"github.com/floatbook/floatbook/projections"
	"github.com/floatbook/floatbook/replay"
)

// lockTimeout is how long a query waits for a log that another command has open.
const lockTimeout = 2 * time.Minute

// originFlags say what to read: a file of events, a data folder, or a running processor.
type originFlags struct {
	eventFiles []string
	folder     string
	server     serverFlag
	// quotes says that the answer shows events as they were written, so that a file's bytes must be kept.
	quotes bool

	// Once open, there is either a log at hand or a connection to its processor.
	log      replay.Source
	conn     *broker.Conn
	release  func()
	rejected bool
}

func (f *originFlags) add(cmd *cobra.Command) {
	flags := cmd.Flags()
	flags.StringArrayVar(&f.eventFiles, "events", nil, "read the events in this `file` (- is standard input), with no server and no log (may be repeated)")
	flags.StringVar(&f.folder, "data", "", "read the log in this `folder`, or ask the processor that has it open (default "+defaultFolder+")")
	f.server.add(cmd)
	flags.Lookup("server").Usage = "ask the processor on the NATS server at this `URL` (default $NATS_URL, if there is no " + defaultFolder + ")"
	cmd.MarkFlagsMutuallyExclusive("events", "data", "server")
	run := cmd.RunE
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		f.release = func() {}
		defer func() { f.release() }()
		return run(cmd, args)
	}
}

// open takes the parameters under which a file of events is to be read.
func (f *originFlags) open(cmd *cobra.Command, parameters events.Parameters) (err error) {
	given := cmd.Flags().Changed
	unsaid := !given("events") && !given("data") && !given("server")
	if _, err := os.Stat(defaultFolder); err == nil && unsaid {
		f.folder = defaultFolder
	}
	switch {
	case len(f.eventFiles) > 0:
		return f.readFiles(cmd, parameters)
	case f.folder != "":
		return f.openFolder(cmd)
	case given("server") || (unsaid && os.Getenv("NATS_URL") != ""):
		if f.conn, err = f.server.connect(cmd.Context()); err == nil {
			f.release = f.conn.Close
		}
		return err
	}
	return usagef("say what to read with --events FILE, --data DIR or --server URL")
}

func (f *originFlags) readFiles(cmd *cobra.Command, parameters events.Parameters) error {
	settings, err := projections.NewSettings(parameters)
	if err != nil {
		return err
	}
	return withEventFiles(cmd, f.eventFiles, func(files []io.Reader) error {
		read := progress.New(cmd.ErrOrStderr(), "events read")
		log, problems, err := ingest.FileReader{Settings: settings, Now: time.Now(), KeepBytes: f.quotes, Progress: read.Add}.Read(files...)
		read.Clear()
		for _, p := range problems {
			fmt.Fprintln(cmd.ErrOrStderr(), sanitize.Line(fmt.Sprintf("%s:%d: %s", f.eventFiles[p.File], p.Line, p.Rejection)))
		}
		f.log, f.rejected = watchedFile{log, newTally(cmd)}, len(problems) > 0
		return err
	})
}

// openFolder waits while the lock is held by something that answers no queries: another query, or a processor that is starting.
func (f *originFlags) openFolder(cmd *cobra.Command) error {
	ctx := cmd.Context()
	told := false
	for began := time.Now(); ; {
		view, err := snapshot.Read(f.folder)
		if err == nil {
			f.log, f.release = watchedLog{view, newTally(cmd)}, func() { _ = view.Close() }
			return nil
		}
		if !errors.Is(err, eventlog.ErrLocked) {
			return err
		}
		address, addressErr := broker.ReadAddress(f.folder)
		if addressErr == nil {
			if f.conn, err = f.server.connectTo(ctx, address); err == nil {
				f.release = f.conn.Close
				return nil
			}
		}
		if errors.Is(err, broker.ErrRefused) || time.Since(began) > lockTimeout {
			return err
		}
		if !told && time.Since(began) > time.Second {
			fmt.Fprintln(cmd.ErrOrStderr(), sanitize.Line(fmt.Sprintf("%s; trying for up to %s", err, lockTimeout)))
			told = true
		}
		if err := broker.Pause(ctx); err != nil {
			return err
		}
	}
}

// connectTo reaches the processor whose address is in a data folder.
func (f serverFlag) connectTo(ctx context.Context, address broker.Address) (*broker.Conn, error) {
	f.url = address.URL
	conn, err := f.connect(ctx)
	if err != nil {
		return nil, err
	}
	// A processor that was killed leaves its address, and another may have its port by now.
	if conn.ServesAnother(ctx, address.Log) {
		conn.Close()
		return nil, fmt.Errorf("%w, and %s serves another", eventlog.ErrLocked, address.URL)
	}
	return conn, nil
}

func answerFrom[Request, Answer any](ctx context.Context, f *originFlags, q query.Definition[Request, Answer], request Request) (*Answer, error) {
	if f.log != nil {
		return q.From(ctx, f.log, request)
	}
	return q.Over(ctx, f.conn.Conn, request)
}

// A tally shows on a terminal how far a long replay has got.
type tally struct{ line *progress.Line }

func newTally(cmd *cobra.Command) tally {
	return tally{progress.New(cmd.ErrOrStderr(), "records read")}
}

func (t tally) count(records iter.Seq2[*events.Record, error]) iter.Seq2[*events.Record, error] {
	return func(yield func(*events.Record, error) bool) {
		defer t.line.Clear()
		for r, err := range records {
			t.line.Add(1)
			if !yield(r, err) {
				return
			}
		}
	}
}

// A watchedLog is a stored log, with all its methods, whose reading is counted.
type watchedLog struct {
	*snapshot.Source
	tally
}

func (l watchedLog) Records(after events.Seq) iter.Seq2[*events.Record, error] {
	return l.count(l.Source.Records(after))
}

func (l watchedLog) Bare(after events.Seq) iter.Seq2[*events.Record, error] {
	return l.count(l.Source.Bare(after))
}

type watchedFile struct {
	*ingest.FileLog
	tally
}

func (l watchedFile) Records(after events.Seq) iter.Seq2[*events.Record, error] {
	return l.count(l.FileLog.Records(after))
}

func (l watchedFile) Bare(after events.Seq) iter.Seq2[*events.Record, error] {
	return l.count(l.FileLog.Bare(after))
}
