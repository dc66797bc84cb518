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
	var series Series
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
	}
}
