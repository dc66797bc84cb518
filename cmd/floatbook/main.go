// Floatbook turns corporate events into investability weights. Run "floatbook --help" for its commands.
package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"regexp"

	"github.com/spf13/cobra"

	"github.com/floatbook/floatbook/internal/base/sanitize"
	"github.com/floatbook/floatbook/internal/store/eventlog"
	"github.com/floatbook/floatbook/internal/transport/broker"
)

const (
	exitDone   = 0
	exitFailed = 1
	exitUsage  = 2
)

// errReported fails a command that has already said what was wrong, such as which events it rejected.
var errReported = errors.New("some input was rejected")

// A usageError is a fault in the command line itself.
type usageError struct{ error }

func usagef(format string, args ...any) error { return usageError{fmt.Errorf(format, args...)} }

func main() {
	os.Exit(run(untilInterrupt(os.Args[1:]), os.Args[1:], os.Stdin, os.Stdout, os.Stderr))
}

func run(ctx context.Context, args []string, stdin io.Reader, stdout, stderr io.Writer) int {
	root := newRoot()
	root.SetArgs(args)
	refuseRepeatedFlags(root, args)
	root.SetIn(stdin)
	root.SetOut(stdout)
	root.SetErr(stderr)
	// Cobra's own errors, all about usage, come before a command starts.
	started := false
	noteStart(root, &started)

	ctx, cancel := context.WithCancelCause(ctx)
	defer cancel(nil)
	command, err := root.ExecuteContextC(context.WithValue(ctx, abortKey{}, cancel))
	if cause := context.Cause(ctx); errors.Is(cause, broker.ErrDenied) {
		err = cause
	} else if cause != nil && (errors.Is(err, cause) || errors.Is(err, context.Canceled)) {
		err = errInterrupted
	}
	_, misused := errors.AsType[usageError](err)
	switch {
	case err == nil:
		return exitDone
	case errors.Is(err, errReported):
		return exitFailed
	case misused || !started:
		fmt.Fprintf(stderr, "floatbook: %s\nRun '%s --help' for usage.\n", withoutSecrets(err), command.CommandPath())
		return exitUsage
	default:
		fmt.Fprintln(stderr, "floatbook:", sanitize.Line(withoutSecrets(eventlog.Explain(err))))
		return exitFailed
	}
}

type abortKey struct{}

// abort ends the command that has this context, which then fails with the cause.
func abort(ctx context.Context, cause error) {
	if cancel, ok := ctx.Value(abortKey{}).(context.CancelCauseFunc); ok {
		cancel(cause)
	}
}

var userInfo = regexp.MustCompile(`://\S*@`)

// withoutSecrets is for a URL given in the wrong place, which an error then quotes.
func withoutSecrets(err error) string { return userInfo.ReplaceAllString(err.Error(), "://") }

func noteStart(command *cobra.Command, started *bool) {
	if runE := command.RunE; runE != nil {
		command.RunE = func(c *cobra.Command, args []string) error {
			*started = true
			return runE(c, args)
		}
	}
	for _, child := range command.Commands() {
		noteStart(child, started)
	}
}
