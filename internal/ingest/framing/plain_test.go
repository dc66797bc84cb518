package framing

import (
	"math/rand/v2"
	"testing"
)

func TestTheShortCutEndsAnEventWhereTheWalkDoes(t *testing.T) {
	pieces := []string{`{`, `}`, `}}`, `"`, `"a"`, `"a":`, `"a":{`, `,`, `[`, `]`, `\`, "\n", ` `}
	random, taken := rand.New(rand.NewPCG(1, 2)), 0
	for range 200_000 {
		text := []byte("{")
		for range random.IntN(9) {
			text = append(text, pieces[random.IntN(len(pieces))]...)
		}
		size := plainSize(text)
		if size == 0 {
			continue
		}
		taken++
		w := walk{inArray: true, first: '{'}
		if walked, whole := w.follow(text, 0, false); walked != size || !whole || w.cutShort {
			t.Fatalf("%q: the short cut takes %d bytes, and the walk %d (%+v)", text, size, walked, w)
		}
	}
	if taken < 1000 {
		t.Errorf("only %d texts took the short cut", taken)
	}
}
