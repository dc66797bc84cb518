package replay_test

import (
	"slices"
	"testing"

	"github.com/floatbook/floatbook/events"
	"github.com/floatbook/floatbook/internal/testkit/scenario"
	"github.com/floatbook/floatbook/replay"
)

func TestAClassificationIsAmongTheCausesOfWhatItChanges(t *testing.T) {
	log := scenario.Named("holders-classified").Log(t)
	for _, c := range []struct {
		security events.SecurityID
		day      string
		ids      []string
	}{
		{"ALIAS", "2024-03-18", []string{"11"}},
		{"EVERY-REGISTER", "2024-06-24", []string{"11", "19"}}, // an old classification of a new line
		{"TREASURY", "2024-06-24", []string{"17"}},
	} {
		e := answer(replay.Explain(t.Context(), log, about(c.security), on(c.day)))(t)
		var got []string
		for _, cause := range e.Rows[0].Change.Causes {
			got = append(got, cause.ID)
		}
		if !slices.Equal(got, c.ids) {
			t.Errorf("%s on %s is caused by %v, want %v", c.security, c.day, got, c.ids)
		}
	}
}
