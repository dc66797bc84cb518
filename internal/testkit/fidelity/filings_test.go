package fidelity_test

import (
	"bytes"
	"testing"

	"github.com/floatbook/floatbook/internal/importer/filings"
	"github.com/floatbook/floatbook/internal/testkit/fidelity"
	"github.com/floatbook/floatbook/internal/testkit/publicdata"
)

// Two answers are not met on purpose: a fraction of a share is dropped, and a director in a top ten keeps the exact count.
func TestFilingsGiveTheirAnswers(t *testing.T) {
	score, err := fidelity.Filings(t.Context(), publicdata.Path(t, "filings"))
	if err != nil {
		t.Fatal(err)
	}
	wantAtLeast(t, score, 146, 148)
}

func TestEveryRealFilingAgreesWithItself(t *testing.T) {
	im, err := filings.New(filings.Options{Register: true})
	if err != nil {
		t.Fatal(err)
	}
	im.OnFault = func(fault error) { t.Error(fault) }
	im.ImportFolder(t.Context(), publicdata.Path(t, "filings"))
	var out bytes.Buffer
	if err := im.Finish(&out); err != nil {
		t.Fatal(err)
	}
	// Eight Japanese companies and five Indian patterns; nine schedules and six forms.
	for kind, want := range map[string]int{"register.reported": 13, "holding.changed": 15} {
		if got := bytes.Count(out.Bytes(), []byte(kind)); got != want {
			t.Errorf("got %d %s, want %d", got, kind, want)
		}
	}
}
