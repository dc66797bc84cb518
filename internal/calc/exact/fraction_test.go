package exact

import (
	"math"
	"math/big"
	"math/rand/v2"
	"testing"

	"github.com/shopspring/decimal"
)

func TestArithmeticEqualsBigRatAcrossOverflow(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	draw := func() (Fraction, *big.Rat) {
		num := (math.MaxInt64 - random.Int64N(3)) >> random.IntN(64) * int64(1-2*random.IntN(2))
		den := []int64{1, 1, 3, 100, 1e12, 1 + random.Int64N(math.MaxInt64)}[random.IntN(6)]
		return Int(num).Div(Int(den)), big.NewRat(num, den)
	}
	for range 20_000 {
		f, r := draw()
		g, s := draw()
		check := func(operation string, got Fraction, want *big.Rat) {
			if got.rat().Cmp(want) != 0 {
				t.Fatalf("%s %s %s = %s, want %s", r, operation, s, got.rat(), want)
			}
		}
		check("+", f.Add(g), new(big.Rat).Add(r, s))
		check("-", f.Sub(g), new(big.Rat).Sub(r, s))
		check("*", f.Mul(g), new(big.Rat).Mul(r, s))
		check("cmp", Int(f.Cmp(g)), big.NewRat(int64(r.Cmp(s)), 1))
		places := random.Int32N(20)
		check("round", Of(f.Round(places)), decimal.NewFromBigRat(r, places).Rat())
		if s.Sign() != 0 {
			check("/", f.Div(g), new(big.Rat).Quo(r, s))
		}
	}
}

func TestRounding(t *testing.T) {
	for want, got := range map[string]decimal.Decimal{
		"0.666666666667": Int(2).Div(Int(3)).Round(12),
		"0.05":           Of(decimal.RequireFromString("0.045")).Round(2),
		"0.04":           Of(decimal.RequireFromString("0.0449999999999999999999999")).Round(2),
		"4":              Int(10).Div(Int(3)).Ceil().Round(0),
		"3":              Int(9).Div(Int(3)).Ceil().Round(0),
		"119":            Int(119).Div(Int(3)).Mul(Int(3)).Round(12),
	} {
		if got.String() != want {
			t.Errorf("got %s, want %s", got, want)
		}
	}
}
