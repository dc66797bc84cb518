package snapshot

import (
	"context"
	"sync"

	"github.com/floatbook/floatbook/events"
	"github.com/floatbook/floatbook/projections"
)

// A Lender stops the log's writer between two commits, and lends its fold for reading until giveBack is called.
// It returns nil if it cannot do so soon.
type Lender func(context.Context) (book *projections.Book, giveBack func())

// CatchUp moves a source that has not been read on to the log's end, and borrows the writer's fold for its next query.
// The writer waits until that query has given the fold back, or the source is closed.
func (s *Source) CatchUp(ctx context.Context) {
	if s.cache.Lend == nil {
		return
	}
	book, giveBack := s.cache.Lend(ctx)
	if book == nil {
		return
	}
	_ = s.Reader.Close() // nothing was read from it
	s.Reader, s.book, s.giveBack = s.cache.log.NewReader(), book, sync.OnceFunc(giveBack)
}

// Borrowed returns, once, the fold that [Source.CatchUp] borrowed and the last record in it, or else nil.
func (s *Source) Borrowed() (book *projections.Book, last events.Seq, giveBack func()) {
	if s.book == nil {
		return nil, 0, nil
	}
	book, s.book = s.book, nil
	head, err := s.Head()
	if err != nil {
		s.giveBack()
		return nil, 0, nil
	}
	return book, head.Seq, s.giveBack
}
