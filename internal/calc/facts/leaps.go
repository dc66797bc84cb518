package facts

import (
	"slices"

	"github.com/floatbook/floatbook/calendar"
)

// noteLeapAt compares the entry at a place among a block's new entries, or else the first of the next block, with the one before.
func (s *Series) noteLeapAt(block int, points []point, at int) {
	if !s.Watched || (at == 0 && block == 0) || (at == len(points) && block == len(s.Earlier)) {
		return
	}
	var before *point
	if at > 0 {
		before = &points[at-1]
	} else {
		before = s.block(block - 1).lastFigure()
	}
	if at == len(points) {
		points, at = s.block(block+1).unpack(nil), 0
	}
	s.noteLeap(before, &points[at])
}

// noteLeap keeps the day of a figure if it is in another unit than the one before, or differs from it by a factor of 1.5 or more.
// Every close passes here, so it takes only a few steps on integers.
func (s *Series) noteLeap(before, p *point) {
	exponent := before.exponent
	coarse, fine := before.coefficient, p.coefficient
	if p.exponent > exponent {
		coarse, fine = fine, coarse
	}
	const most = 1e17 // ten times it still fits, thrice over
	places := max(exponent-p.exponent, p.exponent-exponent)
	for ; places > 0 && coarse < most; places-- {
		coarse *= 10
	}
	if places == 0 && p.unit == before.unit && 2*max(coarse, fine) < 3*min(coarse, fine) {
		return
	}
	if i, noted := slices.BinarySearch(s.Leaps, p.Effective); !noted {
		s.Leaps = slices.Insert(s.Leaps, i, p.Effective)
	}
}

// CloseStandsOut reports quickly whether a day's close leapt, or may be the first after a split, scrip or rights issue.
func (s *Security) CloseStandsOut(day calendar.Day) bool {
	const week = 7
	_, leapt := slices.BinarySearch(s.Prices.Leaps, day)
	return leapt || slices.ContainsFunc(s.Splits, func(f Fact) bool { return daysApart(day, f.Effective) < week })
}

// A Step is two closes in a row.
type Step struct{ From, To Close }

// NotableSteps lists in order the steps that leapt, or that span the ex-date of a split, scrip or rights issue.
// Most securities have none, and their closes are not read.
func (s *Security) NotableSteps() []Step {
	if !s.HasCloses() || len(s.Prices.Leaps)+len(s.Splits) == 0 {
		return nil
	}
	days := slices.Clone(s.Prices.Leaps)
	for _, f := range s.Splits {
		days = append(days, f.Effective)
	}
	slices.Sort(days)
	var steps []Step
	var later point
	for p := range s.Prices.backward() {
		if p.Effective == later.Effective { // of two for one day, the later report stands
			continue
		}
		before, _ := slices.BinarySearch(days, p.Effective+1)
		if before < len(days) && later.Effective != 0 {
			steps = append(steps, Step{p.asClose(), later.asClose()})
		}
		if before == 0 {
			break
		}
		days, later = days[:before], *p
	}
	slices.Reverse(steps)
	return steps
}

// asClose reads a point of the series of prices, but for its volume.
func (p *point) asClose() Close {
	return Close{Stamp: p.Stamp, Price: p.value(), Currency: p.currency()}
}
