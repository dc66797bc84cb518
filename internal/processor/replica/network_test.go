//go:build unix

package replica_test

import (
	"bytes"
	"net"
	"strings"
	"sync"
	"testing"

	"github.com/floatbook/floatbook/internal/processor/processortest"
	"github.com/floatbook/floatbook/internal/testkit/faults/process"
)

// A network relays each processor's connections to NATS, and can cut one processor off.
// It loses nothing: what either side sends meanwhile arrives when the cut is mended, even if the sender has hung up.
type network struct {
	t testing.TB

	mu      sync.Mutex
	trigger []byte
	cut     *link
	mended  chan struct{}
}

// A link is all the connections of one processor.
type link struct{ *network }

// route returns URLs that lead to the nodes over a new link. The nodes must not advertise their own.
func (n *network) route(nodes process.Cluster) string {
	l, urls := &link{n}, make([]string, len(nodes))
	for i, node := range nodes {
		listener, err := net.Listen("tcp", "127.0.0.1:0")
		must(n.t, err)
		n.t.Cleanup(func() { _ = listener.Close() })
		urls[i] = "nats://" + listener.Addr().String()
		go l.relay(listener, strings.TrimPrefix(node.URL, "nats://"))
	}
	return strings.Join(urls, ",")
}

// cutOff waits for a processor to publish on a subject that begins so, and holds that message and all after it.
func (n *network) cutOff(subject string) (mend func()) {
	n.mu.Lock()
	n.trigger, n.mended = []byte("PUB "+subject), make(chan struct{})
	n.mu.Unlock()
	processortest.Eventually(n.t, "a message on "+subject, func() bool {
		n.mu.Lock()
		defer n.mu.Unlock()
		return n.cut != nil
	})
	return func() {
		n.mu.Lock()
		defer n.mu.Unlock()
		n.cut = nil
		close(n.mended)
	}
}

func (l *link) relay(listener net.Listener, address string) {
	for {
		processor, err := listener.Accept()
		if err != nil {
			return
		}
		node, err := net.Dial("tcp", address)
		if err != nil {
			_ = processor.Close()
			continue
		}
		go l.carry(processor, node)
		go l.carry(node, processor)
	}
}

// carry reads on while the link is cut, since a socket that is reset drops what it holds.
func (l *link) carry(from, to net.Conn) {
	held := make(chan []byte, 1<<12)
	go func() {
		defer close(held)
		for buffer := make([]byte, 64<<10); ; {
			n, err := from.Read(buffer)
			if err != nil {
				return
			}
			held <- bytes.Clone(buffer[:n])
		}
	}()
	for piece := range held {
		l.awaitPassage(piece)
		_, _ = to.Write(piece) // if it has hung up, the other direction ends the connection
	}
	l.awaitPassage(nil)
	_ = to.Close()
}

func (l *link) awaitPassage(piece []byte) {
	l.mu.Lock()
	if l.trigger != nil && bytes.Contains(piece, l.trigger) {
		l.cut, l.trigger = l, nil
	}
	isCut, mended := l.cut == l, l.mended
	l.mu.Unlock()
	if isCut {
		select {
		case <-mended:
		case <-l.t.Context().Done():
		}
	}
}
