// Package parallel does work on all cores ahead of a loop that needs the results in order.
package parallel

import (
	"fmt"
	"iter"
	"runtime"
	"runtime/debug"
)

// Map yields work's result for each item, in the items' order. No work is left running when the loop ends.
// A panic in work is raised again in the loop's goroutine, where the caller can recover from it.
func Map[Item, Result any](items iter.Seq[Item], work func(Item) Result) iter.Seq[Result] {
	window := min(4*runtime.GOMAXPROCS(0), 32)
	return func(yield func(Result) bool) {
		var running []chan outcome[Result]
		next := func() Result {
			oldest := running[0]
			running = running[1:]
			done := <-oldest
			if done.panicked != nil {
				panic(done.panicked)
			}
			return done.result
		}
		defer func() {
			for _, done := range running {
				<-done
			}
		}()
		for item := range items {
			done := make(chan outcome[Result], 1)
			go func() { done <- attempt(work, item) }()
			running = append(running, done)
			if len(running) == window && !yield(next()) {
				return
			}
		}
		for len(running) > 0 && yield(next()) { //nolint:revive // the condition does the work
		}
	}
}

type outcome[Result any] struct {
	result   Result
	panicked *workerPanic
}

// A workerPanic keeps the stack of a worker's panic, which raising it again would lose.
type workerPanic struct {
	message string
	stack   []byte
}

// Format prints only the message, for a caller that has recovered and tells its user.
func (p *workerPanic) Format(f fmt.State, _ rune) { fmt.Fprint(f, p.message) }

// Error is what the runtime prints if nothing recovers.
func (p *workerPanic) Error() string { return p.message + "\n\n" + string(p.stack) }

func attempt[Item, Result any](work func(Item) Result, item Item) (done outcome[Result]) {
	defer func() {
		if value := recover(); value != nil {
			done.panicked = &workerPanic{fmt.Sprint(value), debug.Stack()}
		}
	}()
	done.result = work(item)
	return done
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
