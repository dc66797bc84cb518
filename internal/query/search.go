package query

import (
	"cmp"
	"context"
	"slices"
	"strings"

	"github.com/floatbook/floatbook/events"
	"github.com/floatbook/floatbook/internal/lookup"
	"github.com/floatbook/floatbook/replay"
)

// Search is the query of which securities some text could mean.
var Search = define("search", "The securities whose id, name, ticker or ISIN matches some text, the best match first.", search)

const (
	defaultMatches = 20
	maxSearchBytes = 1024
)

// A SearchRequest looks for securities.
type SearchRequest struct {
	Text  string `json:"text" jsonschema_description:"An id, name, ticker or ISIN, or part of one."`
	Limit uint   `json:"limit,omitzero" jsonschema_description:"The most securities to return. Default: 20."`
}

// Matches is the answer to a search.
type Matches struct {
	Rows []lookup.Security `json:"rows"`
	// Total counts all the matches, including those past the limit.
	Total int `json:"total"`
}

func search(ctx context.Context, log replay.Source, r SearchRequest) (*Matches, error) {
	if strings.TrimSpace(r.Text) == "" || len(r.Text) > maxSearchBytes {
		return nil, newError(BadRequest, "give the text to search for: part of an id, name, ticker or ISIN, of up to %d bytes", maxSearchBytes)
	}
	directory, err := lookup.Read(ctx, log)
	if err != nil {
		return nil, err
	}
	found := directory.Search(r.Text)
	return &Matches{found[:min(uint(len(found)), cmp.Or(r.Limit, defaultMatches))], len(found)}, nil
}

// A selector is a request that embeds a [Selection].
type selector interface{ selected() *[]events.SecurityID }

func (s *Selection) selected() *[]events.SecurityID { return &s.Securities }

// acceptingNames lets a query's securities be given by name, ticker or ISIN. It looks them up only after the
// query has found no answer, so that a query by id does not pay for reading the directory.
func acceptingNames[Request, Answer any](answer answerer[Request, Answer]) answerer[Request, Answer] {
	return func(ctx context.Context, log replay.Source, request Request) (*Answer, error) {
		result, err := answer(ctx, log, request)
		s, selects := any(&request).(selector)
		if err == nil || !selects || ErrorOf(err).Code != NoAnswer {
			return result, err
		}
		ids, lookupErr := lookup.Resolve(ctx, log, *s.selected())
		if lookupErr != nil || slices.Equal(ids, *s.selected()) {
			return nil, cmp.Or(lookupErr, err)
		}
		*s.selected() = ids
		return answer(ctx, log, request)
	}
}
