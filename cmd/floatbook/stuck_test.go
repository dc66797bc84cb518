package main

import (
	"context"
	"testing"
	"testing/synctest"
	"time"

	"go.uber.org/zap"
	"go.uber.org/zap/zapcore"
	"go.uber.org/zap/zaptest/observer"
)

func TestAStopThatIsStuckEndsTheProcess(t *testing.T) {
	for takes, exits := range map[time.Duration]int{stopLimit / 2: 0, 2 * stopLimit: 1} {
		synctest.Test(t, func(t *testing.T) {
			core, logged := observer.New(zap.FatalLevel)
			ctx, interrupt := context.WithCancel(t.Context())
			stopped := exitIfStuck(ctx, stopLimit, zap.New(core, zap.WithFatalHook(zapcore.WriteThenGoexit)))
			interrupt()
			time.Sleep(takes)
			stopped()
			synctest.Wait()
			if logged.Len() != exits {
				t.Errorf("a stop that takes %s exits %d times, want %d", takes, logged.Len(), exits)
			}
		})
	}
}
