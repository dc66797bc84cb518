package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/mattn/go-runewidth"
	"github.com/spf13/cobra"

	"github.com/floatbook/floatbook/events"
	"github.com/floatbook/floatbook/internal/base/sanitize"
	"github.com/floatbook/floatbook/internal/base/suggest"
	"github.com/floatbook/floatbook/internal/transport/broker"
	"github.com/floatbook/floatbook/projections"
)

type watchFlags struct {
	server    serverFlag
	selection broker.Selection
	fromStart bool
	after     uint64
	count     uint
	format    string
}

func newWatch() *cobra.Command {
	var f watchFlags
	cmd := &cobra.Command{
		Use:   "watch",
		Short: "Print notices as they come",
		Long: `Print each notice as it is published, until interrupted. With --format json each
line is a notice exactly as subscribers receive it. If a notice that is wanted
is missing from its stream, the command fails rather than skip it.`,
		Example: `  floatbook watch
  floatbook watch --from-start --security BT.A
  floatbook watch --after 1156 --format json`,
		Args: cobra.NoArgs,
		RunE: func(cmd *cobra.Command, _ []string) error {
			switch {
			case f.format != "table" && f.format != "json":
				return usagef("--format is %q; write table or json", f.format)
			case !slices.Contains(events.Topics(), f.selection.Topic):
				return usagef("--topic is %q; write %s, %s or %s", f.selection.Topic, events.Weights, events.IndexShares, events.Segments)
			case f.selection.Methodology != "" && !slices.Contains(projections.Methodologies(), f.selection.Methodology):
				return usagef("--methodology is %q; %s", f.selection.Methodology, suggest.Hint(f.selection.Methodology, projections.Methodologies()))
			case f.fromStart || cmd.Flags().Changed("after"):
				f.selection.From = f.after + 1
			}
			if err := f.watch(cmd.Context(), cmd.OutOrStdout(), cmd.ErrOrStderr()); !errors.Is(err, context.Canceled) {
				return err
			}
			return nil
		},
	}
	f.server.add(cmd)
	flags := cmd.Flags()
	flags.BoolVar(&f.fromStart, "from-start", false, "begin with the first notice ever published")
	flags.Uint64Var(&f.after, "after", 0, "begin after the notice with this `sequence`")
	flags.UintVar(&f.count, "count", 0, "end after this `number` of notices")
	flags.StringVar((*string)(&f.selection.Security), "security", "", "only the security with this `id`")
	flags.StringVar((*string)(&f.selection.Methodology), "methodology", "", "only the methodology with this `name`")
	flags.StringVar((*string)(&f.selection.Topic), "topic", string(events.Weights), "`topic` of the notices: weights, shares or segments")
	flags.StringVar(&f.format, "format", "table", "`format`: table or json")
	cmd.MarkFlagsMutuallyExclusive("from-start", "after")
	return cmd
}

func (f *watchFlags) watch(ctx context.Context, out, status io.Writer) error {
	conn, err := f.server.connect(ctx)
	if err != nil {
		return err
	}
	defer conn.Close()
	watcher, err := openNotices(ctx, conn, f.selection)
	if err != nil {
		return err
	}
	defer watcher.Close()
	if f.format == "table" {
		fmt.Fprintln(status, "Watching for notices; press Ctrl-C to stop.")
		fmt.Fprintln(out, noticeHeading)
	}
	for seen := uint(0); f.count == 0 || seen < f.count; seen++ {
		notice, published, err := watcher.Next(ctx)
		if err != nil {
			return err
		}
		line := string(published)
		if f.format == "table" {
			line = noticeLine(notice)
		}
		if _, err := fmt.Fprintln(out, line); err != nil {
			return err
		}
	}
	return nil
}

type noticeReader interface {
	Next(context.Context) (*events.Notice, []byte, error)
	Close()
}

// openNotices reads through a consumer or, where none may be created, without.
func openNotices(ctx context.Context, conn *broker.Conn, selection broker.Selection) (noticeReader, error) {
	trying, deny := context.WithCancelCause(ctx)
	conn.OnDenial(deny)
	watcher, err := conn.Watch(trying, selection)
	conn.OnDenial(func(denial error) { abort(ctx, denial) })
	if errors.Is(err, broker.ErrNoConsumer) || err != nil && errors.Is(context.Cause(trying), broker.ErrDenied) {
		return conn.Poll(ctx, selection)
	}
	return watcher, err
}

// The columns have fixed widths, since the rows to come are not known.
const noticeColumns = "%6v  %-10v  %-9v  %v  %-11v  %14v  %14v  %-10v  %v"

var noticeHeading = fmt.Sprintf(noticeColumns, "SEQ", "ANNOUNCED", "NOTICE", securityCell("SECURITY"), "METHODOLOGY", "FROM", "TO", "EFFECTIVE", "REASONS")

func securityCell(id events.SecurityID) string {
	return runewidth.FillRight(sanitize.Line(string(id)), 12)
}

func noticeLine(notice *events.Notice) string {
	change := notice.Data
	_, kind, _ := strings.Cut(string(notice.Type), ".")
	from, to := change.Previous.Shift(2).String()+"%", change.Weight.Shift(2).String()+"%"
	if change.Shares != nil {
		from, to = change.Previous.String(), change.Shares.String()
	}
	if notice.Type.Topic() == events.Segments {
		from, to = change.PreviousSegment.OrNone(), change.Segment.OrNone()
	}
	var remarks []string
	for _, reason := range change.Reasons {
		remarks = append(remarks, string(reason))
	}
	if change.MovedTo != 0 {
		remarks = append(remarks, "(moved to "+change.MovedTo.String()+")")
	}
	if change.Provisional {
		remarks = append(remarks, "(provisional day)")
	}
	return sanitize.Line(fmt.Sprintf(noticeColumns, change.Sequence, change.Announced, kind, securityCell(notice.Subject),
		change.Methodology, from, to, change.Effective, strings.Join(remarks, " ")))
}
