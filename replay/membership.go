package replay

import (
	"cmp"
	"context"
	"maps"
	"slices"

	"github.com/floatbook/floatbook/calendar"
	"github.com/floatbook/floatbook/events"
	"github.com/floatbook/floatbook/internal/calc/exact"
	"github.com/floatbook/floatbook/internal/calc/facts"
	"github.com/floatbook/floatbook/internal/calc/levels"
	"github.com/floatbook/floatbook/projections"
	"github.com/floatbook/floatbook/rules"
)

// A membership is a run that keeps what has been in force for each security.
type membership struct {
	*run
	source Source
	query  Query
	part   IndexPart
	// first is the first day that is asked about: 0 for the start of the log, or fromClock.
	first calendar.Day
	// latest is the last day that can have a close.
	latest calendar.Day
	// placeOn says on which days the members' countries, regions, markets and segments are wanted.
	placeOn func(calendar.Day) bool
	// withReasons keeps what the notices say of the changes after the first day.
	withReasons bool
	lines       map[events.Methodology]map[events.SecurityID]*levels.Line
}

// fromClock is the first day of a query that looks ahead from the log's clock.
const fromClock = calendar.Forever

// newMembership follows the members of an index from a day on.
func newMembership(source Source, q Query, part IndexPart, first calendar.Day) *membership {
	m := &membership{run: newRun(), source: source, query: q, part: part, first: first, lines: map[events.Methodology]map[events.SecurityID]*levels.Line{}}
	m.onNotice, m.onRestored = m.hear, m.readStanding
	m.placeOn = func(day calendar.Day) bool { return part.ByPlace() && (m.forecasting || day >= first) }
	switch {
	case part.Capped(): // each capping holds until the next, however long ago it was
		m.placeOn = func(calendar.Day) bool { return part.ByPlace() }
	case first == fromClock:
		m.since = logsEnd
	case first != 0:
		m.since = startOf(first + 1)
	}
	m.book.OnDayEnd(func(exchange *calendar.Calendar, ended calendar.Day) {
		if m.placeOn(ended) {
			m.place(exchange, ended)
		}
	})
	return m
}

// alsoPlaceOn wants the members' places on one more day.
func (m *membership) alsoPlaceOn(wanted calendar.Day) {
	others := m.placeOn
	m.placeOn = func(day calendar.Day) bool { return day == wanted || others(day) }
}

// line returns a security's line under a methodology, adding it if it is new.
func (m *membership) line(methodology events.Methodology, id events.SecurityID) *levels.Line {
	if m.lines[methodology] == nil {
		m.lines[methodology] = map[events.SecurityID]*levels.Line{}
	}
	l := m.lines[methodology][id]
	if l == nil {
		l = &levels.Line{}
		m.lines[methodology][id] = l
	}
	return l
}

// readStanding starts the lines from a snapshot, whose notices the run does not hear.
func (m *membership) readStanding() {
	for exchange, today := range m.book.Exchanges() {
		for p := range m.positions(m.query, exchange, projections.InForceOnly) {
			l := m.line(p.Methodology, p.Security)
			if p.Weight.IsPositive() {
				l.Weight.Set(today, exact.Of(p.Weight))
			}
			l.Shares.Set(today, exact.Of(p.IndexShares))
		}
	}
}

// startAtEnd lets the run start from the latest snapshot, however early its first day is, by reading what has been in force from the book.
// The book keeps no places, and knows only what today's rules would have published.
func (m *membership) startAtEnd() {
	if _, end, err := pastEnd(m.source); end == 0 && err == nil && !m.part.ByPlace() {
		m.since, m.onRestored = logsEnd, m.readLandings
	}
}

func (m *membership) readLandings() {
	for landed := range m.book.Landings() {
		switch {
		case !m.query.asksAbout(landed.Security, landed.Methodology):
		case landed.Topic == events.Weights:
			m.line(landed.Methodology, landed.Security).Weight.Set(landed.Day, exact.Of(landed.Value))
		case landed.Topic == events.IndexShares:
			m.line(landed.Methodology, landed.Security).Shares.Set(landed.Day, exact.Of(landed.Value))
		}
	}
	for exchange := range m.book.Exchanges() { // one that has yet to open has a timetable too
		for p := range m.positions(m.query, exchange, projections.InForceOnly) {
			m.line(p.Methodology, p.Security)
		}
	}
}

// readScalings tells each line which splits its index shares have followed. No notice says that.
func (m *membership) readScalings() {
	for landed := range m.book.Scalings() {
		if m.query.asksAbout(landed.Security, landed.Methodology) {
			m.line(landed.Methodology, landed.Security).Scaling.Set(landed.Day, landed.Value)
		}
	}
}

func (m *membership) hear(n *events.Notice) {
	d := &n.Data
	l := m.line(d.Methodology, n.Subject)
	switch n.Type {
	case events.WeightEffective:
		l.Weight.Set(d.Effective, exact.Of(d.Weight))
	case events.SharesEffective:
		l.Shares.Set(d.Effective, exact.Of(*d.Shares))
	default:
	}
	if !m.withReasons {
		return
	}
	whatIf, isWhatIf := m.source.(*WhatIf)
	unpublished := m.forecasting || (isWhatIf && slices.ContainsFunc(d.Causes, func(c events.Cause) bool { return whatIf.supposes(c.Seq) }))
	if unpublished || d.Effective > m.first {
		l.Hear(n, unpublished)
	}
}

// place notes where each member at an exchange stands on its day. Notices tell of segments only where a region is ranked.
func (m *membership) place(exchange *calendar.Calendar, day calendar.Day) {
	for methodology, lines := range m.lines {
		for id := range m.book.Securities(exchange.Name()) {
			if l := lines[id]; l != nil && l.Weight.On(day).Sign() > 0 {
				if place, _ := m.book.PlaceOf(id, methodology); place != l.Place.On(day) {
					l.Place.Set(day, place)
				}
			}
		}
	}
}

// fold reads the view to its end.
func (m *membership) fold(ctx context.Context) error {
	if err := m.part.Check(); err != nil {
		return noAnswer("%s", err)
	}
	if err := m.through(ctx, m.source, m.query, 0); err != nil {
		return err
	}
	m.latest = m.today()
	if m.first == fromClock {
		m.first = m.clockDay()
	}
	return m.checkFollowed(ctx, m.source, m.query, 0)
}

// placeToday notes the members' places on the day that has not ended.
func (m *membership) placeToday() {
	for exchange, today := range m.book.Exchanges() {
		m.place(exchange, today)
	}
}

// indices returns an index for each methodology that has the part, as far as the run has come.
// They have the reviews up to a day if they need them, or if the reasons for changes are wanted.
func (m *membership) indices(ctx context.Context, until calendar.Day) ([]*levels.Index, error) {
	m.readScalings()
	var indices []*levels.Index
	for _, methodology := range m.methodologies() {
		x := &levels.Index{Methodology: methodology, Part: m.part, Market: m.book.Market(), Find: m.find, First: m.first, Latest: m.latest}
		began := calendar.Forever
		for _, id := range slices.Sorted(maps.Keys(m.lines[methodology])) {
			if l := m.lines[methodology][id]; len(l.Weight) > 0 {
				l.Security, l.Exchange = m.book.Facts(id)
				l.Today = l.Exchange.DayAt(m.clock)
				x.Lines, began = append(x.Lines, l), min(began, l.Began())
			}
		}
		switch {
		case m.part.Capped():
			x.Reviews = m.reviews(methodology, began, until)
		case m.withReasons:
			x.Reviews = m.reviews(methodology, m.first, until)
		}
		if err := x.Prepare(ctx); err != nil {
			return nil, err
		}
		indices = append(indices, x)
	}
	return indices, nil
}

// methodologies lists those that have lines, and can have the part.
func (m *membership) methodologies() []events.Methodology {
	return slices.DeleteFunc(slices.Sorted(maps.Keys(m.lines)), func(methodology events.Methodology) bool {
		return m.part.Divides() && !slices.Contains(projections.Divided(), methodology)
	})
}

// timetables returns a way to each timetable of reviews that a methodology's lines follow from a day on.
// Lines at one exchange whose first review is the same have the same timetable.
func (m *membership) timetables(methodology events.Methodology, from calendar.Day) []*projections.Prospect {
	type timetable struct {
		exchange calendar.Name
		first    rules.Review
	}
	found := map[timetable]*projections.Prospect{}
	for exchange := range m.book.Exchanges() {
		for id := range m.book.Securities(exchange.Name()) {
			if m.lines[methodology][id] != nil && m.book.Follows(id, []events.Methodology{methodology}) {
				prospect := m.book.Prospect(projections.Position{Security: id, Methodology: methodology})
				found[timetable{exchange.Name(), prospect.Review(from)}] = prospect
			}
		}
	}
	return slices.Collect(maps.Values(found))
}

// reviews names the reviews that come into force from one day to another, by their days.
func (m *membership) reviews(methodology events.Methodology, from, until calendar.Day) map[calendar.Day]calendar.Month {
	reviews := map[calendar.Day]calendar.Month{}
	if from > until {
		return reviews
	}
	for _, prospect := range m.timetables(methodology, from) {
		for day := from; ; {
			review := prospect.Review(day)
			if review.Effective < day || review.Effective > until {
				break
			}
			reviews[review.Effective], day = max(reviews[review.Effective], review.Month), review.Effective+1
		}
	}
	return reviews
}

func (m *membership) find(id events.SecurityID) *facts.Security {
	security, _ := m.book.Facts(id)
	return security
}

// today returns the day of the exchange that is furthest on.
func (m *membership) today() (latest calendar.Day) {
	for _, today := range m.book.Exchanges() {
		latest = max(latest, today)
	}
	return latest
}

// clockDay is today by the log's own clock, which a forecast or a what-if does not move.
func (m *membership) clockDay() (latest calendar.Day) {
	for exchange := range m.book.Exchanges() {
		latest = max(latest, exchange.DayAt(m.clock))
	}
	return cmp.Or(latest, calendar.DayOf(m.clock))
}

// isAhead reports whether a day is past the log's clock at every exchange.
func (m *membership) isAhead(day calendar.Day) bool { return day > m.clockDay() }

func (m *membership) hint() string {
	switch {
	case m.part.Divides() && len(m.methodologies()) == 0:
		return "; only " + list(projections.Divided(), " or ") + " has regions, markets, segments and named series"
	case !m.part.Whole():
		return "; a member counts only while it is in the countries, regions, markets, segments and industries that were named"
	}
	return ""
}
