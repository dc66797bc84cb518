package processor

import (
	"context"

	"go.uber.org/zap"

	"github.com/floatbook/floatbook/internal/eventlog"
	"github.com/floatbook/floatbook/projections"
)

// shortcuts keeps the disposable parts of a log: its snapshots, compact copy and index.
type shortcuts struct {
	log    *eventlog.Log
	logger *zap.Logger
}

// fold returns the fold of the whole log.
func (s *shortcuts) fold(ctx context.Context) (*projections.Book, error) {
	book := projections.New()
	for record, err := range s.log.Records(0) {
		if err != nil {
			return nil, err
		}
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		book.Apply(record)
	}
	return book, nil
}

// committed takes a snapshot if one is due. The book must be the fold of exactly the log.
func (s *shortcuts) committed(*projections.Book) {}

// stopping takes a snapshot for the next start. The book must be the fold of exactly the log.
func (s *shortcuts) stopping(*projections.Book) {}
