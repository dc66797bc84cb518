package ranking

import (
	"fmt"
	"slices"
	"testing"

	"github.com/floatbook/floatbook/calendar"
	"github.com/floatbook/floatbook/events"
	"github.com/floatbook/floatbook/internal/calc/exact"
	"github.com/floatbook/floatbook/rules"
)

const million = 1_000_000

var ranker = New(rules.NewParameterSet("ftse-geis"))

func rulesOf(day string) *rules.Context { return &rules.Context{RulesOf: calendar.MustDay(day)} }

func millions(n int) exact.Fraction { return exact.Int(n * million) }

// region makes companies of one line each, wholly investable, with values in millions and ids from C000.
func region(segment events.Segment, values ...int) []*Company {
	companies := make([]*Company, len(values))
	for i, value := range values {
		line := Line{ID: events.SecurityID(fmt.Sprintf("C%03d", i)), Member: segment != "", Segment: segment, Investable: millions(value)}
		companies[i] = &Company{millions(value), []Line{line}}
	}
	return companies
}

func check(t *testing.T, what string, got, want exact.Fraction) {
	t.Helper()
	if got.Cmp(want) != 0 {
		t.Errorf("%s is %s, want %s", what, got, want)
	}
}

func TestEdgesAreTheLastCompaniesWhollyWithinEachBand(t *testing.T) {
	companies := region("", slices.Repeat([]int{1000}, 200)...)
	slices.Reverse(companies)
	r := ranker.Rank(rulesOf("2024-09-30"), events.Japan, companies)
	check(t, "the index universe", r.Universe, millions(196_000))
	// 68, 72, 86, 92, 98 and 101% of 196 companies are 133.28, 141.12, 168.56, 180.32, 192.08 and 197.96.
	for band, want := range [bands]int{133, 141, 168, 180, 192, 197} {
		if got := r.Edges[band].Rank; got != want {
			t.Errorf("band %d ends with number %d, want %d", band, got, want)
		}
	}
	if got := r.Places["C007"].Rank; got != 8 {
		t.Errorf("among equals C007 is number %d, want 8", got)
	}
}

func TestACompanyIsCappedOnceAtATenthOfTheUncappedTotal(t *testing.T) {
	r := ranker.Rank(rulesOf("2024-09-30"), events.Japan, region("", append([]int{300, 500}, slices.Repeat([]int{10}, 20)...)...))
	check(t, "the regional universe", r.Regional, millions(100+100+200))
	check(t, "the index universe", r.Universe, millions(390)) // the last sum within 392
	if first, second := r.Places["C001"], r.Places["C000"]; first.Rank != 1 || second.Rank != 2 {
		t.Errorf("the two capped companies are numbers %d and %d, want 1 and 2", first.Rank, second.Rank)
	}
}

func TestInclusionAndExclusionLevels(t *testing.T) {
	for _, c := range []struct {
		name, review                    string
		region                          events.Region
		smallCaps, inclusion, exclusion int
	}{
		{"above the floors", "2024-09-30", events.DevelopedEurope, 1_000_000, 200, 50},
		{"GEIS 7.6.2: 90m becomes 150m", "2023-03-31", events.China, 90_000, 150, 30},
		{"GEIS 7.6.2: 25m becomes 30m", "2023-03-31", events.NorthAmerica, 500_000, 150, 30},
		{"before the floors", "2022-09-30", events.China, 90_000, 90, 18},
		{"Japan", "2024-09-30", events.Japan, 1_000_000, 500, 100},
		{"Asia Pacific", "2024-09-30", events.AsiaPacific, 1_000_000, 500, 100},
		{"Latin America", "2024-09-30", events.LatinAmerica, 100_000, 500, 200},
		{"Middle East and Africa", "2024-09-30", events.MiddleEastAfrica, 100_000, 500, 200},
		{"Emerging Europe", "2024-09-30", events.EmergingEurope, 100_000, 1000, 200},
	} {
		t.Run(c.name, func(t *testing.T) {
			others := slices.Concat(region(events.MidCap, 7000), region(events.MicroCap, 70), region("", 700))
			r := ranker.Rank(rulesOf(c.review), c.region, append(region(events.SmallCap, c.smallCaps), others...))
			check(t, "the inclusion level", r.Inclusion, millions(c.inclusion))
			check(t, "the exclusion level", r.Exclusion, millions(c.exclusion))
			check(t, "the All-World value", r.AllWorld, millions(7000))
		})
	}
}

// percentiles are levels in which a company's rank is its place in percent of the index universe.
func percentiles() *Levels {
	l := &Levels{AllWorld: millions(1_000_000), Inclusion: millions(150), Exclusion: millions(30)}
	for band, rank := range [bands]int{68, 72, 86, 92, 98, 101} {
		l.Edges[band] = Edge{rank, millions(200_000 / rank)}
	}
	return l
}

func segmentOf(l *Levels, was events.Segment, rank, full, investable int) events.Segment {
	place := Place{Rank: rank, Full: millions(full), Member: was != "", Segment: was}
	segment, _ := ranker.Segment(rulesOf("2024-09-30"), l, place, Line{Member: was != "", Segment: was, Investable: millions(investable)})
	return segment
}

const large, mid, small, micro = events.LargeCap, events.MidCap, events.SmallCap, events.MicroCap

func TestBufferZones(t *testing.T) {
	ranks := [...]int{68, 69, 72, 73, 86, 87, 92, 93, 98, 99, 101, 102}
	for was, want := range map[events.Segment][len(ranks)]events.Segment{
		"":    {large, mid, mid, mid, mid, small, small, small, small, micro, micro, micro},
		large: {large, large, large, mid, mid, mid, mid, small, small, small, small, micro},
		mid:   {large, mid, mid, mid, mid, mid, mid, small, small, small, small, micro},
		small: {large, mid, mid, mid, mid, small, small, small, small, small, small, micro},
		micro: {large, mid, mid, mid, mid, small, small, small, small, micro, micro, micro},
	} {
		for i, rank := range ranks {
			if got := segmentOf(percentiles(), was, rank, 1000, 500); got != want[i] {
				t.Errorf("a %q cap at %d%% becomes %q, want %q", was, rank, got, want[i])
			}
		}
	}
}

func TestValuesAtTheLevels(t *testing.T) {
	for _, c := range []struct {
		name                   string
		was                    events.Segment
		rank, full, investable int
		want                   events.Segment
	}{
		{"above 0.04% of the All-World", "", 50, 401, 200, large},
		{"at 0.04%", "", 50, 400, 200, small},
		{"a small cap needs it to be mid", small, 80, 400, 200, small},
		{"but not to be large", small, 50, 400, 200, large},
		{"above the inclusion level", "", 95, 400, 151, small},
		{"at it, outside 92%", "", 95, 400, 150, micro},
		{"at it, inside 92%", "", 92, 400, 150, ""},
		{"at the exclusion level", large, 10, 4000, 30, large},
		{"under it", large, 10, 4000, 29, ""},
		{"under it, outside 92%", small, 95, 400, 29, micro},
		{"a new micro cap above 25m", "", 102, 100, 26, micro},
		{"a new micro cap at 25m", "", 102, 100, 25, ""},
		{"a micro cap at 20m", micro, 102, 100, 20, micro},
		{"a micro cap under 20m", micro, 102, 100, 19, ""},
		{"a micro cap inside 92% that is under the inclusion level", micro, 92, 400, 100, ""},
	} {
		if got := segmentOf(percentiles(), c.was, c.rank, c.full, c.investable); got != c.want {
			t.Errorf("%s: %q, want %q", c.name, got, c.want)
		}
	}
}

func TestAQuarterlyReviewComparesValuesWithTheMovedEdges(t *testing.T) {
	l := percentiles()
	l.Carry(percentiles(), exact.Int(2)) // the mid cap edge was 2325m
	if got := segmentOf(l, "", 99, 4650, 500); got != mid {
		t.Errorf("at the edge: %q, want mid", got)
	}
	if got := segmentOf(l, "", 1, 4649, 500); got != small {
		t.Errorf("under the edge: %q, want small", got)
	}
}

func TestARegionOfNoneOrOne(t *testing.T) {
	c := rulesOf("2024-09-30")
	check(t, "an empty universe", ranker.Rank(c, events.Japan, nil).Universe, exact.Fraction{})
	check(t, "the universe of one capped company", ranker.Rank(c, events.Japan, region("", 1000)).Universe, millions(100))
}
