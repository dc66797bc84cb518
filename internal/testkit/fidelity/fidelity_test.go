package fidelity_test

import (
	"strings"
	"testing"

	"github.com/floatbook/floatbook/internal/testkit/fidelity"
	"github.com/floatbook/floatbook/internal/testkit/publicdata"
	"github.com/floatbook/floatbook/internal/testkit/scenario"
)

func wantAtLeast(t *testing.T, score fidelity.Score, met, total int) {
	t.Helper()
	t.Logf("%d of %d met; missed:\n%s", score.Met, score.Total, strings.Join(score.Misses, "\n"))
	if score.Met < met || score.Total != total {
		t.Errorf("want at least %d of %d", met, total)
	}
}

func TestPublishedTimetables(t *testing.T) {
	score, err := fidelity.Timetables(t.Context(), scenario.Testdata("published", "timetables.csv"))
	if err != nil {
		t.Fatal(err)
	}
	wantAtLeast(t, score, 102, 108)
}

func TestPublishedWeights(t *testing.T) {
	score, err := fidelity.PublishedWeights(t.Context(), scenario.Testdata("scenarios"), "")
	if err != nil {
		t.Fatal(err)
	}
	wantAtLeast(t, score, 14, 14)
}

func TestNiftyFactors(t *testing.T) {
	score, err := fidelity.NiftyFactors(t.Context(), publicdata.Path(t, "nifty"))
	if err != nil {
		t.Fatal(err)
	}
	wantAtLeast(t, score, 561, 653)
}
