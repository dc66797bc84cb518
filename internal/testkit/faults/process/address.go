//go:build unix

package process

import (
	"fmt"
	"math/rand/v2"
	"net"
	"testing"
)

// Address returns a loopback HOST:PORT that stays the test's own while its server is down.
//
// The port is below those that the kernel hands out, so no other connection is given it,
// and the UDP port of the same number is held as a lock against other tests.
func Address(t testing.TB) string {
	t.Helper()
	const lowest, span = 20000, 10000
	for range 100 {
		address := fmt.Sprintf("127.0.0.1:%d", lowest+rand.IntN(span))
		lock, err := net.ListenPacket("udp", address)
		if err != nil {
			continue
		}
		t.Cleanup(func() { _ = lock.Close() })
		if listener, err := net.Listen("tcp", address); err == nil && listener.Close() == nil {
			return address
		}
	}
	t.Fatal("found no free port")
	return ""
}
