package exact

import "math/big"

// A Sum adds up products. Its zero value is 0, and it must not be copied.
//
// It keeps a common denominator and reduces only when it is read, which spares
// a sum over a whole market two greatest common divisors for every term.
type Sum struct{ num, den big.Int }

// Add adds the product of some factors.
func (s *Sum) Add(factors ...Fraction) {
	var num, den, word, quotient, remainder big.Int
	num.SetInt64(1)
	den.SetInt64(1)
	for _, f := range factors {
		if f.large != nil {
			num.Mul(&num, f.large.Num())
			den.Mul(&den, f.large.Denom())
		} else {
			num.Mul(&num, word.SetInt64(f.num))
			den.Mul(&den, word.SetInt64(f.denominator()))
		}
	}
	if s.den.Sign() == 0 {
		s.den.Set(&den)
	}
	quotient.QuoRem(&s.den, &den, &remainder)
	if remainder.Sign() != 0 {
		word.Quo(&den, word.GCD(nil, nil, &den, &remainder))
		s.num.Mul(&s.num, &word)
		quotient.Quo(s.den.Mul(&s.den, &word), &den)
	}
	s.num.Add(&s.num, num.Mul(&num, &quotient))
}

// Total returns the sum so far.
func (s *Sum) Total() Fraction {
	if s.den.Sign() == 0 {
		return Fraction{}
	}
	return fromRat(new(big.Rat).SetFrac(&s.num, &s.den))
}
