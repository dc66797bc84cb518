package importer

import (
	"cmp"
	"errors"
	"fmt"
	"slices"

	"github.com/shopspring/decimal"

	"github.com/floatbook/floatbook/events"
)

// A bracket is the shares in issue that one holder's count and rounded percentage allow.
type bracket struct {
	low, best, high decimal.Decimal
	line            line
}

func (b bracket) holds(issued decimal.Decimal) bool {
	return !issued.LessThan(b.low) && !issued.GreaterThan(b.high)
}

func bracketOf(l line) (bracket, bool) {
	c := l.row.plan.column(fieldPercent)
	shares, stake := decimal.NewFromInt(int64(l.Shares)), l.row.ratio(fieldPercent)
	if c == nil || !shares.IsPositive() || !stake.IsPositive() {
		return bracket{}, false
	}
	// The column's longest figure shows its rounding, because a short one may have lost its zeros.
	places := c.places
	if c.unit != Fraction {
		places += 2
	}
	half := decimal.New(5, -places-1)
	if !stake.GreaterThan(half) {
		return bracket{}, false
	}
	const exact = 8 // places, far finer than a share
	low, high := shares.DivRound(stake.Add(half), exact), shares.DivRound(stake.Sub(half), exact)
	return bracket{low.Ceil(), shares.DivRound(stake, 0), high.Floor(), l}, !low.Ceil().GreaterThan(high)
}

// heldInAll counts each share once, as the methodologies do.
func heldInAll(holdings []events.Holding) decimal.Decimal {
	var held decimal.Decimal
	for _, h := range holdings {
		if h.Via == "" && !h.Has(events.Derivative, events.Deemed) {
			held = held.Add(decimal.NewFromInt(int64(h.Shares)))
		}
	}
	return held
}

// deriveIssued finds the shares in issue on which most of a register's percentages agree.
func (im *Importer) deriveIssued(r *record, lines []line, held decimal.Decimal) *Fault {
	var all []bracket
	for _, l := range lines {
		if b, usable := bracketOf(l); usable {
			all = append(all, b)
		}
	}
	if all == nil {
		return r.fault(fieldPercent, errors.New("no percentage of this security gives its shares in issue; fill one in"))
	}
	// The largest holder's figure is the most precise, so it comes first.
	slices.SortStableFunc(all, func(a, b bracket) int { return cmp.Compare(b.line.Shares, a.line.Shares) })
	agreed, security := mostAgreed(all), r.values[fieldSecurity].text
	var found bracket
	for _, b := range all {
		switch {
		case !b.holds(agreed):
			im.notes.count(Warning, "percentages that disagree with their register's others, and were not used for the shares in issue",
				b.line.row.place, security+", "+string(b.line.Holder))
		case found.high.IsZero():
			found = b
		default:
			found.low, found.high = decimal.Max(found.low, b.low), decimal.Min(found.high, b.high)
		}
	}
	if held.GreaterThan(found.high) {
		return r.fault(fieldPercent, fmt.Errorf("the holders of %s have %s shares, but the percentages allow at most %s in issue; "+
			"look for a holder that is counted twice", security, held, found.high))
	}
	found.low = decimal.Max(found.low, held)
	issued := decimal.Min(decimal.Max(found.best, found.low), found.high)
	r.values[fieldIssued] = value{text: issued.String()}
	r.issuedRange = found.low.String() + " to " + found.high.String()
	margin := decimal.Max(issued.Sub(found.low), found.high.Sub(issued)).Shift(2).DivRound(issued, 8).RoundCeil(4)
	im.margins = append(im.margins, derived{security, margin})
	return nil
}

// mostAgreed returns a number that lies in the most brackets, and among such in those of the most shares.
func mostAgreed(all []bracket) (agreed decimal.Decimal) {
	byLow := slices.SortedStableFunc(slices.Values(all), func(a, b bracket) int { return a.low.Cmp(b.low) })
	byHigh := slices.SortedStableFunc(slices.Values(all), func(a, b bracket) int { return a.high.Cmp(b.high) })
	var shares, mostShares decimal.Decimal
	most, left := 0, 0
	for entered, b := range byLow {
		shares = shares.Add(decimal.NewFromInt(int64(b.line.Shares)))
		for ; byHigh[left].high.LessThan(b.low); left++ {
			shares = shares.Sub(decimal.NewFromInt(int64(byHigh[left].line.Shares)))
		}
		if within := entered + 1 - left; cmp.Or(cmp.Compare(within, most), shares.Cmp(mostShares)) > 0 {
			agreed, most, mostShares = b.low, within, shares
		}
	}
	return agreed
}

// derived is how far, in percent, a security's derived shares in issue may be out.
type derived struct {
	security string
	margin   decimal.Decimal
}

func (im *Importer) notePrecision() {
	if len(im.margins) == 0 {
		return
	}
	slices.SortStableFunc(im.margins, func(a, b derived) int { return a.margin.Cmp(b.margin) })
	worst := im.margins[len(im.margins)-1]
	im.notes.say(Assumed, "the shares in issue of %s come from rounded percentages: the median is within %s%%, the worst (%s) within %s%%",
		plural(len(im.margins), "register"), im.margins[len(im.margins)/2].margin, worst.security, worst.margin)
}
