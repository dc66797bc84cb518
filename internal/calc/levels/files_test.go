package levels_test

import (
	"fmt"
	"slices"
	"testing"

	"github.com/floatbook/floatbook/calendar"
	"github.com/floatbook/floatbook/replay"
)

func TestADaysFiles(t *testing.T) {
	log := story(t, slices.Concat(closes("A", "USD", 10, 10, 10, 10, 10), closes("B", "USD", 30, 30, 30, 30, 15), []string{
		halveA,
		`1 shares.split B {"new":2,"old":1,"effective":"2024-04-05"}`,
		`2 holding.changed B {"holder":"state","category":"government","shares":80}`,
		`2 index_factor.set A {"methodology":"ftse-geis","kind":"capping","factor":0.5,"effective":"2024-04-11"}`,
		`2 index_factor.set A {"methodology":"ftse-geis","kind":"capping","factor":0.4,"effective":"2024-04-12"}`, // the sixth business day
		`5 security.delisted B {"effective":"2024-04-10"}`,
	})...)
	filesOn := func(q replay.Query, day calendar.Day) *replay.Files {
		answer, err := replay.FilesOn(t.Context(), log, q, replay.IndexPart{}, day)
		if err != nil {
			t.Fatal(err)
		}
		return answer
	}
	held := func(c replay.Constituent) string {
		return fmt.Sprint(c.Day, " ", c.Security, " ", c.Price, c.IndexShares, c.Weight, c.MarketCap, " ", c.Country)
	}
	changed := func(c replay.IndexChange) string {
		return fmt.Sprint(c.Effective, " ", c.Security, " ", c.Reasons, c.Forecast)
	}

	// On the 4th nobody knows of B's delisting.
	files := filesOn(replay.Query{}, april(4))
	equal(t, each(files.Close, held), "2024-04-04 B 30 100 1 3000 US", "2024-04-04 A 10 100 1 1000 US")
	equal(t, each(files.Open, held), "2024-04-05 B 15 200 1 3000 US", "2024-04-05 A 10 100 0.5 500 US")
	equal(t, each(files.Changes, changed), "2024-04-05 A [committee-set] false", "2024-04-05 B [split] false", "2024-04-11 A [capping-factor] false")
	equal(t, each(files.ProForma, func(c replay.ProFormaConstituent) string {
		return fmt.Sprint(c.Review, c.Forecast, " ", held(c.Constituent))
	}),
		"2024-06 true 2024-06-24 B 15 200 0.2 600 US", "2024-06 true 2024-06-24 A 10 100 1 400 US")
	equal(t, each(files.Gaps, wanted))

	later := filesOn(replay.Query{View: replay.View{KnownAt: april(6).UTC()}}, april(4))
	if !slices.ContainsFunc(later.Changes, func(c replay.IndexChange) bool { return c.Effective == april(10) && c.Weight.IsZero() }) {
		t.Errorf("as known later, the changes lack the delisting: %q", each(later.Changes, changed))
	}

	// The log's own day is a Friday.
	if today := filesOn(replay.Query{}, 0); today.AsOf != april(5) || today.Open[0].Day != april(8) {
		t.Errorf("the files of %s open on %s", today.AsOf, today.Open[0].Day)
	}
}
