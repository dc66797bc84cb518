// Package parallel does work on all cores ahead of a loop that needs the results in order.
package parallel

import (
	"iter"
	"runtime"
)

// Map yields work's result for each item, in the items' order. No work is left running when the loop ends.
func Map[Item, Result any](items iter.Seq[Item], work func(Item) Result) iter.Seq[Result] {
	window := min(4*runtime.GOMAXPROCS(0), 32)
	return func(yield func(Result) bool) {
		var running []chan Result
		next := func() Result {
			oldest := running[0]
			running = running[1:]
			return <-oldest
		}
		defer func() {
			for len(running) > 0 {
				next()
			}
		}()
		for item := range items {
			result := make(chan Result, 1)
			go func() { result <- work(item) }()
			running = append(running, result)
			if len(running) == window && !yield(next()) {
				return
			}
		}
		for len(running) > 0 && yield(next()) { //nolint:revive // the condition does the work
		}
	}
}

// A Batch is the results that one piece of work got to, and the error that stopped it, if any.
type Batch[T any] struct {
	Results []T
	Err     error
	// Used, if it is set, is called once the loop has had all the results, so that their memory can be reused.
	Used func()
}

// Each yields the results of the batches one by one, and ends with the first error.
func Each[T any](batches iter.Seq[Batch[T]]) iter.Seq2[T, error] {
	return func(yield func(T, error) bool) {
		for batch := range batches {
			for _, result := range batch.Results {
				if !yield(result, nil) {
					return
				}
			}
			if batch.Used != nil {
				batch.Used()
			}
			if batch.Err != nil {
				var none T
				yield(none, batch.Err)
				return
			}
		}
	}
}
