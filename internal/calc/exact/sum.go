package exact

import "math/big"

// A Sum adds up products. Its zero value is 0, and it must not be copied.
//
// It keeps a common denominator and reduces only when it is read, which spares
// a sum over a whole market two greatest common divisors for every term.
type Sum struct {
	num, den big.Int
	// These are kept from one term to the next, so that a term allocates nothing.
	termNum, termDen, word, quotient, remainder, product big.Int
}

// Add adds the product of some factors.
func (s *Sum) Add(factors ...Fraction) {
	num, den := s.termNum.SetInt64(1), s.termDen.SetInt64(1)
	for _, f := range factors {
		if f.large != nil {
			s.scale(num, f.large.Num())
			s.scale(den, f.large.Denom())
			continue
		}
		if f.num != 1 {
			s.scale(num, s.word.SetInt64(f.num))
		}
		if f.denominator() != 1 {
			s.scale(den, s.word.SetInt64(f.denominator()))
		}
	}
	if s.den.Sign() == 0 {
		s.den.Set(den)
	}
	s.quotient.QuoRem(&s.den, den, &s.remainder)
	if s.remainder.Sign() != 0 {
		s.word.Quo(den, s.word.GCD(nil, nil, den, &s.remainder))
		s.scale(&s.num, &s.word)
		s.scale(&s.den, &s.word)
		s.quotient.Quo(&s.den, den)
	}
	s.num.Add(&s.num, s.product.Mul(num, &s.quotient))
}

// scale multiplies n in place. big.Int would allocate for a product that overwrites one of its factors.
func (s *Sum) scale(n, by *big.Int) { n.Set(s.product.Mul(n, by)) }

// Total returns the sum so far.
func (s *Sum) Total() Fraction {
	if s.den.Sign() == 0 {
		return Fraction{}
	}
	return fromRat(new(big.Rat).SetFrac(&s.num, &s.den))
}
