package fidelity_test

import (
	"testing"

	"github.com/floatbook/floatbook/internal/testkit/fidelity"
	"github.com/floatbook/floatbook/internal/testkit/publicdata"
)

func TestMoscowShares(t *testing.T) {
	score, err := fidelity.MoscowShares(t.Context(), publicdata.Path(t, "moex/bases.csv"))
	if err != nil {
		t.Fatal(err)
	}
	wantAtLeast(t, score, 116, 118) // the other two are splits between reviews, which the file does not mark
}
