package main

import (
	"cmp"
	"context"

	"github.com/spf13/cobra"

	"github.com/floatbook/floatbook/internal/transport/broker"
)

// serverFlag is --server, and the credentials that go with it. The names are those of the nats command.
type serverFlag struct {
	url         string
	credentials broker.Credentials
}

func (f *serverFlag) add(cmd *cobra.Command) {
	flags := cmd.Flags()
	flags.StringVarP(&f.url, "server", "s", "", "`URL` of the NATS server (default $NATS_URL, or "+broker.DefaultURL+")")
	flags.Lookup("server").Annotations = map[string][]string{natsVariable: {"NATS_URL"}}
	credential := func(value *string, name, variable, usage string) {
		flags.StringVar(value, name, "", usage+" ($"+variable+")")
		flags.Lookup(name).Annotations = map[string][]string{natsVariable: {variable}, credentialFlag: nil}
	}
	c := &f.credentials
	credential(&c.User, "user", "NATS_USER", "`name` of the NATS user")
	credential((*string)(&c.Password), "password", "NATS_PASSWORD", "that user's `password`")
	credential((*string)(&c.Token), "token", "NATS_TOKEN", "NATS `token`")
	credential(&c.NKeyFile, "nkey", "NATS_NKEY", "`file` with a user's nkey seed")
	credential(&c.CredsFile, "creds", "NATS_CREDS", "`file` with a user's JWT and seed")
	credential(&c.CAFile, "tlsca", "NATS_CA", "`file` of the authority that signs the server's certificate")
	credential(&c.Certificate.CertFile, "tlscert", "NATS_CERT", "`file` of this client's certificate")
	credential(&c.Certificate.KeyFile, "tlskey", "NATS_KEY", "`file` of that certificate's key")
	cmd.MarkFlagsMutuallyExclusive("user", "token", "nkey", "creds")
	cmd.MarkFlagsMutuallyExclusive("password", "token", "nkey", "creds")
}

// connect ends the command if the server later denies it something, since NATS answers a forbidden request with silence.
func (f *serverFlag) connect(ctx context.Context) (*broker.Conn, error) {
	if err := f.credentials.Check(); err != nil {
		return nil, usageError{err}
	}
	conn, err := broker.Connect(ctx, broker.Remote{URL: cmp.Or(f.url, broker.DefaultURL), Credentials: f.credentials})
	if err != nil {
		return nil, err
	}
	conn.OnDenial(func(denial error) { abort(ctx, denial) })
	return conn, nil
}
