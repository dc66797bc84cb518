package console

import (
	"context"

	"github.com/floatbook/floatbook/internal/query"
	"github.com/floatbook/floatbook/replay"
)

type differences struct {
	*replay.Differences
	sheet *sheet[replay.Difference]
}

func askDifferences(ctx context.Context, log replay.Source, _ query.Point, request query.DiffRequest) (*differences, error) {
	answer, err := query.Diff.From(ctx, log, request)
	if err != nil {
		return nil, err
	}
	return &differences{answer, newSheet(withNames(differenceLayout, answer.NameOf), answer.Rows,
		"security", "name", "change", "base", "other", "from", "to", "methodology", "reasons", "forecast", "causes")}, nil
}

// showDifferences compares the page's view with the log as published. Where those are the same, it takes the restatement.
func (c *console) showDifferences(v *visit) (*differences, error) {
	if v.View.KnownAt.Last().IsZero() {
		v.View.Restated = true
	}
	answer, err := c.differences.get(v, query.DiffRequest{Other: v.View})
	if err != nil {
		return nil, err
	}
	v.Title = "Differences from the published weights"
	published := v.Here.Without(viewParameters...)
	return answer, answer.sheet.control(v, table{
		Label: "Differences", Search: "Id, name, reason or cause", name: "differences", from: &published,
		Empty: "No weight differs, up to " + answer.To.String() + ".",
	}, "methodology")
}
