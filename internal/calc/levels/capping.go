package levels

import (
	"cmp"
	"context"
	"maps"
	"slices"

	"github.com/shopspring/decimal"

	"github.com/floatbook/floatbook/calendar"
	"github.com/floatbook/floatbook/events"
	"github.com/floatbook/floatbook/internal/calc/exact"
	"github.com/floatbook/floatbook/internal/calc/facts"
)

// setCappings gives the lines their capping factors.
//
// GEIS 1.1.2 leaves capping to a separate guide, so this method is assumed. The index is capped when it first has
// a value, by that day's closes, and on each review's effective day, by the closes of the day before.
func (x *Index) setCappings(ctx context.Context) error {
	days := slices.Collect(maps.Keys(x.Reviews))
	for _, l := range x.Lines {
		if day, valued := x.firstValued(l); valued {
			days = append(days, day)
		}
	}
	slices.Sort(days)
	met := false
	for _, day := range slices.Compact(days) {
		// Until there are enough companies to meet the cap, each new member is a reason to try again.
		if !met {
			met = x.capOn(day, min(day, x.Latest))
		} else if x.Reviews[day] != 0 {
			met = x.capOn(day, min(day-1, x.Latest))
		}
		if ctx.Err() != nil {
			return ctx.Err()
		}
	}
	return nil
}

// firstValued returns the first day on which a line has a weight, a close and that close's rate.
func (x *Index) firstValued(l *Line) (calendar.Day, bool) {
	var first facts.Close
	for c := range l.Security.Closes(facts.Everything) { // the latest come first
		first = c
	}
	if first.Effective == 0 {
		return 0, false
	}
	day := max(first.Effective, l.Weight[0].from)
	for day < x.Latest && !x.rateOn(first.Currency, day).known {
		day++
	}
	return day, true
}

// capOn sets the capping factors from a day on. It reports false if the index has too few companies to meet the cap.
func (x *Index) capOn(day, closed calendar.Day) bool {
	values := map[events.SecurityID]exact.Fraction{}
	for _, m := range x.value(basis{day: day, closed: closed}, nil).members {
		if m.at.valued {
			values[m.company()] = values[m.company()].Add(m.value.Div(m.capping))
		}
	}
	factors, met := cappingFactors(values, exact.Of(x.Part.Cap.Decimal))
	for _, l := range x.Lines {
		if factor := factors[l.company()]; factor.Cmp(l.cappings.On(day)) != 0 {
			l.cappings.Set(day, factor)
		}
	}
	x.overCap.Set(day, !met && len(values) > 0)
	return met
}

// company names a line's company by the first of its lines. A cap holds for all of them together.
func (l *Line) company() events.SecurityID { return l.Security.Lines()[0].ID }

// cappingFactors returns the factors of the companies that must be held down to a limit. What they lose goes to
// the others in proportion, which may lift the next over the limit too. Too few companies get equal weights.
func cappingFactors(values map[events.SecurityID]exact.Fraction, limit exact.Fraction) (factors map[events.SecurityID]exact.Fraction, met bool) {
	if len(values) == 0 {
		return nil, false
	}
	equal := exact.Int(1).Div(exact.Int(len(values)))
	met, limit = limit.AtLeast(equal), exact.Max(limit, equal)
	largestFirst := slices.SortedFunc(maps.Keys(values), func(a, b events.SecurityID) int { return cmp.Or(values[b].Cmp(values[a]), cmp.Compare(a, b)) })
	var sum exact.Sum
	for _, value := range values {
		sum.Add(value)
	}
	// The companies that are not capped are worth rest, and make up room of the index.
	rest, room, capped := sum.Total(), exact.Int(1), 0
	for ; values[largestFirst[capped]].Mul(room).Above(limit.Mul(rest)); capped++ {
		rest, room = rest.Sub(values[largestFirst[capped]]), room.Sub(limit)
	}
	factors = map[events.SecurityID]exact.Fraction{}
	for _, id := range largestFirst[:capped] {
		factor := limit.Mul(rest).Div(room).Div(values[id]).Round(carriedPlaces)
		factors[id] = exact.Of(decimal.Max(factor, decimal.New(1, -carriedPlaces)))
	}
	return factors, met
}

// noteCap notes a day on which the last capping could not meet the cap.
func (x *Index) noteCap(day calendar.Day, gaps gaps) {
	if x.overCap.On(day) {
		gaps.note(CapTooLow, x.Part.Cap.Shift(2).String()+"%", day)
	}
}
