package fidelity_test

import (
	"testing"

	"github.com/floatbook/floatbook/internal/testkit/fidelity"
	"github.com/floatbook/floatbook/internal/testkit/publicdata"
)

func TestMoscowCloses(t *testing.T) {
	score, err := fidelity.MoscowCloses(t.Context(), publicdata.Path(t, "moex"))
	if err != nil {
		t.Fatal(err)
	}
	t.Logf("the largest difference is %s", score.LargestGap)
	wantAtLeast(t, score.Score, 63, 63)
}
