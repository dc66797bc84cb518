package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"os/signal"
	"syscall"
	"time"
)

// interruptGrace is enough to tell the processor that a query is withdrawn.
const interruptGrace = 2 * time.Second

// needsCleanup annotates a command that has files to close or remove, and so is waited for after an interrupt.
const needsCleanup = "floatbook_tidies_up"

var errInterrupted = errors.New("interrupted")

// untilInterrupt returns a context that the first signal ends. A second one ends the process.
// So does the first, after a moment, unless the command tidies up: no context ends a call on a full pipe or socket.
func untilInterrupt(args []string) context.Context {
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM)
	context.AfterFunc(ctx, func() {
		stop()
		time.Sleep(interruptGrace)
		command, _, _ := newRoot().Find(args) // an unknown one is the root
		if _, waited := command.Annotations[needsCleanup]; !waited {
			fmt.Fprintln(os.Stderr, "floatbook:", errInterrupted)
			os.Exit(exitFailed)
		}
	})
	return ctx
}

// interruptible returns a reader that fails when ctx ends, even in the middle of a read from a silent pipe.
func interruptible(ctx context.Context, in io.Reader) io.Reader {
	reader, writer := io.Pipe()
	context.AfterFunc(ctx, func() { writer.CloseWithError(ctx.Err()) })
	go func() {
		_, err := io.Copy(writer, in)
		writer.CloseWithError(err)
	}()
	return reader
}
