package processor

import (
	"context"
	"time"

	"github.com/floatbook/floatbook/projections"
)

// lendWithin is how long a query waits for the commit in hand before it makes a fold of its own.
const lendWithin = 2 * time.Second

// A loan is the processor's own fold, lent to a query between two commits. The loop waits until it is given back.
type loan struct {
	book *projections.Book
	back chan<- struct{}
}

// lend implements snapshot.Lender. Only a processor that is taking events lends its fold.
func (s *Service) lend(ctx context.Context) (book *projections.Book, giveBack func()) {
	if status := s.Status(); !status.Ready || status.Role == Standby {
		return nil, nil
	}
	select {
	case lent := <-s.loans:
		return lent.book, func() { lent.back <- struct{}{} }
	case <-time.After(lendWithin):
	case <-ctx.Done():
	}
	return nil, nil
}
