package levels

import (
	"cmp"
	"maps"
	"slices"

	"github.com/shopspring/decimal"

	"github.com/floatbook/floatbook/calendar"
	"github.com/floatbook/floatbook/events"
	"github.com/floatbook/floatbook/internal/calc/exact"
	"github.com/floatbook/floatbook/internal/calc/facts"
	"github.com/floatbook/floatbook/internal/calc/revision"
)

// A Notice is what the notices of one day say of a line's changes.
type Notice struct {
	Reasons []events.RuleCode
	// The segments are set only if the line moves between them.
	PreviousSegment, Segment events.Segment
	// Forecast says that one of the changes has not been announced.
	Forecast bool
}

// Hear keeps what a notice says of a change. One that subscribers were never sent makes the change a forecast.
func (l *Line) Hear(n *events.Notice, unpublished bool) {
	d := &n.Data
	notice := l.Notices[d.Effective]
	if !revision.PutsInForce(n.Type) {
		notice.Forecast = notice.Forecast || unpublished
	} else {
		for _, reason := range d.Reasons {
			if !slices.Contains(notice.Reasons, reason) {
				notice.Reasons = append(notice.Reasons, reason)
			}
		}
	}
	if n.Type == events.SegmentEffective {
		notice.PreviousSegment, notice.Segment = d.PreviousSegment, d.Segment
	}
	if l.Notices == nil {
		l.Notices = map[calendar.Day]Notice{}
	}
	l.Notices[d.Effective] = notice
}

// The reasons for the changes of which no notice tells.
const (
	byCapping     events.RuleCode = "capping-factor"
	byTransition  events.RuleCode = "transition-factor"
	byNewCategory events.RuleCode = "reclassified"
)

// A Change is how an index's holding of a security differs from the day before.
// Outside the index, a security has no weight and no index shares.
type Change struct {
	Effective   calendar.Day       `json:"effective"`
	Security    events.SecurityID  `json:"security"`
	Methodology events.Methodology `json:"methodology"`
	Name        events.Text        `json:"name,omitzero"`
	ISIN        events.Text        `json:"isin,omitzero"`
	// PreviousWeight and Weight are investability weights.
	PreviousWeight      decimal.Decimal `json:"previous_weight"`
	Weight              decimal.Decimal `json:"weight"`
	PreviousIndexShares decimal.Decimal `json:"previous_index_shares"`
	IndexShares         decimal.Decimal `json:"index_shares"`
	// PreviousFactor and Factor are the products of the index factors, and are nil where they are 1.
	PreviousFactor  *decimal.Decimal `json:"previous_factor,omitzero"`
	Factor          *decimal.Decimal `json:"factor,omitzero"`
	PreviousSegment events.Segment   `json:"previous_segment,omitzero"`
	Segment         events.Segment   `json:"segment,omitzero"`
	// Reasons is empty if the security itself does not change.
	Reasons []events.RuleCode `json:"reasons"`
	// Forecast says that the change has not been announced.
	Forecast bool `json:"forecast"`
}

// Changes returns the changes of the business days that follow a day at each security's exchange.
func (x *Index) Changes(after calendar.Day, businessDays int) []Change {
	var changes []Change
	for _, l := range x.Lines {
		for _, day := range l.changeDays(after, l.Exchange.WeekdaysOnly().After(after, businessDays)) {
			before, was := x.holdingOf(l, day-1, nil)
			now, is := x.holdingOf(l, day, nil)
			if c := x.changeOf(day, &before, &now); (was || is) && len(c.Reasons) > 0 {
				changes = append(changes, c)
			}
		}
	}
	slices.SortStableFunc(changes, func(a, b Change) int { return cmp.Compare(a.Effective, b.Effective) })
	return changes
}

// changeDays lists the days after one, and up to another, on which something of a line is set.
func (l *Line) changeDays(after, until calendar.Day) []calendar.Day {
	days := l.Place.daysAfter(after, l.industries.daysAfter(after, nil))
	for _, steps := range []Steps[exact.Fraction]{l.Weight, l.Shares, l.cappings, l.transitions} {
		days = steps.daysAfter(after, days)
	}
	days = slices.AppendSeq(days, maps.Keys(l.Notices))
	days = slices.DeleteFunc(days, func(day calendar.Day) bool { return day <= after || day > until })
	slices.Sort(days)
	return slices.Compact(days)
}

// changeOf compares a line's holding on a day with the one before. A line that does not change has one holding for both.
func (x *Index) changeOf(day calendar.Day, before, after *holding) Change {
	l := after.Line
	profile := l.Security.Profile(facts.InEffect(day))
	c := Change{
		Effective: day, Security: l.Security.ID, Methodology: x.Methodology, Name: profile.Name, ISIN: profile.ISIN,
		PreviousWeight: before.weight.Round(events.MaxDigits), Weight: after.weight.Round(events.MaxDigits),
		PreviousIndexShares: before.shares.Round(ratioPlaces), IndexShares: after.shares.Round(ratioPlaces),
		PreviousFactor: shownFactor(before.factor()), Factor: shownFactor(after.factor()), Reasons: []events.RuleCode{},
	}
	if before.day == after.day {
		return c
	}
	notice := l.Notices[day]
	c.Reasons, c.Forecast = append(c.Reasons, notice.Reasons...), notice.Forecast
	c.PreviousSegment, c.Segment = notice.PreviousSegment, notice.Segment
	differ := func(a, b exact.Fraction) bool { return a.Sign() > 0 && b.Sign() > 0 && a.Cmp(b) != 0 }
	if differ(before.capping, after.capping) {
		c.Reasons = append(c.Reasons, byCapping)
		c.Forecast = c.Forecast || x.Part.Capped() // it rests on closes that may be still to come
	}
	if differ(before.transition, after.transition) {
		c.Reasons = append(c.Reasons, byTransition)
	}
	if len(c.Reasons) == 0 && before.weight.Sign() != after.weight.Sign() {
		c.Reasons = append(c.Reasons, byNewCategory)
	}
	return c
}
