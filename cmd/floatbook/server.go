package main

import (
	"cmp"
	"context"
	"os"

	"github.com/spf13/cobra"

	"github.com/floatbook/floatbook/internal/broker"
)

// serverFlag is a client's --server.
type serverFlag struct{ url string }

func (f *serverFlag) add(cmd *cobra.Command) {
	// The default is not the flag's own, or --help would print a password from the environment.
	cmd.Flags().StringVarP(&f.url, "server", "s", "", "`URL` of the NATS server (default $NATS_URL, or "+broker.DefaultURL+")")
}

func (f *serverFlag) connect(ctx context.Context) (*broker.Conn, error) {
	return broker.Connect(ctx, broker.Remote{URL: cmp.Or(f.url, os.Getenv("NATS_URL"), broker.DefaultURL)})
}
