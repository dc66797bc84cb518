package exact

import "math/big"

// A Sum adds up products. Its zero value is 0, and it must not be copied.
//
// A market's terms have few different denominators. So the sum keeps a numerator for each,
// and looks for a common one only when it is read.
type Sum struct {
	numerators map[words]*big.Int
	// num over den is the sum of the terms whose denominators are longer.
	num, den big.Int
	// These are kept from one term to the next, so that a term allocates nothing.
	termNum, termDen, word, quotient, remainder, product big.Int
}

// words are a number as the product of two.
type words [2]int64

// times reports false if the product does not fit.
func (w *words) times(n int64) bool {
	for i := range w {
		if product, fits := multiply(w[i], n); fits {
			w[i] = product
			return true
		}
	}
	return false
}

// Add adds the product of some factors.
func (s *Sum) Add(factors ...Fraction) {
	num, word := s.termNum.SetInt64(1), int64(1)
	den, short := words{1, 1}, true
	for _, f := range factors {
		short = short && f.large == nil && den.times(f.denominator())
		if f.large != nil {
			s.scale(num, f.large.Num())
		} else if product, fits := multiply(word, f.num); fits {
			word = product
		} else {
			s.scale(num, s.word.SetInt64(word))
			word = f.num
		}
	}
	s.scale(num, s.word.SetInt64(word))
	if short {
		s.addOver(den, num)
		return
	}
	s.termDen.SetInt64(1)
	for _, f := range factors {
		if f.large != nil {
			s.scale(&s.termDen, f.large.Denom())
		} else {
			s.scale(&s.termDen, s.word.SetInt64(f.denominator()))
		}
	}
	s.addCommon(num, &s.termDen)
}

// AddSum adds another sum.
func (s *Sum) AddSum(other *Sum) {
	for den, num := range other.numerators {
		s.addOver(den, num)
	}
	if other.den.Sign() != 0 {
		s.addCommon(&other.num, &other.den)
	}
}

func (s *Sum) addOver(den words, num *big.Int) {
	if s.numerators == nil {
		s.numerators = map[words]*big.Int{}
	}
	if sum := s.numerators[den]; sum != nil {
		sum.Add(sum, num)
	} else {
		s.numerators[den] = new(big.Int).Set(num)
	}
}

// addCommon adds a term over the least common denominator, and reduces nothing.
func (s *Sum) addCommon(num, den *big.Int) {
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
	for den, num := range s.numerators {
		s.scale(s.termDen.SetInt64(den[0]), s.word.SetInt64(den[1]))
		s.addCommon(num, &s.termDen)
	}
	s.numerators = nil
	if s.den.Sign() == 0 {
		return Fraction{}
	}
	return fromRat(new(big.Rat).SetFrac(&s.num, &s.den))
}
