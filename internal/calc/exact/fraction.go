// Package exact does arithmetic that never rounds. A third of 100 shares is
// not a decimal, and a stake one share short of 10% is not 10%.
package exact

import (
	"cmp"
	"encoding/binary"
	"errors"
	"math"
	"math/big"
	"math/bits"

	"github.com/shopspring/decimal"
)

// A Fraction is a rational number. Its zero value is 0, and no method changes it.
//
// It is a big.Rat that stays in two machine words while it fits, because a review
// does this arithmetic for every holder of every security. Compare with Cmp, not ==.
type Fraction struct {
	num, den int64 // a denominator of 0 stands for 1
	large    *big.Rat
}

// Int returns a whole number.
func Int[N ~int | ~int64](n N) Fraction { return Fraction{num: int64(n)} }

// Of returns the value of a decimal.
func Of(d decimal.Decimal) Fraction {
	if places := -d.Exponent(); places >= 0 && places <= wordDigits && d.NumDigits() <= wordDigits {
		return Fraction{num: d.CoefficientInt64(), den: powerOfTen(places)}
	}
	return fromRat(d.Rat())
}

// wordDigits is the number of decimal digits that always fit in an int64.
const wordDigits = 18

func powerOfTen(n int32) int64 {
	power := int64(1)
	for range n {
		power *= 10
	}
	return power
}

func fromRat(r *big.Rat) Fraction {
	if r.Num().IsInt64() && r.Denom().IsInt64() && r.Num().Int64() != math.MinInt64 {
		return Fraction{num: r.Num().Int64(), den: r.Denom().Int64()}
	}
	return Fraction{large: r}
}

func (f Fraction) rat() *big.Rat {
	if f.large != nil {
		return f.large
	}
	return big.NewRat(f.num, f.denominator())
}

func (f Fraction) denominator() int64 { return max(f.den, 1) }

// Add returns f + g.
func (f Fraction) Add(g Fraction) Fraction {
	if f.large == nil && g.large == nil {
		// One denominator is nearly always a multiple of the other: both are powers of ten, or one is 1.
		if f.denominator() < g.denominator() {
			f, g = g, f
		}
		addend, fits := g.num, true
		if f.denominator() != g.denominator() {
			addend, fits = multiply(g.num, f.denominator()/g.denominator())
			fits = fits && f.denominator()%g.denominator() == 0
		}
		if sum := f.num + addend; fits && (sum > f.num) == (addend > 0) && sum != math.MinInt64 {
			return Fraction{num: sum, den: f.den}
		}
	}
	return fromRat(new(big.Rat).Add(f.rat(), g.rat()))
}

// Sub returns f − g.
func (f Fraction) Sub(g Fraction) Fraction { return f.Add(g.Mul(Int(-1))) }

// Mul returns f × g.
func (f Fraction) Mul(g Fraction) Fraction {
	if f.large == nil && g.large == nil {
		num, numFits := multiply(f.num, g.num)
		den, denFits := multiply(f.denominator(), g.denominator())
		if numFits && denFits {
			return Fraction{num: num, den: den}
		}
	}
	return fromRat(new(big.Rat).Mul(f.rat(), g.rat()))
}

// Div returns f ÷ g. It panics if g is 0.
func (f Fraction) Div(g Fraction) Fraction {
	if g.large == nil && g.num > 0 {
		return f.Mul(Fraction{num: g.denominator(), den: g.num})
	}
	return fromRat(new(big.Rat).Quo(f.rat(), g.rat()))
}

func multiply(a, b int64) (product int64, fits bool) {
	high, low := bits.Mul64(uint64(max(a, -a)), uint64(max(b, -b)))
	return a * b, high == 0 && low <= math.MaxInt64
}

// Cmp returns −1, 0 or 1 as f is below, equal to or above g.
func (f Fraction) Cmp(g Fraction) int {
	if f.large != nil || g.large != nil || f.num < 0 || g.num < 0 {
		return f.rat().Cmp(g.rat())
	}
	fHigh, fLow := bits.Mul64(uint64(f.num), uint64(g.denominator()))
	gHigh, gLow := bits.Mul64(uint64(g.num), uint64(f.denominator()))
	return cmp.Or(cmp.Compare(fHigh, gHigh), cmp.Compare(fLow, gLow))
}

// Sign returns −1, 0 or 1 as f is below, equal to or above 0.
func (f Fraction) Sign() int {
	if f.large != nil {
		return f.large.Sign()
	}
	return cmp.Compare(f.num, 0)
}

// Above reports whether f > g.
func (f Fraction) Above(g Fraction) bool { return f.Cmp(g) > 0 }

// AtLeast reports whether f ≥ g.
func (f Fraction) AtLeast(g Fraction) bool { return f.Cmp(g) >= 0 }

// Min returns the smaller of f and g.
func Min(f, g Fraction) Fraction {
	if f.Above(g) {
		return g
	}
	return f
}

// Max returns the larger of f and g.
func Max(f, g Fraction) Fraction {
	if g.Above(f) {
		return g
	}
	return f
}

// Round rounds to a number of decimal places, a half away from zero.
func (f Fraction) Round(places int32) decimal.Decimal {
	if f.large != nil {
		return decimal.NewFromBigRat(f.large, places)
	}
	if places >= 0 && places <= wordDigits {
		if scaled, fits := f.mulWhole(Int(powerOfTen(places))); fits {
			return decimal.New(scaled, -places)
		}
	}
	return decimal.NewFromInt(f.num).DivRound(decimal.NewFromInt(f.denominator()), places)
}

// Ceil returns the least whole number that is not below f.
func (f Fraction) Ceil() Fraction {
	r := f.rat()
	floorOfNegation := new(big.Int).Div(new(big.Int).Neg(r.Num()), r.Denom())
	return fromRat(new(big.Rat).SetInt(floorOfNegation.Neg(floorOfNegation)))
}

// String writes f for people, to at most 12 places.
func (f Fraction) String() string { return f.Round(12).String() }

// MarshalText writes f exactly, as 100/3.
func (f Fraction) MarshalText() ([]byte, error) { return f.rat().MarshalText() }

// UnmarshalText reads what MarshalText wrote.
func (f *Fraction) UnmarshalText(text []byte) error {
	r, ok := new(big.Rat).SetString(string(text))
	if !ok {
		return errNotAFraction
	}
	*f = fromRat(r)
	return nil
}

// AppendBinary implements encoding.BinaryAppender. A denominator of −1 says that text follows.
func (f Fraction) AppendBinary(out []byte) ([]byte, error) {
	if f.large != nil {
		return f.large.AppendText(binary.AppendVarint(out, -1))
	}
	return binary.AppendVarint(binary.AppendVarint(out, f.den), f.num), nil
}

// UnmarshalBinary reads what AppendBinary wrote.
func (f *Fraction) UnmarshalBinary(data []byte) error {
	den, size := binary.Varint(data)
	if size > 0 && den < 0 {
		return f.UnmarshalText(data[size:])
	}
	num, size := binary.Varint(data[max(size, 0):])
	*f = (Fraction{num: num, den: den})
	if size <= 0 {
		return errNotAFraction
	}
	return nil
}

var errNotAFraction = errors.New("not a fraction")
