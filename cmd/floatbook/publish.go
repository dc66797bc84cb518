package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"strings"

	"github.com/spf13/cobra"

	"github.com/floatbook/floatbook/internal/base/progress"
	"github.com/floatbook/floatbook/internal/base/sanitize"
	"github.com/floatbook/floatbook/internal/transport/feed"
)

func newPublish() *cobra.Command {
	var server serverFlag
	var publisher feed.Publisher
	var sorted, verbose bool
	cmd := &cobra.Command{
		Use:   "publish FILE...",
		Short: "Send events to the processor, and say what became of them",
		Long: `Send the events of each file to the running processor, in order, and wait for the
outcome of every one. A file holds one event a line, or a JSON array; "-" is
standard input. Rejected events are named by line, and the rest still count.
Publishing a file again is safe: an event counts once.

A live processor knows an event only from the moment that it arrives. For history,
use "floatbook load".`,
		Example: `  floatbook publish events.jsonl
  floatbook publish --sort holdings.jsonl limits.jsonl
  cat events.jsonl | floatbook publish --server nats://127.0.0.1:4333 -`,
		Args: cobra.MinimumNArgs(1),
		RunE: func(cmd *cobra.Command, paths []string) error {
			if publisher.Patience <= 0 {
				return usagef("--wait is %s; write a time such as 30s", publisher.Patience)
			}
			items, err := readItems(paths, cmd.InOrStdin())
			if err != nil {
				return err
			}
			if sorted {
				items = feed.SortByTime(items)
			}
			if publisher.Conn, err = server.connect(cmd.Context()); err != nil {
				return err
			}
			defer publisher.Conn.Close()
			tally := &outcomeTally{out: cmd.OutOrStdout(), line: progress.New(cmd.ErrOrStderr(), "events published"),
				verbose: verbose, lateAdvice: "--sort sends events in order of time", counts: map[feed.Status]int{}}
			if sorted {
				tally.lateAdvice = "--restated answers as if all had come on time"
			}
			publisher.Report = tally.add
			return tally.finish(publisher.Publish(cmd.Context(), items))
		},
	}
	server.add(cmd)
	cmd.Flags().BoolVar(&sorted, "sort", false, "send the events of all the files in order of time")
	cmd.Flags().BoolVarP(&verbose, "verbose", "v", false, "print every event's outcome")
	cmd.Flags().DurationVar(&publisher.Patience, "wait", feed.DefaultPatience, "how long to go on when the server or the processor is silent")
	return cmd
}

// readItems joins the files' events. A misspelt name fails before anything is sent.
func readItems(paths []string, stdin io.Reader) (feed.Items, error) {
	for _, path := range paths {
		if path == "-" {
			continue
		}
		info, err := os.Stat(path)
		if err != nil {
			return nil, fmt.Errorf("%s: %w", path, errors.Unwrap(err))
		}
		if info.IsDir() {
			return nil, fmt.Errorf("%s is a folder; name the files in it", path)
		}
	}
	return func(yield func(feed.Item, error) bool) {
		for _, path := range paths {
			if !yieldFile(path, stdin, yield) {
				return
			}
		}
	}, nil
}

func yieldFile(path string, stdin io.Reader, yield func(feed.Item, error) bool) bool {
	items := feed.Read("stdin", stdin)
	if path != "-" {
		file, err := os.Open(path)
		if err != nil {
			yield(feed.Item{}, err)
			return false
		}
		defer file.Close() //nolint:errcheck // it was only read
		items = feed.Read(path, file)
	}
	for item, err := range items {
		if !yield(item, err) {
			return false
		}
	}
	return true
}

// An outcomeTally prints what needs attention as it comes, and the totals at the end.
type outcomeTally struct {
	out        io.Writer
	line       *progress.Line
	verbose    bool
	lateAdvice string

	counts       map[feed.Status]int
	total, late  int
	firstLate    feed.Place
	old          int
	firstOld     feed.Place
	alerts, held int
}

func (t *outcomeTally) add(place feed.Place, outcome feed.Outcome) {
	t.total++
	t.counts[outcome.Status]++
	if outcome.Late {
		t.late++
		if t.late == 1 {
			t.firstLate = place
		}
	}
	if outcome.Old {
		t.old++
		if t.old == 1 {
			t.firstOld = place
		}
	}
	if outcome.Status == feed.Rejected {
		t.warn("%s: %s: %s", place, outcome.Code, outcome.Message)
	}
	if outcome.Held {
		t.held++
	}
	if outcome.Warning != "" {
		t.alerts++
		t.warn("%s: warning: %s (alert %s)", place, outcome.Warning, outcome.Alert)
	}
	if t.verbose {
		t.line.Clear()
		fmt.Fprintf(t.out, "%s: %s\n", sanitize.Line(place.String()), outcome.Status)
	}
	t.line.Add(1)
}

func (t *outcomeTally) warn(format string, args ...any) {
	fmt.Fprintln(t.line, sanitize.Line(fmt.Sprintf(format, args...)))
}

func (t *outcomeTally) finish(err error) error {
	t.line.Clear()
	if t.late > 0 {
		t.warn("warning: %s came late to the events clock, the first at %s; a late event is known from the clock's time, not its own; %s",
			countEvents(t.late), t.firstLate, t.lateAdvice)
	}
	if t.old > 0 {
		t.warn(`warning: %s over a week old went to a processor on the wall clock, the first at %s; such events count from today, `+
			`and miss the reviews since their time; to load history, use "floatbook load" on a new folder`, countEvents(t.old), t.firstOld)
	}
	if t.alerts > 0 {
		t.warn(`warning: %s raised an alert, with %d held until confirmed; "floatbook alerts" says what to do`, countEvents(t.alerts), t.held)
	}
	if err == nil || t.total > 0 {
		fmt.Fprintln(t.out, t.summary())
	}
	switch {
	case errors.Is(err, context.Canceled):
		return errors.New("interrupted; publish again to send the rest: each event will count once")
	case err == nil && t.counts[feed.Rejected] > 0:
		return errReported
	}
	return err
}

func (t *outcomeTally) summary() string {
	var parts []string
	for _, status := range []feed.Status{feed.Accepted, feed.Waiting, feed.Duplicate, feed.Rejected} {
		if count := t.counts[status]; count > 0 {
			part := fmt.Sprintf("%d %s", count, status)
			if status == feed.Waiting {
				part += " for a security to be registered"
			}
			parts = append(parts, part)
		}
	}
	return strings.TrimSuffix(countEvents(t.total)+": "+strings.Join(parts, ", "), ": ")
}

func countEvents(n int) string {
	if n == 1 {
		return "1 event"
	}
	return fmt.Sprintf("%d events", n)
}
