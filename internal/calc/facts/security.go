package facts

import (
	"slices"

	"github.com/floatbook/floatbook/events"
	"github.com/floatbook/floatbook/internal/calc/exact"
	"github.com/floatbook/floatbook/internal/calc/names"
)

// A Security is all the facts about one security that have not been retracted.
type Security struct {
	ID              events.SecurityID
	Foreign, Prices Series
	// Listed is the registration or IPO. Its data is nil once that is retracted.
	Listed Fact

	// A whole register in Holdings is not kept as it was stated: see [Security.AsStated].
	Shares, Holdings, Lockups, Limits Timeline
	// StatedLines are the lines that each whole register was the first to state, retracted ones too. They never change.
	StatedLines [][]events.Holding
	// Splits are the corporate actions that scale every count, and Actions the rest.
	// Received are other securities' actions that name this one.
	Splits, Actions, Received Timeline
	// Joint are those of Actions that name another security. They are few, and are read after every event.
	Joint     Timeline
	Movements []Movement
	// Aside are the reports that do not count, and Confirmed the records that a user has said are right.
	Aside     []Aside
	Confirmed []events.Seq
	// Arrivals are in log order, and Senders are the securities that Received came from. A retraction removes neither.
	Arrivals []Arrival
	Senders  []events.SecurityID
	// Other holds every type of fact that has no place of its own.
	Other Timeline
	// Classified holds the classifications of its holders, by the spelling in its own registers.
	Classified map[events.HolderID]Timeline
	// LowestLimit is no higher than any FOL that the security has had, even one since retracted. It is nil if there has been none.
	LowestLimit *events.Ratio
	// SpeaksForCompany says that it has had a fact that bears on the other lines of its company.
	SpeaksForCompany bool

	company *Company
	market  *Market
	// lockedHolders is nil until the security has many lock-ups.
	lockedHolders map[names.Key]bool
}

// TradeIn gives the security the exchange rates by which rights in another currency lapse.
func (s *Security) TradeIn(m *Market) { s.market = m }

// Add files a fact without comparing it with other reports, as [Security.File] does.
func (s *Security) Add(f Fact) {
	s.noteCompanyFact(f.Data)
	part := func(data events.Data) { s.Add(Fact{f.Stamp, f.Rank, data}) }
	switch data := f.Data.(type) {
	case *events.PriceClosed:
		s.addClose(f.Stamp, data)
	case *events.ForeignHoldingReported:
		s.addReading(f.Stamp, data)
	case *events.SecurityRegistered, *events.IPOListed:
		s.Listed = f
		unpack(events.ListingOf(data), part)
	case *events.SharesChanged:
		s.Shares.Add(f)
	case *events.RegisterReported:
		if data.Shares != nil {
			part(&events.SharesChanged{Shares: *data.Shares})
		}
		f.Data = s.keep(data)
		s.Holdings.Add(f)
	case *events.HoldingChanged, *events.FloatReported:
		s.Holdings.Add(f)
	case *events.LockupStarted, *events.LockupExpired:
		s.Lockups.Add(f)
		s.noteLocked(data)
	case *events.FOLChanged:
		s.Limits.Add(f)
		s.noteLimit(data)
	default:
		if actions := s.timelineOf(data); actions != nil {
			actions.Add(f)
			if _, joint := data.(events.Joint); joint {
				s.Joint.Add(f)
			}
			s.move(f)
		} else {
			s.Other.Add(f)
		}
	}
}

// unpack states a listing's figures as the facts that later events replace.
func unpack(l *events.Listing, add func(events.Data)) {
	add(&events.SharesChanged{Shares: l.Shares})
	if l.Holdings != nil {
		add(&events.RegisterReported{Holdings: l.Holdings})
	}
	if l.FreeFloat != nil {
		add(&events.FloatReported{FreeFloat: *l.FreeFloat})
	}
	for _, lockup := range l.Lockups {
		add(&events.LockupStarted{Lockup: lockup})
	}
	if l.FOL != nil {
		add(&events.FOLChanged{Limit: l.FOL})
	}
	if l.ForeignHeld != nil {
		add(&events.ForeignHoldingReported{Held: l.ForeignHeld})
	}
}

// Retract removes the facts that a record brought.
func (s *Security) Retract(seq events.Seq) {
	if s.Listed.Seq == seq {
		s.Listed = Fact{}
	}
	_, repeat := s.Action(seq)
	s.drop(seq)
	if repeat.Data != nil {
		s.standIn(repeat, seq)
	}
	s.retractClassification(seq)
	s.Foreign.retract(seq)
	s.Prices.retract(seq)
}

// drop removes a record from the timelines, the movements and the reports set aside.
func (s *Security) drop(seq events.Seq) {
	for _, t := range []*Timeline{&s.Shares, &s.Holdings, &s.Lockups, &s.Limits, &s.Splits, &s.Actions, &s.Joint, &s.Received, &s.Other} {
		t.Retract(seq)
	}
	s.Movements = slices.DeleteFunc(s.Movements, func(m Movement) bool { return m.Seq == seq })
	s.Aside = slices.DeleteFunc(s.Aside, func(a Aside) bool { return a.Seq == seq })
}

// Listing returns the registration or IPO if it counts in a view, or else nil.
func (s *Security) Listing(v AsOf) *events.Listing {
	if !v.Counts(s.Listed.Stamp) {
		return nil
	}
	return events.ListingOf(s.Listed.Data)
}

// IPO returns the IPO by which the security came, or nil.
func (s *Security) IPO() *events.IPOListed {
	ipo, _ := s.Listed.Data.(*events.IPOListed)
	return ipo
}

// Issued returns the shares in issue in a view, treasury shares included, or 0 if no count is in it.
func (s *Security) Issued(v AsOf) exact.Fraction {
	latest, ok := Latest[*events.SharesChanged](s.Shares, v)
	if !ok {
		return exact.Fraction{}
	}
	issued := exact.Int(latest.Data.Shares).Mul(s.SplitFactor(latest.Effective, v))
	for i := range s.Movements {
		if m := &s.Movements[i]; latest.Effective < m.Effective && v.Counts(m.Stamp) {
			issued = issued.Add(m.Issued.Mul(s.SplitFactor(m.Effective, v)))
		}
	}
	return exact.Max(issued, exact.Fraction{})
}
