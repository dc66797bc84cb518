package console

import (
	"context"
	"slices"

	"github.com/floatbook/floatbook/internal/query"
	"github.com/floatbook/floatbook/internal/query/report"
	"github.com/floatbook/floatbook/replay"
)

type weights struct {
	*replay.Weights
	// Forecast and Provisional say that some row is.
	Forecast, Provisional bool
	sheet                 *sheet[replay.Weight]
}

func askWeights(ctx context.Context, log replay.Source, _ query.Point, request query.DayRequest) (*weights, error) {
	answer, err := query.Weights.From(ctx, log, request)
	if err != nil {
		return nil, err
	}
	return &weights{
		Weights:     answer,
		Forecast:    slices.ContainsFunc(answer.Rows, func(w replay.Weight) bool { return w.Forecast }),
		Provisional: slices.ContainsFunc(answer.Rows, func(w replay.Weight) bool { return w.Provisional }),
		sheet: newSheet(report.Weights, answer.Rows, "security", "name", "weight", "methodology", "status", "segment", "rank",
			"free_float", "fol", "headroom", "adjustment", "inclusion_factor", "index_shares", "since", "flags", "provisional", "forecast"),
	}, nil
}

// showWeights asks about every methodology and filters the rows itself, so that one answer serves them all.
func (c *console) showWeights(v *visit) (*weights, error) {
	request := query.DayRequest{Scope: query.Scope{ReadOptions: v.View}}
	if err := v.Here.read("as_of", &request.AsOf); err != nil {
		return nil, err
	}
	answer, err := c.weights.get(v, request)
	if err != nil {
		return nil, err
	}
	v.Title = "Weights on " + answer.AsOf.String()
	return answer, answer.sheet.control(v, table{Label: v.Title, Search: "Id, name or flag", name: "weights-" + answer.AsOf.String()},
		"methodology", "status", "segment")
}
