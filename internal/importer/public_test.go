package importer

import (
	"os"
	"testing"

	"github.com/floatbook/floatbook/events"
	"github.com/floatbook/floatbook/internal/testkit/publicdata"
)

func TestPublishersOwnTablesComeInWhole(t *testing.T) {
	registering := func(o Options) Options { o.Register = true; return o }
	for _, c := range []struct {
		file    string
		options Options
		counted events.Type
		want    int
	}{
		{"twse-foreign-2023-01-30.json", registering(as(Foreign, "free_float=1")), "security.registered", 1158 - 150}, // less the funds
		{"ksei-register-2026-02-27.csv", as(Register), "register.reported", 955},
		{"topix/holders.csv", as(Register), "register.reported", 1255},
		{"nifty/registers.csv", registering(as(Register, "methodologies=nifty", "calendar=XNSE", "country=IN")), "security.registered", 49},
		{"moex/bases.csv", as(Floats), "float.reported", 2351},
		{"moex/closes.csv", as(Prices), "price.closed", 2394},
	} {
		content, err := os.ReadFile(publicdata.Path(t, c.file))
		if err != nil {
			t.Fatal(err)
		}
		r, got := run(t, c.options, string(content)), 0
		for _, e := range r.events {
			if e.Type() == c.counted {
				got++
			}
		}
		if r.failed || got != c.want {
			t.Errorf("%s: got %d %s, want %d; told %.1000s", c.file, got, c.counted, c.want, r.told)
		}
	}
}
