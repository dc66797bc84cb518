package query

import (
	"context"

	"github.com/floatbook/floatbook/replay"
)

// The queries about an index.
var (
	Levels       = define("levels", "An index's daily price, total return and net return levels.", levels)
	Constituents = define("constituents", "An index's members on a day, with their index weights.", constituents)
	Flows        = define("flows", "What a fund that tracks an index must trade for each coming change.", flows)
	Files        = define("files", "An index's files of a day: its constituents at the close and the next open, the next five days' changes, and the coming review's pro-forma.", files)
)

// A LevelsRequest asks about an index over a run of days.
type LevelsRequest struct {
	RangeRequest
	replay.IndexPart
	replay.IndexBase
}

// A ConstituentsRequest asks about an index on one day.
type ConstituentsRequest struct {
	DayRequest
	replay.IndexPart
}

// A FlowsRequest looks ahead from the log's clock, for a fund that tracks an index.
type FlowsRequest struct {
	UpcomingRequest
	replay.IndexPart
	replay.Fund
}

func levels(ctx context.Context, log replay.Source, r LevelsRequest) (*replay.IndexLevels, error) {
	source, q, err := r.Resolve(ctx, log)
	if err != nil {
		return nil, err
	}
	return replay.LevelsOf(ctx, source, q, r.IndexPart, r.IndexBase, r.From, r.To)
}

func constituents(ctx context.Context, log replay.Source, r ConstituentsRequest) (*replay.Constituents, error) {
	source, q, err := r.Resolve(ctx, log)
	if err != nil {
		return nil, err
	}
	return replay.ConstituentsOn(ctx, source, q, r.IndexPart, r.AsOf)
}

func flows(ctx context.Context, log replay.Source, r FlowsRequest) (*replay.Flows, error) {
	source, q, err := r.Resolve(ctx, log)
	if err != nil {
		return nil, err
	}
	return replay.FlowsTo(ctx, source, q, r.IndexPart, r.Fund, r.To)
}

func files(ctx context.Context, log replay.Source, r ConstituentsRequest) (*replay.Files, error) {
	source, q, err := r.Resolve(ctx, log)
	if err != nil {
		return nil, err
	}
	return replay.FilesOn(ctx, source, q, r.IndexPart, r.AsOf)
}
