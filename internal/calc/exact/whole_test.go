package exact

import (
	"math"
	"math/big"
	"testing"

	"github.com/shopspring/decimal"
)

func TestMulWholeAgreesWithBigNumbers(t *testing.T) {
	var fractions []Fraction
	for _, num := range []int64{0, 1, -1, 3, 5, -5, 499_999_999_999, 1 << 40, math.MaxInt64 - 1, math.MaxInt64} {
		for _, den := range []int64{1, 2, 3, 10, 1e12, math.MaxInt64} {
			fractions = append(fractions, Int(num).Div(Int(den)))
		}
	}
	for _, f := range fractions {
		for _, g := range fractions {
			want := decimal.NewFromBigRat(new(big.Rat).Mul(f.rat(), g.rat()), 0)
			if got := f.MulWhole(g); got.rat().Cmp(want.Rat()) != 0 {
				t.Errorf("%s × %s is %s, want %s", f.rat(), g.rat(), got, want)
			}
		}
	}
}
