package facts

import (
	"slices"

	"github.com/floatbook/floatbook/calendar"
	"github.com/floatbook/floatbook/events"
	"github.com/floatbook/floatbook/internal/calc/exact"
)

// Receive files another security's action that names this one.
func (s *Security) Receive(f Fact, from *Security) {
	s.Received.Add(f)
	if !slices.Contains(s.Senders, from.ID) {
		s.Senders = append(s.Senders, from.ID)
	}
	if m, exchanges := s.exchange(f, from); exchanges {
		s.addMovement(m)
	}
}

// ReceivedBy returns the action of another security that a record brought.
func (s *Security) ReceivedBy(seq events.Seq) Fact {
	f, _ := s.Received.find(seq)
	return f
}

// Reexchange works a received takeover or conversion out again from the other security's facts, and reports whether it differs.
// After the action's day the difference is a movement of its own, known from today, so that an earlier cut-off does not see it.
func (s *Security) Reexchange(seq events.Seq, from *Security, today calendar.Day) bool {
	m, exchanges := s.exchange(s.ReceivedBy(seq), from)
	ofAction := func(filed Movement) bool { return filed.Seq == seq }
	if !exchanges || !slices.ContainsFunc(s.Movements, ofAction) {
		return false
	}
	var filed []Movement
	for _, earlier := range s.Movements {
		if ofAction(earlier) {
			filed = append(filed, earlier)
		}
	}
	difference, differs := m.less(filed)
	switch {
	case today <= max(m.Known, m.Effective):
		s.Movements[slices.IndexFunc(s.Movements, ofAction)] = m
		// A holder's group or flags can change the float with the same shares.
		return differs || !slices.EqualFunc(m.Transfers, filed[0].Transfers, func(a, b Transfer) bool {
			return a.Holding.Group == b.Holding.Group && slices.Equal(a.Holding.Flags, b.Holding.Flags)
		})
	case differs:
		difference.Known = today
		s.addMovement(difference)
	}
	return differs
}

// less returns what a movement has over some others. A holder that has changed its kind leaves as one and comes as the other.
func (m Movement) less(others []Movement) (difference Movement, differs bool) {
	type kind struct {
		holder   events.HolderID
		category events.Category
	}
	difference = Movement{Stamp: m.Stamp, Issued: m.Issued}
	places := map[kind]int{}
	add := func(transfers []Transfer, sign exact.Fraction) {
		for _, t := range transfers {
			key := kind{t.Holding.Holder, t.Holding.Category}
			if _, listed := places[key]; !listed {
				places[key] = len(difference.Transfers)
				difference.Transfers = append(difference.Transfers, Transfer{Holding: t.Holding})
			}
			sum := &difference.Transfers[places[key]]
			sum.Shares = sum.Shares.Add(t.Shares.Mul(sign))
		}
	}
	for _, other := range others {
		difference.Issued = difference.Issued.Sub(other.Issued)
		add(other.Transfers, exact.Int(-1))
	}
	add(m.Transfers, exact.Int(1))
	difference.Transfers = slices.DeleteFunc(difference.Transfers, func(t Transfer) bool { return t.Shares.Sign() == 0 })
	return difference, difference.Issued.Sign() != 0 || len(difference.Transfers) > 0
}

// exchange works out a takeover or conversion. The other's holders on its day get shares of this
// security; the other's treasury and this one's own stake get none.
func (s *Security) exchange(f Fact, from *Security) (Movement, bool) {
	var terms events.Terms
	switch data := f.Data.(type) {
	case *events.SharesConverted:
		terms = data.Terms
	case *events.TakeoverCompleted:
		terms = events.Terms{New: data.New, Old: data.Old}
	default:
		return Movement{}, false
	}
	register, ratio := from.Register(InEffect(f.Effective)), Ratio(terms)
	m, exchanged := Movement{Stamp: f.Stamp}, register.Issued
	for _, l := range register.Lines {
		switch {
		case l.Category == events.Treasury || l.Holder == events.HolderID(s.ID):
			exchanged = exchanged.Sub(l.Own)
		case l.InRegister() && !l.Dropped:
			holding := events.Holding{Holder: l.Holder, Category: l.Category, Group: l.Group, Flags: l.Flags, TypedBy: l.TypedBy}
			m.Transfers = append(m.Transfers, Transfer{holding, l.Own.Mul(ratio)})
		}
	}
	m.Issued = exact.Max(exchanged, exact.Fraction{}).Mul(ratio)
	return m, true
}

// IssuedBy returns the shares that a record's movement issues, by the facts of its own day.
func (s *Security) IssuedBy(seq events.Seq) exact.Fraction {
	if i := slices.IndexFunc(s.Movements, func(m Movement) bool { return m.Seq == seq }); i >= 0 {
		return s.Movements[i].Issued
	}
	return exact.Fraction{}
}
