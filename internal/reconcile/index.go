package reconcile

import (
	"context"
	"slices"

	"github.com/shopspring/decimal"

	"github.com/floatbook/floatbook/events"
	"github.com/floatbook/floatbook/replay"
)

// indexWeights are floatbook's, beside the pair that shows how the two indexes' totals compare.
//
// One member's break moves the index weight of every other, all in the same ratio. So each member is
// measured against the typical one, whose ratio of their weight to ours is the median.
type indexWeights struct {
	ours    map[events.SecurityID]*decimal.Decimal
	typical *weightPair
}

type weightPair struct{ ours, theirs decimal.Decimal }

// ofPart reports whether the table is of only some of the methodology's members.
func (q Request) ofPart() bool {
	p := q.Index
	return p.Series != "" || len(p.Countries)+len(p.Regions)+len(p.Markets)+len(p.Segments)+len(p.Industries) > 0
}

// outsidePart reports whether a security is a member, but not of the part that the table is of.
func (r *reconciler) outsidePart(s *subject) bool {
	if !r.ofPart() || s.ours == nil || !s.ours.Weight.IsPositive() {
		return false
	}
	_, inside := r.index.ours[s.id]
	return !inside
}

// weighIndex finds the index's constituents and values them, if the table needs either.
func (r *reconciler) weighIndex(ctx context.Context, subjects []*subject) error {
	if !r.ofPart() && !slices.ContainsFunc(subjects, func(s *subject) bool { return s.theirs.has(IndexWeight) }) {
		return nil
	}
	q := replay.Query{View: r.view, Methodologies: []events.Methodology{r.methodology}}
	constituents, err := replay.ConstituentsOn(ctx, r.source, q, r.Index, r.Day)
	if err != nil {
		return err
	}
	r.index = &indexWeights{ours: map[events.SecurityID]*decimal.Decimal{}}
	for _, c := range constituents.Rows {
		r.index.ours[c.Security] = c.IndexWeight
	}
	var pairs []weightPair
	for _, s := range subjects {
		if ours, theirs := r.index.ours[s.id], s.theirs[IndexWeight]; ours != nil && ours.IsPositive() && theirs.IsPositive() {
			pairs = append(pairs, weightPair{*ours, theirs})
		}
	}
	if len(pairs) > 0 {
		slices.SortStableFunc(pairs, func(a, b weightPair) int { return a.theirs.Mul(b.ours).Cmp(b.theirs.Mul(a.ours)) })
		r.index.typical = &pairs[len(pairs)/2]
	}
	return nil
}

// inProportion reports whether two index weights stand to the typical member's alike, within the provider's rounding of both.
func (x *indexWeights) inProportion(ours, theirs decimal.Decimal) bool {
	if x.typical == nil {
		return false
	}
	t := x.typical
	gap := ours.Mul(t.theirs).Sub(theirs.Mul(t.ours)).Abs()
	return !gap.GreaterThan(ours.Mul(halfUnit(t.theirs)).Add(halfUnit(theirs).Mul(t.ours)))
}
