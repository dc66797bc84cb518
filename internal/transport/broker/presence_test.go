package broker_test

import (
	"context"
	"errors"
	"testing"

	"github.com/floatbook/floatbook/internal/processor/processortest"
	"github.com/floatbook/floatbook/internal/transport/broker"
)

func TestOfTwoThatAreRunningTheEarlierGivesWay(t *testing.T) {
	remote, _ := processortest.StartNATS(t, t.TempDir(), "127.0.0.1:0")
	var running [2]context.Context
	for i := range running {
		ctx, giveWay := context.WithCancelCause(t.Context())
		processortest.Must(t, processortest.Connect(t, remote.URL).Announce(ctx, broker.NewInstance("data"), giveWay))
		running[i] = ctx
	}
	processortest.Eventually(t, "the first to give way", func() bool { return errors.Is(context.Cause(running[0]), broker.ErrRival) })
	if err := processortest.Connect(t, remote.URL).CheckAlone(t.Context()); !errors.Is(err, broker.ErrRival) || running[1].Err() != nil {
		t.Errorf("a third was told %v, and the second %v", err, context.Cause(running[1]))
	}
}

func TestASubscriberToEverythingIsNoRival(t *testing.T) {
	remote, _ := processortest.StartNATS(t, t.TempDir(), "127.0.0.1:0")
	conn := processortest.Connect(t, remote.URL)
	_, err := conn.SubscribeSync(">")
	processortest.Must(t, err)
	processortest.Must(t, conn.CheckAlone(t.Context()))
}
