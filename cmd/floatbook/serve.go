package main

import (
	"context"
	"errors"
	"io"
	"time"

	"github.com/spf13/cobra"
	"go.uber.org/zap"
	"go.uber.org/zap/zapcore"

	"github.com/floatbook/floatbook/internal/broker"
	"github.com/floatbook/floatbook/internal/intake"
	"github.com/floatbook/floatbook/internal/processor"
)

const defaultFolder = "./floatbook-data"

type serveFlags struct {
	config     processor.Config
	parameters parametersFlag
	http       string
	logFormat  string
	logLevel   string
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
it is known from its own time, and only events move the clock: use that to load
history, then start again under the wall clock.`,
		Example: `  floatbook serve
  floatbook serve --data backtest --clock events --listen 127.0.0.1:0
  floatbook serve --data /var/lib/floatbook --server nats://nats.internal:4222`,
		Args: cobra.NoArgs,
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
	flags.StringVarP(&f.config.Remote.URL, "server", "s", "", "`URL` of a NATS server with JetStream, in place of the embedded one")
	flags.StringVar((*string)(&f.config.Clock), "clock", string(intake.WallClock), "`clock` that gives recorded times: wall or events")
	flags.StringVar(&f.http, "http", "", "`host:port` of the console and the HTTP API")
	flags.StringVar(&f.logFormat, "log-format", "text", "`format` of the lines on standard error: text or json")
	flags.StringVar(&f.logLevel, "log-level", "info", "least `level` that is logged: debug, info, warn or error")
	f.parameters.add(cmd)
	addClusterFlags(cmd, &f.config)
	cmd.MarkFlagsMutuallyExclusive("listen", "server")
	return cmd
}

func (f *serveFlags) resolve(cmd *cobra.Command) (config processor.Config, err error) {
	config = f.config
	if config.Clock != intake.WallClock && config.Clock != intake.EventsClock {
		return config, usagef("--clock is %q; write wall or events", config.Clock)
	}
	if config.Folder == "" {
		return config, usagef("--data is empty; name a folder")
	}
	if err := (broker.Protection{}).Check(config.Listen); err != nil {
		return config, usageError{err}
	}
	if config.Logger, err = f.logger(cmd.ErrOrStderr()); err != nil {
		return config, err
	}
	config.Settings, err = f.parameters.settings()
	return config, err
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

func serve(ctx context.Context, config processor.Config, httpAddress string) error {
	began := time.Now()
	service, err := processor.Start(ctx, config)
	if errors.Is(err, context.Canceled) {
		return nil
	}
	if err != nil {
		return err
	}
	attending, err := attend(service, httpAddress, config.Logger)
	if err != nil {
		return errors.Join(err, service.Stop())
	}
	config.Logger.Info("ready", zap.String("url", service.URL()), zap.String("data", config.Folder),
		zap.String("clock", string(config.Clock)), zap.Stringer("took", time.Since(began).Round(time.Millisecond)))
	select {
	case <-ctx.Done():
	case <-service.Done():
	}
	attending.stop()
	if err := service.Stop(); err != nil {
		return err
	}
	config.Logger.Info("stopped")
	return nil
}
