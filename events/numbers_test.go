package events

import (
	"math/rand/v2"
	"testing"

	"github.com/shopspring/decimal"
)

func TestAPlainNumberIsReadAsTheLibraryReadsIt(t *testing.T) {
	random, plain := rand.New(rand.NewPCG(1, 1)), 0
	for range 20_000 {
		text := make([]byte, random.IntN(22))
		for i := range text {
			text[i] = "0123456789999000..e"[random.IntN(19)]
		}
		if got, ok := parsePlain(text); ok {
			plain++
			if want, err := decimal.NewFromString(string(text)); err != nil || !got.Equal(want) {
				t.Fatalf("%s is read as %s, not %s (%v)", text, got, want, err)
			}
		}
	}
	if plain < 1000 {
		t.Errorf("only %d numbers were plain", plain)
	}
}
