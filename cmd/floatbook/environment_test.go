package main

import (
	"strings"
	"testing"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"
)

func TestFlagsFromTheEnvironment(t *testing.T) {
	for _, c := range []struct{ environment, command, want string }{
		{"FLOATBOOK_LOG_LEVEL=debug FLOATBOOK_CLOCK=", "serve", "log-level=debug"},
		{"FLOATBOOK_LOG_LEVEL=debug", "serve --log-level warn", "log-level=warn"},
		{"FLOATBOOK_HELP=true FLOATBOOK_FROM_START=true", "watch", "from-start=true"},
		{"FLOATBOOK_TO=backup", "backup", "to=backup"},
		{"FLOATBOOK_COUNT=many", "watch", `FLOATBOOK_COUNT: invalid argument "many"`},

		{"NATS_URL=a NATS_USER=u NATS_PASSWORD=p", "serve", "password=p server=a user=u"},
		{"NATS_CREDS=c NATS_CA=a NATS_CERT=b NATS_KEY=k", "watch", "creds=c tlsca=a tlscert=b tlskey=k"},
		{"NATS_URL=a FLOATBOOK_SERVER=b NATS_NKEY=n", "watch", "nkey=n server=b"},

		{"NATS_URL=a FLOATBOOK_SERVER=b", "serve --listen c", "listen=c"},
		{"NATS_URL=a FLOATBOOK_LISTEN=b", "serve", "listen=b"},
		{"FLOATBOOK_DATA=a NATS_URL=b", "history --events c", "events=[c]"},
		{"FLOATBOOK_DATA=a NATS_URL=b", "history", "server=b"},
		{"FLOATBOOK_DATA=a NATS_URL=b", "serve", "data=a server=b"},
		{"FLOATBOOK_DATA=../../testdata/logs/format-1 NATS_URL=b", "history", "data=../../testdata/logs/format-1"},
		{"FLOATBOOK_DATA=a FLOATBOOK_SERVER=b", "history", "server=b"},
		{"FLOATBOOK_DATA=a FLOATBOOK_SERVER=b", "serve", "data=a server=b"},
		{"NATS_USER=u NATS_PASSWORD=p", "watch --token t", "token=t"},
		{"NATS_TOKEN=t NATS_PASSWORD=p", "watch --user u", "password=p user=u"},
		{"FLOATBOOK_TOKEN=t FLOATBOOK_NKEY=n", "watch", "FLOATBOOK_NKEY and FLOATBOOK_TOKEN are both set"},

		{"FLOATBOOK_DATA=a", "verify", "data=a"},
		{"FLOATBOOK_DATA=a", "verify backup", ""},
		{"FLOATBOOK_HTTP=a", "demo", ""},
	} {
		t.Run(c.environment+" "+c.command, func(t *testing.T) {
			for setting := range strings.FieldsSeq(c.environment) {
				name, value, _ := strings.Cut(setting, "=")
				t.Setenv(name, value)
			}
			root, args := newRoot(), strings.Fields(c.command)
			command, _, _ := root.Find(args)
			var given []string
			command.RunE = func(cmd *cobra.Command, _ []string) error {
				cmd.Flags().VisitAll(func(flag *pflag.Flag) {
					if flag.Value.String() != flag.DefValue {
						given = append(given, flag.Name+"="+flag.Value.String())
					}
				})
				return nil
			}
			root.SetArgs(args)
			if err := root.Execute(); err != nil && (c.want == "" || !strings.HasPrefix(err.Error(), c.want)) || err == nil && strings.Join(given, " ") != c.want {
				t.Errorf("got %s, %v; want %s", given, err, c.want)
			}
		})
	}
}
