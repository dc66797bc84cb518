package main

import (
	"regexp"
	"strings"
	"testing"

	"github.com/floatbook/floatbook/internal/testkit/scenario"
)

func TestWithoutPublicDataTheRestIsMeasured(t *testing.T) {
	var out strings.Builder
	if err := (report{testdata: scenario.Testdata(), misses: true}).write(t.Context(), &out); err != nil {
		t.Fatal(err)
	}
	for _, want := range []string{
		`Nifty factors +not measured; set FLOATBOOK_TEST_DATA`, `TOPIX published changes +7 of 7`, `moex effective 2022-03: ours \S+ theirs 2022-03-18`,
	} {
		if !regexp.MustCompile(want).MatchString(out.String()) {
			t.Errorf("no %s in:\n%s", want, out.String())
		}
	}
}
