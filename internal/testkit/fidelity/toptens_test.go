package fidelity_test

import (
	"testing"

	"github.com/shopspring/decimal"

	"github.com/floatbook/floatbook/internal/testkit/fidelity"
	"github.com/floatbook/floatbook/internal/testkit/publicdata"
)

func TestTopixTopTens(t *testing.T) {
	score, err := fidelity.TopixTopTens(t.Context(), publicdata.Path(t, "topix"))
	if err != nil {
		t.Fatal(err)
	}
	t.Logf("of %d weights, %d are equal, %d within 0.05 and %d below; the mean error is %s", score.Total, score.Met, score.WithinStep, score.Below, score.MeanError)
	if score.Total != 616 || score.WithinStep < 525 || score.Below > 45 || score.MeanError.GreaterThan(decimal.New(40, -3)) {
		t.Error("want 616 weights, at least 525 within 0.05, at most 45 below, and a mean error of at most 0.040")
	}
}
