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

func TestSumsOfManyFactorsAddUpInAnyGrouping(t *testing.T) {
	random := rand.New(rand.NewPCG(3, 4))
	var parts [3]Sum
	var want Fraction
	for range 500 {
		factors, product := make([]Fraction, 1+random.IntN(6)), Int(1)
		for i := range factors {
			factors[i] = Int(random.Int64N(2e15) - 1e15).Div(Int(powerOfTen(random.Int32N(13))))
			product = product.Mul(factors[i])
		}
		parts[random.IntN(len(parts))].Add(factors...)
		want = want.Add(product)
	}
	var sum Sum
	for i := range parts {
		sum.AddSum(&parts[i])
	}
	if got := sum.Total(); got.Cmp(want) != 0 {
		t.Errorf("got %s, want %s", got, want)
	}
}
