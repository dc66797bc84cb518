package projections

import (
	"iter"
	"slices"

	"github.com/shopspring/decimal"

	"github.com/floatbook/floatbook/calendar"
	"github.com/floatbook/floatbook/events"
	"github.com/floatbook/floatbook/internal/calc/facts"
	"github.com/floatbook/floatbook/internal/calc/revision"
	"github.com/floatbook/floatbook/rules"
)

// Exchanges yields each exchange that has securities, by name, with its current day.
func (b *Book) Exchanges() iter.Seq2[*calendar.Calendar, calendar.Day] {
	return func(yield func(*calendar.Calendar, calendar.Day) bool) {
		for _, x := range b.trading {
			if !yield(x.calendar, x.today) {
				return
			}
		}
	}
}

// ExchangeOf returns the name of a security's calendar, or nothing if it is not registered.
func (b *Book) ExchangeOf(id events.SecurityID) calendar.Name {
	if s := b.securities[id]; s != nil {
		return s.exchange.name
	}
	return ""
}

// A Prospect reads what lies ahead of one security under one methodology. It is valid until the next record.
type Prospect struct {
	context rules.Context
	track   *track
	quoted  *revision.Ledger
}

// Prospect returns the prospect of a position that the book gave.
func (b *Book) Prospect(p Position) *Prospect {
	tracks := b.securities[p.Security].tracks
	t := tracks[slices.IndexFunc(tracks, func(t *track) bool { return t.methodology.Name() == p.Methodology })]
	return &Prospect{b.contextOf(t), t, b.quoted}
}

// Announced returns the coming changes of weight that subscribers have been told of.
func (p *Prospect) Announced() []rules.Change { return p.schedule(events.Weights, p.track.announced) }

// AnnouncedShares is Announced for the index shares, which stand in each change's Previous and Weight.
func (p *Prospect) AnnouncedShares() []rules.Change {
	return p.schedule(events.IndexShares, p.track.shares.announced)
}

// Review returns the first review that is in force from a day or later.
func (p *Prospect) Review(from calendar.Day) rules.Review {
	c := p.context
	return c.Methodology.Timetable(&c, from)
}

// NearThresholds returns the methodology's thresholds that the prospect's position is close to.
func (p *Prospect) NearThresholds(position Position, within rules.Margins) []rules.Threshold {
	c := p.context
	if watcher, ok := c.Methodology.(rules.Watcher); ok && position.Status != rules.Delisted {
		return watcher.NearThresholds(&c, position.Status, position.Weight, position.Parts, within)
	}
	return nil
}

// Provisional reports whether a day is past the known end of the security's calendar.
func (p *Prospect) Provisional(day calendar.Day) bool { return p.context.Calendar.Provisional(day) }

// Incorporated returns the company's country of incorporation.
func (p *Prospect) Incorporated() events.Country {
	return p.context.Security.Profile(p.context.Now()).Incorporated
}

// ForeignHeld returns the part of the shares that foreigners hold, to 12 places, or nil if none was reported.
func (p *Prospect) ForeignHeld() *decimal.Decimal {
	if reading, found := p.context.Security.Reading(p.context.Now()); found {
		return new(reading.Held.Round(ratioPlaces))
	}
	return nil
}

const ratioPlaces = 12

// An Expiry is the coming end of a lock-up.
type Expiry struct {
	Lockup events.LockupID
	Holder events.HolderID
	Day    calendar.Day
	// Stake is the locked part of the shares in issue, to 12 places.
	Stake decimal.Decimal
}

// Expiries returns the running lock-ups that end by a day.
func (p *Prospect) Expiries(by calendar.Day) []Expiry {
	var expiries []Expiry
	s, now := p.context.Security, facts.InEffect(p.context.Today)
	for _, l := range s.LockupsIn(now) {
		issued := s.Issued(now)
		if !l.Expired && l.Expires != 0 && l.Expires <= by && issued.Sign() > 0 {
			expiries = append(expiries, Expiry{l.ID, l.Holder, l.Expires, l.Shares.Div(issued).Round(ratioPlaces)})
		}
	}
	return expiries
}
