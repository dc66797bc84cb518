package parallel

import (
	"fmt"
	"slices"
	"testing"
)

func TestAWorkersPanicReachesTheLoop(t *testing.T) {
	var results []int
	defer func() {
		if message := fmt.Sprint(recover()); message != "no 3" || !slices.Equal(results, []int{10, 20}) {
			t.Errorf("the loop had %v and then %q, want 10, 20 and the first panic", results, message)
		}
	}()
	for result := range Map(slices.Values([]int{1, 2, 3, 4, 5}), func(n int) int {
		if n >= 3 {
			panic(fmt.Sprint("no ", n))
		}
		return 10 * n
	}) {
		results = append(results, result)
	}
}
