package main

import (
	"strings"
	"testing"
)

// Each step fails if an event is rejected or an answer is short, so this keeps the benchmark measuring real work. It judges no speed.
func TestEveryStepRunsOnASmallMarket(t *testing.T) {
	small := job{workload{Securities: 60, Events: 3000, Seed: 1}, t.TempDir()}
	found, err := measureAll(small, steps, measureHere)
	if err != nil {
		t.Fatal(err)
	}
	var table strings.Builder
	if err := printRatios(&table, small.workload, found, found); err != nil {
		t.Fatal(err)
	}
	for _, r := range append(rowsOf(found), growthOf(found, found)...) {
		if (r.got <= 0 || r.baseline <= 0) && !strings.Contains(r.work, "memory") {
			t.Errorf("%s was not measured:\n%s", r.work, &table)
		}
	}
}
