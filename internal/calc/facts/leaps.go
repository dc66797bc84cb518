package facts

import (
	"slices"

	"github.com/floatbook/floatbook/calendar"
)

// noteLeap keeps the day of a figure that is about to be pushed, if it is in another unit than the one before or differs from
// it by a factor of 1.5 or more. Every close passes here, so it takes a few steps on integers and reads only the last entry.
func (s *Series) noteLeap(p *point) {
	end := len(s.Packed) - 1
	if end < 0 {
		return
	}
	exponent := -int32(s.Packed[end-int(s.Packed[end])] & exponentMask)
	coarse, fine := s.Last.Coefficient, p.coefficient
	if p.exponent > exponent {
		coarse, fine = fine, coarse
	}
	const most = 1e17 // ten times it still fits, thrice over
	places := max(exponent-p.exponent, p.exponent-exponent)
	for ; places > 0 && coarse < most; places-- {
		coarse *= 10
	}
	if places == 0 && p.unit == s.Last.Unit && 2*max(coarse, fine) < 3*min(coarse, fine) {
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
