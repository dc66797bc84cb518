package exact

import (
	"math/rand/v2"
	"testing"
)

func TestASumIsItsTermsAdded(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	fraction := func() Fraction { return Int(random.Int64N(2e12) - 1e12).Div(Int(1 + random.Int64N(30))) }
	var sum Sum
	var want Fraction
	for i := range 500 {
		if got := sum.Total(); got.Cmp(want) != 0 {
			t.Fatalf("after %d terms: got %s, want %s", i, got, want)
		}
		small, large := fraction(), fraction().Mul(fraction())
		sum.Add(small, large)
		want = want.Add(small.Mul(large))
	}
}
