package replay

import (
	"context"
	"maps"
	"slices"
	"strings"

	"github.com/floatbook/floatbook/calendar"
	"github.com/floatbook/floatbook/events"
	"github.com/floatbook/floatbook/internal/calc/exact"
	"github.com/floatbook/floatbook/internal/calc/facts"
	"github.com/floatbook/floatbook/internal/calc/levels"
	"github.com/floatbook/floatbook/projections"
)

// A membership is a run that keeps what has been in force for each security.
type membership struct {
	*run
	query Query
	part  IndexPart
	// day is the one whose constituents are wanted, if one is.
	day   calendar.Day
	lines map[events.Methodology]map[events.SecurityID]*levels.Line
	// undivided are the methodologies that have no regions, markets or segments.
	undivided map[events.Methodology]bool
}

func newMembership(q Query, part IndexPart, day calendar.Day) *membership {
	m := &membership{newRun(), q, part, day, map[events.Methodology]map[events.SecurityID]*levels.Line{}, map[events.Methodology]bool{}}
	m.onNotice = m.hear
	m.book.OnSharesLanded(func(id events.SecurityID, methodology events.Methodology, from calendar.Day, followed facts.Scaling) {
		if q.asksAbout(id, methodology) {
			m.line(methodology, id).Scaling.Set(from, followed)
		}
	})
	m.book.OnDayEnd(func(exchange *calendar.Calendar, ended calendar.Day) {
		if ended == day || (day == 0 && !part.Whole()) {
			m.place(exchange, ended)
		}
	})
	return m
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
}

// place notes where each member at an exchange stands on its day. Notices tell of segments only where a region is ranked.
func (m *membership) place(exchange *calendar.Calendar, day calendar.Day) {
	for methodology, lines := range m.lines {
		for id := range m.book.Securities(exchange.Name()) {
			if l := lines[id]; l != nil && l.Weight.On(day).Sign() > 0 {
				place, divided := m.book.PlaceOf(id, methodology)
				m.undivided[methodology] = !divided
				if place != l.Place.On(day) {
					l.Place.Set(day, place)
				}
			}
		}
	}
}

// fold reads the whole view, runs the clock on to the day that is wanted, and returns an index for each methodology.
func (m *membership) fold(ctx context.Context, source Source) ([]*levels.Index, error) {
	if err := m.part.Check(); err != nil {
		return nil, noAnswer("%s", err)
	}
	err := m.through(ctx, source, m.query, 0)
	if err == nil && m.day != 0 {
		err = m.forecast(ctx, m.query, m.day)
	}
	if err == nil {
		err = m.checkFollowed(ctx, source, m.query, 0)
	}
	if err != nil {
		return nil, err
	}
	for exchange, today := range m.book.Exchanges() {
		m.place(exchange, today)
	}
	var indices []*levels.Index
	for _, methodology := range slices.Sorted(maps.Keys(m.lines)) {
		x := &levels.Index{Methodology: methodology, Part: m.part, Market: m.book.Market(), Find: m.find}
		for id, l := range m.lines[methodology] {
			if len(l.Weight) > 0 {
				l.Security, l.Exchange = m.book.Facts(id)
				x.Lines = append(x.Lines, l)
			}
		}
		if !m.part.Divides() || !m.undivided[methodology] {
			indices = append(indices, x)
		}
	}
	return indices, nil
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

func (m *membership) hint() string {
	switch {
	case m.part.Divides() && !slices.Contains(slices.Collect(maps.Values(m.undivided)), false):
		var names []string
		for _, name := range projections.Divided() {
			names = append(names, string(name))
		}
		return "; only " + strings.Join(names, " or ") + " has regions, markets and segments"
	case !m.part.Whole():
		return "; a member counts only while it is in the countries, regions, markets and segments that were named"
	}
	return ""
}
