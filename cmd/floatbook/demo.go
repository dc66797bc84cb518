package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"strings"

	"github.com/spf13/cobra"

	"github.com/floatbook/floatbook/events"
	"github.com/floatbook/floatbook/internal/broker"
	"github.com/floatbook/floatbook/internal/demo"
	"github.com/floatbook/floatbook/internal/eventlog"
	"github.com/floatbook/floatbook/internal/feed"
	"github.com/floatbook/floatbook/internal/intake"
	"github.com/floatbook/floatbook/internal/processor"
	"github.com/floatbook/floatbook/internal/report"
	"github.com/floatbook/floatbook/replay"
)

func newDemo() *cobra.Command {
	var printEvents bool
	cmd := &cobra.Command{
		Use:   "demo",
		Short: "Run a short history through the whole pipeline",
		Long: `Start an embedded NATS server and a temporary log, publish the history of five
invented companies, and show the notices that come back and a replay of a past day.
It leaves nothing behind.`,
		Example: `  floatbook demo
  floatbook demo --print-events > demo.jsonl`,
		Args: cobra.NoArgs,
		RunE: func(cmd *cobra.Command, _ []string) error {
			if printEvents {
				_, err := io.WriteString(cmd.OutOrStdout(), demo.Events)
				return err
			}
			return runDemo(cmd.Context(), cmd.OutOrStdout())
		},
	}
	cmd.Flags().BoolVar(&printEvents, "print-events", false, "only print the demo's events, to try other commands on")
	return cmd
}

func runDemo(ctx context.Context, out io.Writer) (err error) {
	folder, err := os.MkdirTemp("", "floatbook-demo-")
	if err != nil {
		return err
	}
	defer func() { err = errors.Join(err, os.RemoveAll(folder)) }()
	service, err := processor.Start(ctx, processor.Config{Folder: folder, Listen: "127.0.0.1:0", Clock: intake.EventsClock})
	if err != nil {
		return err
	}
	defer func() { err = errors.Join(err, service.Stop()) }()

	if err := tellStory(ctx, out, service); err != nil {
		return err
	}
	view := service.View()
	defer func() { err = errors.Join(err, view.Close()) }()
	weights, err := replay.WeightsOn(ctx, view, replay.Query{}, demo.ReplayDay)
	if err != nil {
		return err
	}
	fmt.Fprintf(out, "\nReplay of a past day from the log: %s, the Friday before the June review.\n", demo.ReplayDay)
	return report.Weights.WriteText(out, weights.Rows)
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
