// Package ranking is the arithmetic of section 7 of the FTSE GEIS ground rules: it ranks
// a region's companies, sets the region's levels and places each security in a size segment.
package ranking

import (
	"cmp"
	"slices"

	"github.com/floatbook/floatbook/calendar"
	"github.com/floatbook/floatbook/events"
	"github.com/floatbook/floatbook/internal/calc/exact"
	"github.com/floatbook/floatbook/rules"
)

// A Company is an issuer at a cut-off. Every value in this package but a price is in whole US dollars.
type Company struct {
	Full  exact.Fraction
	Lines []Line
}

// A Line is one of a company's eligible, priced securities.
type Line struct {
	ID     events.SecurityID
	Price  exact.Fraction
	Member bool
	// Segment is empty for a non-member, and for a member that no review has placed yet.
	Segment events.Segment
	// Investable is needed only of members.
	Investable exact.Fraction
}

// The buffer zones' edges (GEIS 7.6.1).
const (
	largeEntry = iota
	largeExit
	midEntry
	midExit
	smallEntry
	smallExit
	bands
)

// An Edge is the smallest company that falls wholly within a band. Rank is 0 if none does.
type Edge struct {
	Rank int
	Full exact.Fraction
}

// A Place is a company's standing in a ranking.
type Place struct {
	Rank int
	Full exact.Fraction
	// Cumulative is the capped value of the company and all above it.
	Cumulative exact.Fraction
	// Member says that a line was a member at the cut-off, and Segment gives the largest that any had.
	Member  bool
	Segment events.Segment
	// Price is the line's own, kept so that its review need not search its closes again.
	Price exact.Fraction
}

// Levels are a region's figures for one review.
type Levels struct {
	Review calendar.Month
	CutOff calendar.Day
	// Declared is the record that declared the region complete.
	Declared  events.Seq
	Companies int
	// Regional is the capped regional universe, and Universe the index universe.
	Regional, Universe exact.Fraction
	Edges              [bands]Edge
	// Adjusted says that the edges are an earlier review's, moved with the index, so that values decide and not ranks.
	Adjusted bool
	// AllWorld is the full value of the large and mid caps, and SmallCaps the investable value of the small caps.
	AllWorld, SmallCaps  exact.Fraction
	Inclusion, Exclusion exact.Fraction
	// FastLarge and FastMid are the inclusion levels for fast entry (GEIS 8.1).
	FastLarge, FastMid exact.Fraction
	// MicroEntry and MicroExit are the published levels of the micro cap, or 0 where those of the ground rules hold.
	MicroEntry, MicroExit exact.Fraction
}

// A Ranking is a region's levels and its securities' places.
type Ranking struct {
	Levels
	Places map[events.SecurityID]Place
}

// Rank implements GEIS 7.3 and 7.6.2. Companies of equal value are in order of their first line's id.
func (r *Ranker) Rank(c *rules.Context, region events.Region, companies []*Company) Ranking {
	slices.SortFunc(companies, func(a, b *Company) int { return cmp.Or(b.Full.Cmp(a.Full), cmp.Compare(a.Lines[0].ID, b.Lines[0].ID)) })
	cumulative := r.accumulate(c, companies)
	ranking := Ranking{Levels{Companies: len(companies)}, make(map[events.SecurityID]Place, len(companies))}
	if n := len(companies); n > 0 {
		ranking.Regional = cumulative[n-1]
		ranking.Universe = cumulative[max(within(cumulative, ranking.Regional.Mul(exact.Of(r.universe.At(c)))), 1)-1]
	}
	for band, part := range r.bands {
		if n := within(cumulative, ranking.Universe.Mul(exact.Of(part.At(c)))); n > 0 {
			ranking.Edges[band] = Edge{n, companies[n-1].Full}
		}
	}
	for i, company := range companies {
		ranking.add(company, Place{Rank: i + 1, Full: company.Full, Cumulative: cumulative[i]})
	}
	ranking.Inclusion = exact.Max(Dollars(ranking.SmallCaps.Mul(exact.Of(r.inclusion[region].At(c)))), exact.Of(r.leastInclusion.At(c)))
	ranking.Exclusion = exact.Max(Dollars(ranking.SmallCaps.Mul(exact.Of(r.exclusion[region].At(c)))), exact.Of(r.leastExclusion.At(c)))
	return ranking
}

// accumulate adds the companies up from the largest down, each capped once against the uncapped total (GEIS 7.3.3, 7.3.4).
func (r *Ranker) accumulate(c *rules.Context, companies []*Company) []exact.Fraction {
	var total, sum exact.Fraction
	for _, company := range companies {
		total = total.Add(company.Full)
	}
	most := Dollars(total.Mul(exact.Of(r.companyCap.At(c))))
	cumulative := make([]exact.Fraction, len(companies))
	for i, company := range companies {
		sum = sum.Add(exact.Min(company.Full, most))
		cumulative[i] = sum
	}
	return cumulative
}

// within counts the companies that fall wholly within a value.
func within(cumulative []exact.Fraction, value exact.Fraction) int {
	n, _ := slices.BinarySearchFunc(cumulative, value, func(sum, value exact.Fraction) int {
		if sum.Above(value) {
			return 1
		}
		return -1
	})
	return n
}

// bySize orders the segments, from none up.
var bySize = []events.Segment{"", events.MicroCap, events.SmallCap, events.MidCap, events.LargeCap}

// add places a company's lines, and counts its members into the current indices.
func (r *Ranking) add(company *Company, place Place) {
	var investable exact.Fraction
	for _, line := range company.Lines {
		place.Member = place.Member || line.Member
		if slices.Index(bySize, line.Segment) > slices.Index(bySize, place.Segment) {
			place.Segment = line.Segment
		}
		if line.Member && line.Segment != events.MicroCap {
			investable = investable.Add(line.Investable)
		}
	}
	for _, line := range company.Lines {
		place.Price = line.Price
		r.Places[line.ID] = place
	}
	switch unplaced := place.Member && place.Segment == ""; {
	case place.Segment == events.LargeCap, place.Segment == events.MidCap, unplaced && r.reaches(place, midEntry):
		r.AllWorld = r.AllWorld.Add(company.Full)
	case place.Segment == events.SmallCap, unplaced && r.reaches(place, smallExit):
		r.SmallCaps = r.SmallCaps.Add(investable)
	}
}

func (l *Levels) reaches(p Place, band int) bool {
	edge := l.Edges[band]
	if l.Adjusted {
		return edge.Rank > 0 && p.Full.AtLeast(edge.Full)
	}
	return p.Rank <= edge.Rank
}

// Carry takes the edges of a semi-annual review, moved by the index's performance since (GEIS 7.6.1).
func (l *Levels) Carry(from *Levels, performance exact.Fraction) {
	for band, edge := range from.Edges {
		l.Edges[band] = Edge{edge.Rank, Dollars(edge.Full.Mul(performance))}
	}
	l.Adjusted = true
}

// SetFastEntry sets the fast-entry levels from the edges, moved by the index's performance since the cut-off (GEIS 8.1.2).
func (l *Levels) SetFastEntry(performance exact.Fraction) {
	l.FastLarge, l.FastMid = Dollars(l.Edges[largeEntry].Full.Mul(performance)), Dollars(l.Edges[midEntry].Full.Mul(performance))
}

// SetMicroCap takes any published levels of the micro cap, which FTSE moves with its index (GEIS 7.6.3, 7.6.4).
func (l *Levels) SetMicroCap(published *events.ThresholdsPublished) {
	if level := published.MicroInclusion; level != nil {
		l.MicroEntry = exact.Of(level.Decimal)
	}
	if level := published.MicroExclusion; level != nil {
		l.MicroExit = exact.Of(level.Decimal)
	}
}

var bandNames = [bands]rules.LevelName{"large-cap-entry", "large-cap-exit", "mid-cap-entry", "mid-cap-exit", "small-cap-entry", "small-cap-exit"}

// List names the figures for users. It leaves out a band within which no company falls.
func (l *Levels) List(methodology events.Methodology, region events.Region) (list []rules.RegionLevel) {
	add := func(name rules.LevelName, value exact.Fraction, rank int) {
		if value.Sign() > 0 {
			list = append(list, rules.RegionLevel{Methodology: methodology, Region: region, Level: name, USD: value.Round(0), Rank: rank})
		}
	}
	add("regional-universe", l.Regional, l.Companies)
	add("index-universe", l.Universe, 0)
	for band, edge := range l.Edges {
		if l.Adjusted { // the ranks are an earlier review's
			edge.Rank = 0
		}
		add(bandNames[band], edge.Full, edge.Rank)
	}
	add("inclusion", l.Inclusion, 0)
	add("exclusion", l.Exclusion, 0)
	add("fast-entry-large", l.FastLarge, 0)
	add("fast-entry-mid", l.FastMid, 0)
	return list
}

// Dollars rounds a value half up to whole dollars.
func Dollars(value exact.Fraction) exact.Fraction { return value.MulWhole(exact.Int(1)) }
