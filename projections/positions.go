package projections

import (
	"iter"
	"slices"

	"github.com/shopspring/decimal"

	"github.com/floatbook/floatbook/calendar"
	"github.com/floatbook/floatbook/events"
	"github.com/floatbook/floatbook/rules"
)

// A Position is a security's weight under one methodology on one day, with its parts.
type Position struct {
	Security    events.SecurityID  `json:"security"`
	Methodology events.Methodology `json:"methodology"`
	Status      rules.Status       `json:"status"`
	Weight      decimal.Decimal    `json:"weight"`
	rules.Parts
	// Since is the day from which the weight has been what it is, or zero if it has always been 0.
	Since calendar.Day `json:"since,omitzero"`
	Name  events.Text  `json:"name,omitzero"`
	// Provisional says that the day is past the known end of the exchange's calendar.
	Provisional bool `json:"provisional"`
	// IndexShares is the share count that the index uses, or would use if the security were a member.
	IndexShares decimal.Decimal `json:"index_shares"`
}

// OnDayEnd has f called as each day ends at each exchange, before that day's decisions.
// It is the moment at which to read the day's positions.
func (b *Book) OnDayEnd(f func(exchange *calendar.Calendar, day calendar.Day)) { b.dayEnded = f }

// Securities yields the securities of an exchange, in order of registration.
func (b *Book) Securities(exchange calendar.Name) iter.Seq[events.SecurityID] {
	return func(yield func(events.SecurityID) bool) {
		if x := b.exchanges[exchange]; x != nil {
			for _, s := range x.securities {
				if !yield(s.ID) {
					return
				}
			}
		}
	}
}

// Follows reports whether a security is registered under any of the methodologies.
// The empty id stands for any security, and no methodologies for all.
func (b *Book) Follows(id events.SecurityID, methodologies []events.Methodology) bool {
	under := func(s *security) bool {
		return s != nil && slices.ContainsFunc(s.tracks, func(t *track) bool {
			return len(methodologies) == 0 || slices.Contains(methodologies, t.methodology.Name())
		})
	}
	return under(b.securities[id]) || (id == "" && slices.ContainsFunc(b.registered, under))
}

// A Detail says how much of a position is worked out. Each costs several times as much as the one before.
type Detail uint8

// The details.
const (
	// InForceOnly leaves out the parts and the name.
	InForceOnly Detail = iota
	// WithoutFlags spares a member the measuring of its register.
	WithoutFlags
	InFull
)

// Positions returns a security's positions on its exchange's current day.
// It only reads the book, unless the security is explained.
func (b *Book) Positions(id events.SecurityID) []Position { return b.AppendPositions(nil, id, InFull) }

// AppendPositions is [Book.Positions] for a caller that asks about a whole market, or on every day.
func (b *Book) AppendPositions(positions []Position, id events.SecurityID, detail Detail) []Position {
	s := b.securities[id]
	if s == nil {
		return positions
	}
	for _, t := range s.tracks {
		c := new(b.contextOf(t))
		if t.trace != nil {
			c = b.begin(t, rules.Entry{Occasion: rules.OnQuestion, Title: "the facts of the day"})
		}
		p := Position{Security: id, Methodology: t.methodology.Name(), Since: t.since, Provisional: c.Calendar.Provisional(c.Today)}
		if detail != InForceOnly {
			c.WithoutFlags = detail == WithoutFlags
			p.Parts, p.Name = t.Describe(c), s.Profile(c.Now()).Name
			p.Flags = append(p.Flags, t.shares.Describe(c).Flags...)
		}
		p.Status, p.Weight = t.InForce()
		_, p.IndexShares = t.shares.InForce()
		b.publish(t, c, &p)
		positions = append(positions, p)
	}
	return positions
}

// Waiting lists the records of events whose security is not registered, in log order. With no ids, it lists those of any.
func (b *Book) Waiting(ids ...events.SecurityID) []events.Seq {
	var records []events.Seq
	for id, waiting := range b.waiting {
		if len(ids) > 0 && !slices.Contains(ids, id) {
			continue
		}
		for _, w := range waiting {
			records = append(records, w.Seq)
		}
	}
	slices.Sort(records)
	return records
}

// Explain makes the calculation record why, for a security that is not registered yet.
func (b *Book) Explain(id events.SecurityID) {
	if b.explained == nil {
		b.explained = map[events.SecurityID]bool{}
	}
	b.explained[id] = true
}

// Trace returns what the calculation has recorded so far of an explained security.
func (b *Book) Trace(id events.SecurityID, methodology events.Methodology) []*rules.Entry {
	if s := b.securities[id]; s != nil {
		for _, t := range s.tracks {
			if t.methodology.Name() == methodology && t.trace != nil {
				return t.trace.Entries
			}
		}
	}
	return nil
}
