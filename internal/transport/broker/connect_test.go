package broker_test

import (
	"bufio"
	"context"
	"errors"
	"fmt"
	"net"
	"strings"
	"testing"

	"github.com/floatbook/floatbook/internal/transport/broker"
)

// listen returns a server of the test's own, which hands each client to serve.
func listen(t *testing.T, serve func(net.Conn)) broker.Remote {
	listener, err := net.Listen("tcp", "127.0.0.1:0")
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { _ = listener.Close() })
	go func() {
		for client, err := listener.Accept(); err == nil; client, err = listener.Accept() {
			serve(client)
			_ = client.Close()
		}
	}()
	return broker.Remote{URL: "nats://" + listener.Addr().String()}
}

func TestAServerBefore2Point10IsRefused(t *testing.T) {
	for version, serves := range map[string]bool{"1.4.1": false, "2.9.25": false, "2.10.0": true, "2.12.0-RC.1": true, "3.0.0": true} {
		conn, err := broker.Connect(t.Context(), listen(t, func(client net.Conn) {
			fmt.Fprintf(client, "INFO {\"version\":%q}\r\n", version)
			for lines := bufio.NewScanner(client); lines.Scan(); {
				if lines.Text() == "PING" {
					fmt.Fprint(client, "PONG\r\n")
				}
			}
		}))
		if err == nil {
			conn.Close()
		}
		if serves != (err == nil) || !serves && !strings.Contains(err.Error(), "version "+version+", and floatbook needs 2.10") {
			t.Errorf("%s: %v", version, err)
		}
	}
}

func TestConnectingToASilentServerEndsWithItsContext(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	_, err := broker.Connect(ctx, listen(t, func(net.Conn) {
		cancel()
		<-t.Context().Done()
	}))
	if !errors.Is(err, context.Canceled) {
		t.Errorf("got %v", err)
	}
}
