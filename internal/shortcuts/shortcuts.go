// Package shortcuts keeps the disposable parts of a data folder, which only make answers quicker.
package shortcuts

import (
	"context"
	"errors"

	"go.uber.org/zap"

	"github.com/floatbook/floatbook/events"
	"github.com/floatbook/floatbook/internal/eventlog"
	"github.com/floatbook/floatbook/projections"
)

// A Set is the shortcuts of a log that is being written.
type Set struct {
	log    *eventlog.Log
	logger *zap.Logger
}

// Open returns the shortcuts in a data folder. With no folder it keeps none.
func Open(_ string, log *eventlog.Log, logger *zap.Logger) *Set { return &Set{log, logger} }

// Fold returns the fold of the whole log.
func (s *Set) Fold(ctx context.Context) (*projections.Book, error) {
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

// Committed hears of the records just appended. The book must be the fold of exactly the log.
func (s *Set) Committed(*projections.Book, []*events.Record) {}

// Stopping takes a snapshot for the next start. The book must be the fold of exactly the log.
func (s *Set) Stopping(*projections.Book) {}

// Close waits for what is being written. Close the set before its log.
func (s *Set) Close() error { return nil }

// A View is the log as it stood at one moment, with its shortcuts.
type View struct {
	*eventlog.View
	close func() error
}

// View returns the log as it stands. Close the view before the set.
func (s *Set) View() *View {
	view := s.log.View()
	return &View{view, view.Close}
}

// Read opens the log of a data folder that no processor has open, and changes nothing in it.
func Read(folder string) (*View, error) {
	log, err := eventlog.Open(folder, eventlog.Options{ReadOnly: true})
	if err != nil {
		return nil, err
	}
	view := log.View()
	return &View{view, func() error { return errors.Join(view.Close(), log.Close()) }}, nil
}

// Close releases the view.
func (v *View) Close() error { return v.close() }
