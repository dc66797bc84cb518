package processor

import (
	"cmp"
	"context"
	"errors"
	"slices"

	"github.com/floatbook/floatbook/internal/transport/broker"
)

// ErrNeedsServer says that a cluster cannot run on an embedded server.
var ErrNeedsServer = errors.New("--cluster needs a NATS that outlives this processor; name its nodes with --server")

var errStopping = errors.New("it is stopping")

// A fatal error is one that trying again cannot mend.
type fatal struct{ error }

func (f fatal) Unwrap() error { return f.error }

// A veto is a commit that was stopped before it reached the log. The log is sound, but the core is ahead of it.
type veto struct{ error }

func (v veto) Unwrap() error { return v.error }

// fatalUnlessVetoed makes an error of the core fatal, unless it is a veto, which is fatal only if its cause is.
func fatalUnlessVetoed(err error) error {
	if _, vetoed := errors.AsType[veto](err); vetoed || err == nil {
		return err
	}
	return fatal{err}
}

func isFatal(err error) bool {
	_, is := errors.AsType[fatal](err)
	return is || slices.ContainsFunc([]error{broker.ErrOtherLog, broker.ErrRival, broker.ErrReplicated}, func(refusal error) bool { return errors.Is(err, refusal) })
}

// rootCause puts a lost connection in place of the errors that follow from it.
func rootCause(ctx context.Context, err error) error {
	if err == nil || isFatal(err) {
		return err
	}
	return cmp.Or(context.Cause(ctx), err)
}

func unlessDone(ctx context.Context, err error) error {
	select {
	case <-ctx.Done():
		return nil
	default:
		return err
	}
}
