package exact

import (
	"math"
	"math/bits"
)

// MulWhole returns f × g rounded to a whole number, a half away from zero. A market value times
// a weight of 12 places overflows a machine word, so this spares a ranking most of its big numbers.
func (f Fraction) MulWhole(g Fraction) Fraction {
	if whole, fits := f.mulWhole(g); fits {
		return Int(whole)
	}
	return Of(f.Mul(g).Round(0))
}

func (f Fraction) mulWhole(g Fraction) (whole int64, fits bool) {
	if f.large != nil || g.large != nil || f.num < 0 || g.num < 0 {
		return 0, false
	}
	high, low := bits.Mul64(uint64(f.num), uint64(g.num))
	den, fits := multiply(f.denominator(), g.denominator())
	if !fits || high >= uint64(den) {
		return 0, false
	}
	quotient, rest := bits.Div64(high, low, uint64(den))
	return int64(quotient + 2*rest/uint64(den)), quotient < math.MaxInt64
}
