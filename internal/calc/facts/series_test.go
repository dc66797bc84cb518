package facts

import (
	"cmp"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/shopspring/decimal"

	"github.com/floatbook/floatbook/calendar"
	"github.com/floatbook/floatbook/events"
)

func TestASeriesEqualsASortedListThroughLateReportsAndRetractions(t *testing.T) {
	random := rand.New(rand.NewPCG(3, 4))
	values := []string{"0", "0.49", "1234.5678", "1000000000000000", "1e30", "0.1234567890123456789012345678901234567891"}
	series := Series{Watched: true}
	var want []point
	for seq := range events.Seq(500) {
		if len(want) > 0 && random.IntN(4) == 0 {
			i := random.IntN(len(want))
			series.retract(want[i].Seq)
			want = slices.Delete(want, i, i+1)
		}
		known := calendar.MustDay("2024-01-01") + calendar.Day(seq/3)
		value := decimal.RequireFromString(values[random.IntN(len(values))])
		p := newPoint(Stamp{1 + seq*1000, known, known - calendar.Day(random.IntN(2)*(random.IntN(60)-10))}, value, random.Int32N(2)<<22, random.Uint64N(3)<<40)
		if !p.value().Equal(value) {
			t.Fatalf("%s became %s", value, p.value())
		}
		series.add(p)
		want = append(want, p)
		slices.SortStableFunc(want, func(a, b point) int { return cmp.Compare(a.Effective, b.Effective) })

		var got []point
		for p := range series.backward() {
			got = append(got, *p)
		}
		slices.Reverse(got)
		if !slices.Equal(got, want) {
			t.Fatalf("after record %d the series is\n%v, want\n%v", p.Seq, got, want)
		}
		for i := 1; i < len(want); i++ {
			if want[i].unit != want[i-1].unit && !slices.Contains(series.Leaps, want[i].Effective) {
				t.Fatalf("after record %d the change of unit on %s is not noted", p.Seq, want[i].Effective)
			}
		}
	}
}

func TestRetractingEveryFigureEmptiesASeries(t *testing.T) {
	const size = 1000
	random := rand.New(rand.NewPCG(4, 5))
	var series Series
	for seq := range events.Seq(size) { // newest first
		day := calendar.MustDay("2024-01-01") - calendar.Day(seq)
		series.add(newPoint(Stamp{1 + seq, day, day}, decimal.NewFromInt(int64(seq)), 0, 0))
	}
	for gone, i := range random.Perm(size) {
		series.retract(events.Seq(1 + i))
		left := slices.Collect(series.backward())
		if len(left) != size-gone-1 || (len(left) > 0) != (len(series.Packed) > 0) {
			t.Fatalf("after %d retractions %d figures are left, with %d bytes in the latest block", gone+1, len(left), len(series.Packed))
		}
	}
}
