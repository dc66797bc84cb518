package query

import (
	"crypto/rand"
	"sync"
	"time"
)

const (
	pageLife     = time.Minute
	maxHeldBytes = 512 << 20
)

// pages holds what is left of the answers that are too large for one message.
// The caller pulls each page, so a slow one is never sent more than it can take.
type pages struct {
	prefix string // this server's own, so that no other is asked

	mu    sync.Mutex
	held  map[string]heldRest // by subject
	bytes int
}

type heldRest struct {
	rest   []byte
	expiry *time.Timer
}

func newPages() *pages {
	return &pages{prefix: subjectPrefix + "page." + rand.Text() + ".", held: map[string]heldRest{}}
}

// hold returns the subject at which the rest of an answer can be taken, once.
func (p *pages) hold(rest []byte) (string, error) {
	p.mu.Lock()
	defer p.mu.Unlock()
	if p.bytes > 0 && p.bytes+len(rest) > maxHeldBytes {
		return "", newError(Unavailable, "too many large answers are waiting to be fetched; ask again in a minute")
	}
	subject := p.prefix + rand.Text()
	p.held[subject] = heldRest{rest, time.AfterFunc(pageLife, func() { _, _ = p.take(subject) })}
	p.bytes += len(rest)
	return subject, nil
}

func (p *pages) take(subject string) ([]byte, error) {
	p.mu.Lock()
	defer p.mu.Unlock()
	held, found := p.held[subject]
	if !found {
		return nil, newError(NoAnswer, "that page was fetched already, or not within %s; send the query again", pageLife)
	}
	held.expiry.Stop()
	delete(p.held, subject)
	p.bytes -= len(held.rest)
	return held.rest, nil
}
