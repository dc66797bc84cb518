package query

import (
	"context"

	"github.com/floatbook/floatbook/calendar"
	"github.com/floatbook/floatbook/replay"
)

// Review is the query of what one review changes.
var Review = define("review", "The additions, deletions, moves and changes of weight of a past or coming review.", review)

// A ReviewRequest asks about the reviews of one month.
type ReviewRequest struct {
	Scope
	Review calendar.Month `json:"review,omitzero" jsonschema_description:"The month in which the review takes effect, as YYYY-MM. Default: the next after the log's clock."`
}

func review(ctx context.Context, log replay.Source, r ReviewRequest) (*replay.Review, error) {
	source, q, err := r.Resolve(ctx, log)
	if err != nil {
		return nil, err
	}
	return replay.ReviewOf(ctx, source, q, r.Review)
}
