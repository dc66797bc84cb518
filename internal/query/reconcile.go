package query

import (
	"context"
	"time"

	"github.com/floatbook/floatbook/internal/reconcile"
	"github.com/floatbook/floatbook/replay"
)

// Reconcile is the query of where floatbook differs from a provider's table.
var Reconcile = define("reconcile", "A provider's table held against floatbook's figures, with a likely cause for each break. The table goes in a POST.", reconcileTable)

// A ReconcileRequest holds a provider's table of one methodology and one day.
type ReconcileRequest struct {
	DayRequest
	replay.IndexPart
	Rows     []reconcile.Entry `json:"rows,omitempty" query:"-" jsonschema_description:"The provider's table."`
	Adopt    bool              `json:"adopt,omitzero" jsonschema_description:"Also return the set decisions that would remove the breaks."`
	Complete bool              `json:"complete,omitzero" jsonschema_description:"The table lists every member, so adopting it deletes the others."`
}

func reconcileTable(ctx context.Context, log replay.Source, r ReconcileRequest) (*reconcile.Reconciliation, error) {
	source, q, err := r.Resolve(ctx, log)
	if err != nil {
		return nil, err
	}
	return reconcile.Run(ctx, source, q, reconcile.Request{Entries: r.Rows, Day: r.AsOf, Index: r.IndexPart, Adopt: r.Adopt, Now: time.Now(), Complete: r.Complete})
}
