package backup

import (
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"strings"
	"time"

	"github.com/nats-io/nats.go"

	"github.com/floatbook/floatbook/internal/transport/broker"
)

const (
	// startingTime is given to a processor whose NATS is up before it has folded its log.
	startingTime = 5 * time.Second
	replyWithin  = time.Minute
)

// ErrNobody says that NATS answers and no processor does.
var ErrNobody = errors.New(`no processor answers on this NATS server; wait until it is ready, or name its stopped folder with --data`)

// Fetch reads the log of a running processor, as it stands now: that which serves a folder or, with none named, any.
// Call stop when done with the copy.
func Fetch(ctx context.Context, conn *broker.Conn, folder string, depth Depth) (c Copy, stop func(), err error) {
	subject, err := open(ctx, conn, folder, depth)
	for began := time.Now(); errors.Is(err, nats.ErrNoResponders); subject, err = open(ctx, conn, folder, depth) {
		if time.Since(began) > startingTime {
			return Copy{}, nil, ErrNobody
		}
		if err := broker.Pause(ctx); err != nil {
			return Copy{}, nil, err
		}
	}
	if err != nil {
		return Copy{}, nil, err
	}
	if !strings.HasPrefix(string(subject), sessionPrefix) {
		return Copy{}, nil, fmt.Errorf("something other than a processor answers on %s", openSubject)
	}
	stop = func() {
		// At worst the processor keeps the session until it has been idle for long enough.
		_ = conn.Publish(string(subject), []byte(stopWord))
		_ = conn.FlushTimeout(time.Second)
	}
	if c, err = Read(&pages{ctx: ctx, conn: conn, subject: string(subject)}); err != nil {
		stop()
		return Copy{}, nil, err
	}
	return c, stop, nil
}

func open(ctx context.Context, conn *broker.Conn, folder string, depth Depth) ([]byte, error) {
	if folder == "" {
		return request(ctx, conn, openSubject, string(depth))
	}
	subject, err := os.ReadFile(filepath.Join(folder, subjectFile))
	if err != nil && !errors.Is(err, fs.ErrNotExist) {
		return nil, err
	}
	if !strings.HasPrefix(string(subject), openSubject+".") { // the processor has yet to write it
		return nil, nats.ErrNoResponders
	}
	return request(ctx, conn, string(subject), string(depth))
}

func request(ctx context.Context, conn *broker.Conn, subject, body string) ([]byte, error) {
	ctx, disconnect := conn.WhileConnected(ctx)
	defer disconnect()
	ctx, cancel := context.WithTimeoutCause(ctx, replyWithin,
		fmt.Errorf("no reply in %s; check that the processor is running and that this user may publish to floatbook.custody.>", replyWithin))
	defer cancel()
	reply, err := conn.RequestWithContext(ctx, subject, []byte(body))
	switch {
	case err != nil && ctx.Err() != nil:
		return nil, context.Cause(ctx)
	case err != nil:
		return nil, err
	case reply.Header.Get(faultHeader) != "":
		return nil, errors.New(string(reply.Data))
	}
	return reply.Data, nil
}

// pages reads a backup from the processor that holds the session.
type pages struct {
	ctx     context.Context
	conn    *broker.Conn
	subject string
	page    []byte
	err     error
}

func (p *pages) Read(into []byte) (int, error) {
	if len(p.page) == 0 && p.err == nil {
		switch p.page, p.err = request(p.ctx, p.conn, p.subject, ""); {
		case errors.Is(p.err, nats.ErrNoResponders):
			p.err = fmt.Errorf("the processor has stopped, or was not asked for more for %s; start again", idleLimit)
		case p.err == nil && len(p.page) == 0:
			p.err = io.EOF
		}
	}
	n := copy(into, p.page)
	p.page = p.page[n:]
	return n, p.err
}
