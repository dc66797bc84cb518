package facts

import (
	"slices"

	"github.com/floatbook/floatbook/calendar"
	"github.com/floatbook/floatbook/events"
	"github.com/floatbook/floatbook/internal/calc/exact"
)

// A Movement is what an offering, buy-back or takeover adds to the shares in issue and to holdings, in the
// shares of its day. Like a split, it changes the counts stated for earlier days: a later count includes it.
type Movement struct {
	Stamp
	Issued    exact.Fraction
	Transfers []Transfer
}

// A Transfer is the shares that one holder gains or, below 0, gives up.
type Transfer struct {
	// Holding describes a holder who has no line yet.
	Holding events.Holding
	Shares  exact.Fraction
}

// move files the movement of an offering or a buy-back.
func (s *Security) move(f Fact) {
	m := Movement{Stamp: f.Stamp}
	var sales []events.Sale
	switch data := f.Data.(type) {
	case *events.SharesOffered:
		m.Issued, sales = exact.Int(data.Shares), data.Sellers
	case *events.SharesRepurchased:
		sales = data.Sellers
		if data.Treasury == "" {
			m.Issued = exact.Int(-data.Shares)
		} else {
			m.Transfers = []Transfer{{events.Holding{Holder: data.Treasury, Category: events.Treasury}, exact.Int(data.Shares)}}
		}
	default:
		return
	}
	for _, sale := range sales {
		m.Transfers = append(m.Transfers, Transfer{events.Holding{Holder: sale.Holder}, exact.Int(-sale.Shares)})
	}
	s.addMovement(m)
}

func (s *Security) addMovement(m Movement) {
	i := len(s.Movements)
	for i > 0 && s.Movements[i-1].Effective > m.Effective {
		i--
	}
	s.Movements = slices.Insert(s.Movements, i, m)
}

// transfer applies the movements in a view to the lines stated before them. The whole register was stated on a day.
func (s *Security) transfer(r *Register, stated calendar.Day, v AsOf) {
	for _, m := range s.Movements {
		if !v.Counts(m.Stamp) {
			continue
		}
		factor := s.SplitFactor(m.Effective, v)
		for _, t := range m.Transfers {
			l := r.line(t.Holding.Holder)
			if m.Effective <= max(stated, l.stated) || l.Dropped {
				continue
			}
			if l.Shares == 0 && l.Own.Sign() == 0 {
				l.Holding = &t.Holding
			}
			l.Own, l.Seq, l.moved = exact.Max(l.Own.Add(t.Shares.Mul(factor)), exact.Fraction{}), m.Seq, true
			l.Pledged = exact.Min(l.Pledged, l.Own)
		}
	}
}

// CountsChangeAfter reports whether any fact about shares or holdings is outside a view.
func (s *Security) CountsChangeAfter(v AsOf) bool {
	outside := func(f Fact) bool { return !v.Counts(f.Stamp) }
	return slices.ContainsFunc(s.Shares, outside) || slices.ContainsFunc(s.Splits, outside) || slices.ContainsFunc(s.Holdings, outside) ||
		slices.ContainsFunc(s.Movements, func(m Movement) bool { return !v.Counts(m.Stamp) }) ||
		s.anyClassification(func(by Stamp, _ *events.HolderClassified) bool { return !v.Counts(by) })
}

// HasTreasury reports whether any fact names treasury shares. It spares most securities the working out of a register.
func (s *Security) HasTreasury() bool {
	return slices.ContainsFunc(s.Holdings, func(f Fact) bool {
		switch data := f.Data.(type) {
		case *events.HoldingChanged:
			return isTreasury(data.Holding)
		case *keptRegister:
			return data.Treasury
		}
		return false
	}) || slices.ContainsFunc(s.Movements, func(m Movement) bool {
		return slices.ContainsFunc(m.Transfers, func(t Transfer) bool { return isTreasury(t.Holding) })
	}) || s.anyClassification(func(_ Stamp, c *events.HolderClassified) bool { return c.Category == events.Treasury })
}
