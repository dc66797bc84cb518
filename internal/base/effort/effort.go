// Package effort lets long work report its size as it goes, so that whoever runs it can make it wait its turn.
package effort

import "context"

// A Meter is told of work that is about to be done, in units of one record folded. It may block, or refuse the work.
type Meter func(units int) error

type key struct{}

// With returns a context whose work is reported to a meter.
func With(ctx context.Context, meter Meter) context.Context {
	return context.WithValue(ctx, key{}, meter)
}

// Spend reports work that is about to be done. It returns the context's error if there is no meter.
func Spend(ctx context.Context, units int) error {
	if meter, metered := ctx.Value(key{}).(Meter); metered && ctx.Err() == nil {
		return meter(units)
	}
	return ctx.Err()
}
