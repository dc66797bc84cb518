package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"strings"

	"github.com/spf13/cobra"
	"go.uber.org/zap"

	"github.com/floatbook/floatbook/events"
	"github.com/floatbook/floatbook/internal/demo"
	"github.com/floatbook/floatbook/internal/ingest"
	"github.com/floatbook/floatbook/internal/processor"
	"github.com/floatbook/floatbook/internal/query/report"
	"github.com/floatbook/floatbook/internal/store/eventlog"
	"github.com/floatbook/floatbook/internal/transport/broker"
	"github.com/floatbook/floatbook/internal/transport/feed"
	"github.com/floatbook/floatbook/internal/transport/httpserver"
	"github.com/floatbook/floatbook/replay"
)

func newDemo() *cobra.Command {
	var printEvents, printTable bool
	var httpAddress string
	cmd := &cobra.Command{
		Use:   "demo",
		Short: "Run a short history through the whole pipeline",
		Long: `Start an embedded NATS server and a temporary log, publish the history of thirteen
invented companies, and show the notices that come back, a replay of a past day, and
what a fund must trade at the next review. With --http it then stays up to show the
web console, until interrupted. It leaves nothing behind.`,
		Example: `  floatbook demo
  floatbook demo --http 127.0.0.1:8080
  floatbook demo --print-events > demo.jsonl
  floatbook demo --print-table > provider.csv`,
		Args:        cobra.NoArgs,
		Annotations: map[string]string{needsCleanup: ""},
		RunE: func(cmd *cobra.Command, _ []string) error {
			if printEvents {
				_, err := io.WriteString(cmd.OutOrStdout(), demo.Events())
				return err
			}
			if printTable {
				_, err := io.WriteString(cmd.OutOrStdout(), demo.ProviderTable)
				return err
			}
			if err := (httpserver.Options{Address: httpAddress}).Check(); httpAddress != "" && err != nil {
				return usagef("%w", err)
			}
			return runDemo(cmd.Context(), cmd.OutOrStdout(), httpAddress)
		},
	}
	cmd.Flags().BoolVar(&printEvents, "print-events", false, "only print the demo's events, to try other commands on")
	cmd.Flags().BoolVar(&printTable, "print-table", false, "only print an invented provider's table of weights, to try reconcile on")
	cmd.Flags().StringVar(&httpAddress, "http", "", "loopback `host:port` on which to show the web console afterwards")
	cmd.MarkFlagsMutuallyExclusive("print-events", "print-table", "http")
	return cmd
}

func runDemo(ctx context.Context, out io.Writer, httpAddress string) (err error) {
	folder, err := os.MkdirTemp("", "floatbook-demo-")
	if err != nil {
		return err
	}
	defer func() { err = errors.Join(err, os.RemoveAll(folder)) }()
	service, err := processor.Start(ctx, processor.Config{Folder: folder, Listen: "127.0.0.1:0", Clock: ingest.EventsClock})
	if err != nil {
		return err
	}
	defer func() { err = errors.Join(err, service.Stop()) }()
	running, err := startServers(service, httpAddress, zap.NewNop())
	if err != nil {
		return err
	}
	defer running.stop()

	if err := tellStory(ctx, out, service); err != nil {
		return err
	}
	if err := askTheLog(ctx, out, service); err != nil {
		return err
	}
	if httpAddress == "" {
		_, err := fmt.Fprintln(out, "\nTo explore the same history in a browser: floatbook demo --http 127.0.0.1:8080")
		return err
	}
	fmt.Fprintf(out, "\nThe console is at %s\nTo see live notices there, let the September review take effect:\n\n", running.httpURL)
	fmt.Fprintf(out, "  echo '%s' | floatbook publish --server %s -\n\nPress Ctrl-C to stop.\n", demo.Sequel, service.URL())
	select {
	case <-ctx.Done():
	case <-service.Done():
	}
	return nil
}

// askTheLog looks back to a past day, and then ahead to the next review.
func askTheLog(ctx context.Context, out io.Writer, service *processor.Service) (err error) {
	view := service.View()
	defer func() { err = errors.Join(err, view.Close()) }()
	weights, err := replay.WeightsOn(ctx, view, replay.Query{}, demo.ReplayDay)
	if err != nil {
		return err
	}
	fmt.Fprintf(out, "\nReplay of a past day from the log: %s, the Friday before the June review.\n", demo.ReplayDay)
	if err := report.Weights.WriteText(out, weights.Rows); err != nil {
		return err
	}
	flows, err := replay.FlowsTo(ctx, view, replay.Query{}, replay.IndexPart{}, replay.Fund{ChangesOnly: true}, 0)
	if err != nil {
		return err
	}
	fmt.Fprintln(out)
	return report.WriteFlows(out, flows, true)
}

func tellStory(ctx context.Context, out io.Writer, service *processor.Service) error {
	watcher, err := service.Conn().Watch(ctx, broker.Selection{Topic: events.Weights, From: 1})
	if err != nil {
		return err
	}
	defer watcher.Close()
	var rejected error
	publisher := feed.Publisher{Conn: service.Conn(), Report: func(place feed.Place, outcome feed.Outcome) {
		if outcome.Status != feed.Accepted {
			rejected = fmt.Errorf("%s is %s: %s", place, outcome.Status, outcome.Message)
		}
	}}
	fmt.Fprintf(out, "Events go in on NATS, and these notices come out. The companies are invented.\n\n%s\n", noticeHeading)
	var seen uint64
	for _, chapter := range demo.Chapters() {
		fmt.Fprintf(out, "\n%s\n", chapter.Text)
		if err := publisher.Publish(ctx, feed.Read("demo", strings.NewReader(chapter.Events))); err != nil || rejected != nil {
			return errors.Join(err, rejected)
		}
		view := service.View()
		sent, err := view.OutboxEnd(eventlog.Channel(events.Weights))
		if err = errors.Join(err, view.Close()); err != nil {
			return err
		}
		for ; seen < sent; seen++ {
			notice, _, err := watcher.Next(ctx)
			if err != nil {
				return err
			}
			fmt.Fprintln(out, noticeLine(notice))
		}
	}
	return nil
}
