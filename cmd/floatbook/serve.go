package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"time"

	"github.com/spf13/cobra"
	"go.uber.org/zap"
	"go.uber.org/zap/zapcore"

	"github.com/floatbook/floatbook/internal/base/memlimit"
	"github.com/floatbook/floatbook/internal/ingest"
	"github.com/floatbook/floatbook/internal/processor"
	"github.com/floatbook/floatbook/internal/processor/metrics"
	"github.com/floatbook/floatbook/internal/transport/broker"
	"github.com/floatbook/floatbook/internal/transport/httpserver"
)

const defaultFolder = "./floatbook-data"

type serveFlags struct {
	config     processor.Config
	parameters parametersFlag
	server     serverFlag
	http       httpserver.Options
	logFormat  string
	logLevel   string

	maxStreamMiB uint32
}

func newServe() *cobra.Command {
	var f serveFlags
	cmd := &cobra.Command{
		Use:   "serve",
		Short: "Run the processor",
		Long: `Take events from floatbook.events.>, keep them in the log, and publish notices on
floatbook.weights.>. Without --server, NATS runs inside this process and keeps its
streams in the data folder.

Under the wall clock an event is known from the moment that NATS took it, and
reviews are announced and take effect as their days come. Under the events clock
it is known from its own time, and only events move the clock, which suits a
back-test. To go live on years of history, run "floatbook load" first.

Beyond loopback, --listen needs NATS credentials and --http needs a token. The
embedded server asks its clients for the credentials that serve is given, unless
--nats-config names the users. Give secrets in the environment: other users of
the machine can see a command line.`,
		Example: `  floatbook serve
  floatbook serve --data backtest --clock events --listen 127.0.0.1:0
  floatbook serve --data /var/lib/floatbook --server nats://nats.internal:4222
  NATS_TOKEN=$(cat token) floatbook serve --listen 0.0.0.0:4222 --http 127.0.0.1:8080`,
		Args:        cobra.NoArgs,
		Annotations: map[string]string{needsCleanup: ""},
		RunE: func(cmd *cobra.Command, _ []string) error {
			config, err := f.resolve(cmd)
			if err != nil {
				return err
			}
			return serve(cmd.Context(), config, f.http)
		},
	}
	flags := cmd.Flags()
	flags.StringVar(&f.config.Folder, "data", defaultFolder, "`folder` of the log; it is made if need be")
	flags.StringVar(&f.config.Listen, "listen", broker.DefaultListen, "`host:port` of the embedded NATS server; port 0 takes a free one")
	flags.StringVar(&f.config.Protection.Certificate.CertFile, "listen-cert", "", "`file` of a certificate, for TLS on the embedded NATS server")
	flags.StringVar(&f.config.Protection.Certificate.KeyFile, "listen-key", "", "`file` of the key of --listen-cert")
	flags.StringVar(&f.config.Protection.ConfigFile, "nats-config", "", "NATS configuration `file` with the embedded server's accounts and users")
	f.server.add(cmd)
	flags.Lookup("server").Usage = "`URL` of a NATS server with JetStream, in place of the embedded one ($NATS_URL)"
	flags.StringVar((*string)(&f.config.Clock), "clock", string(ingest.WallClock), "`clock` that gives recorded times: wall or events")
	flags.StringVar(&f.http.Address, "http", "", "`host:port` of the console, the HTTP API, metrics and health")
	flags.StringVar((*string)(&f.http.Token), "http-token", "", "`token` that HTTP asks for ($FLOATBOOK_HTTP_TOKEN)")
	flags.StringVar(&f.http.Certificate.CertFile, "http-cert", "", "`file` of a certificate, for HTTPS")
	flags.StringVar(&f.http.Certificate.KeyFile, "http-key", "", "`file` of the key of --http-cert")
	flags.StringVar(&f.logFormat, "log-format", "text", "`format` of the lines on standard error: text or json")
	flags.StringVar(&f.logLevel, "log-level", "info", "least `level` that is logged: debug, info, warn or error")
	flags.DurationVar(&f.config.KeepEvents, "keep-events", processor.DefaultKeepEvents, "`time` for which the stream of events keeps a message that is in a backup; 0 is for ever")
	flags.Uint32Var(&f.maxStreamMiB, "max-stream-mib", 0, "`size` in MiB of each stream that is made, for an account that requires max_bytes")
	f.parameters.add(cmd)
	addClusterFlags(cmd, &f.config)
	for _, embedded := range []string{"listen", "listen-cert", "listen-key", "nats-config"} {
		cmd.MarkFlagsMutuallyExclusive(embedded, "server")
	}
	return cmd
}

func (f *serveFlags) resolve(cmd *cobra.Command) (config processor.Config, err error) {
	config = f.config
	if config.Clock != ingest.WallClock && config.Clock != ingest.EventsClock {
		return config, usagef("--clock is %q; write wall or events", config.Clock)
	}
	if config.Folder == "" {
		return config, usagef("--data is empty; name a folder")
	}
	if info, err := os.Stat(config.Folder); err == nil && !info.IsDir() {
		return config, fmt.Errorf(`%s is a file; name a folder for the log, and send events with "floatbook publish"`, config.Folder)
	}
	if config.KeepEvents < 0 {
		return config, usagef("--keep-events is %s; write a time such as 168h, or 0 to keep them for ever", config.KeepEvents)
	}
	config.MaxStreamBytes = int64(f.maxStreamMiB) << 20
	config.Remote = broker.Remote{URL: f.server.url, Credentials: f.server.credentials}
	config.Protection.Credentials = f.server.credentials
	if err := f.checkAccess(config); err != nil {
		return config, usageError{err}
	}
	if config.Logger, err = f.logger(cmd.ErrOrStderr()); err != nil {
		return config, err
	}
	config.Settings, err = f.parameters.settings()
	return config, err
}

func (f *serveFlags) checkAccess(config processor.Config) error {
	if f.http.Address != "" {
		if err := f.http.Check(); err != nil {
			return err
		}
	}
	if config.Remote.URL != "" {
		return config.Remote.Credentials.Check()
	}
	return config.Protection.Check(config.Listen)
}

func (f *serveFlags) logger(out io.Writer) (*zap.Logger, error) {
	level, err := zapcore.ParseLevel(f.logLevel)
	if err != nil {
		return nil, usagef("--log-level is %q; write debug, info, warn or error", f.logLevel)
	}
	style := zap.NewProductionEncoderConfig()
	style.EncodeTime = zapcore.TimeEncoderOfLayout("2006-01-02T15:04:05.000Z07:00")
	var encoder zapcore.Encoder
	switch f.logFormat {
	case "text":
		encoder = zapcore.NewConsoleEncoder(style)
	case "json":
		encoder = zapcore.NewJSONEncoder(style)
	default:
		return nil, usagef("--log-format is %q; write text or json", f.logFormat)
	}
	return zap.New(zapcore.NewCore(encoder, zapcore.Lock(zapcore.AddSync(out)), level)), nil
}

// stopLimit is within the 30 seconds that Kubernetes allows by default.
const stopLimit = 20 * time.Second

// exitIfStuck ends the process if stopped has not been called within a limit after ctx ends.
// Nothing else can interrupt the fold of one record, and the log is as safe as in a crash.
func exitIfStuck(ctx context.Context, limit time.Duration, logger *zap.Logger) (stopped func()) {
	done := make(chan struct{})
	release := context.AfterFunc(ctx, func() {
		select {
		case <-done:
		case <-time.After(limit):
			logger.Fatal("the work in hand has not ended, so it is cut short; nothing acknowledged is lost", zap.Stringer("waited", limit))
		}
	})
	return func() {
		release()
		close(done)
	}
}

func serve(ctx context.Context, config processor.Config, options httpserver.Options) (err error) {
	began := time.Now()
	logger := config.Logger
	defer exitIfStuck(ctx, stopLimit, logger)()
	var web *httpserver.Server
	var measures *metrics.Set
	if options.Address != "" {
		measures = metrics.New(version())
		config.OnCommit = measures.Count
		if web, err = httpserver.Listen(options, measures, logger); err != nil {
			return err
		}
		defer web.Close()
	}
	go memlimit.Hold(ctx.Done())
	service, err := processor.Start(ctx, config)
	if errors.Is(err, context.Canceled) {
		return nil
	}
	if err != nil {
		return err
	}
	running, err := startServers(service, "", logger)
	if err != nil {
		return errors.Join(err, service.Stop())
	}
	if web != nil {
		measures.Watch(service.Status)
		measures.WatchAlerts(running.queries)
		web.Serve(running.routes)
	}
	logger.Info("ready", zap.String("url", service.URL()), zap.String("data", config.Folder), zap.String("clock", string(config.Clock)),
		zap.String("version", version()), zap.Stringer("took", time.Since(began).Round(time.Millisecond)))
	select {
	case <-ctx.Done():
	case <-service.Done():
	}
	if web != nil {
		web.Suspend("stopping")
	}
	running.stop()
	if err := service.Stop(); err != nil {
		return err
	}
	logger.Info("stopped")
	return nil
}
