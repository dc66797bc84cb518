package whatif

import (
	"slices"
	"strings"

	"github.com/floatbook/floatbook/events"
	"github.com/floatbook/floatbook/internal/base/suggest"
	"github.com/floatbook/floatbook/internal/calc/facts"
	"github.com/floatbook/floatbook/internal/calc/names"
)

// inVain rejects the accepted events that can have no effect, because they name something that neither the log nor the what-if knows.
// The real log keeps such an event, for what it names may yet come. Nothing comes after a what-if.
func (b *builder) inVain(accepted []numberedOffer) (rejected []Rejection) {
	var everyHolder map[names.Key]bool
	if slices.ContainsFunc(accepted, numberedOffer.classifiesEverywhere) {
		everyHolder = b.holderKeys(b.registered())
	}
	for _, offer := range accepted {
		var rejection *events.Rejection
		e := offer.Event
		if classified, ok := e.Data.(*events.HolderClassified); ok {
			known := everyHolder
			if classified.Security != "" {
				known = b.holderKeys([]events.SecurityID{classified.Security})
			}
			if !slices.ContainsFunc(names.KeysOf(events.HolderID(e.Subject), classified.Aliases), func(key names.Key) bool { return known[key] }) {
				rejection = events.Reject(events.CodeUnknownValue,
					"no register that the event covers has this holder, so it would change nothing; check the name, or give the register's spelling in aliases")
			}
		} else if e.Type().Scope() == events.OfSecurity {
			rejection = b.unknown(e)
		}
		if rejection != nil {
			rejected = append(rejected, Rejection{offer.index, *rejection.About(e.Type(), e.Subject)})
		}
	}
	return rejected
}

func (o numberedOffer) classifiesEverywhere() bool {
	if o.Event == nil {
		return false
	}
	classified, ok := o.Event.Data.(*events.HolderClassified)
	return ok && classified.Security == ""
}

func (b *builder) registered() (ids []events.SecurityID) {
	for exchange := range b.book.Exchanges() {
		ids = slices.AppendSeq(ids, b.book.Securities(exchange.Name()))
	}
	return ids
}

func (b *builder) holderKeys(ids []events.SecurityID) map[names.Key]bool {
	keys := map[names.Key]bool{}
	for _, id := range ids {
		if s, _ := b.book.Facts(id); s != nil {
			for holder := range s.Holders() {
				keys[names.KeyOf(holder)] = true
			}
		}
	}
	return keys
}

// unknown rejects a security's event if the security, or a lock-up, methodology or holder that it names, is not known.
func (b *builder) unknown(e *events.Event) *events.Rejection {
	s, _ := b.book.Facts(events.SecurityID(e.Subject))
	if s == nil {
		return events.Reject(events.CodeUnknownValue, "the security is not registered, so the event would change nothing; check the id, or add its registration")
	}
	var holders []events.HolderID
	switch data := e.Data.(type) {
	case *events.LockupExpired:
		if !s.HasLockup(data.Lockup) {
			return unknownName("lock-up", data.Lockup, lockupsOf(s))
		}
	case *events.WarningRescinded:
		return unknownAuthority(s, data.Authority)
	case *events.WarningCleared:
		return unknownAuthority(s, data.Authority)
	case *events.SurveillanceEnded:
		return unknownIfNamed("surveillance segment", data.Segment, namesIn(s, func(e *events.SurveillanceStarted) events.Surveillance { return e.Segment }))
	case *events.SpinoffDistributed:
		if data.Price == nil { // with one, it lowers the parent's price in an index
			return b.unknownLine(data.Child)
		}
	case *events.ReceiptLinked:
		return b.unknownLine(data.Underlying)
	case *events.LocalListingAnnounced:
		return b.unknownLine(data.Security)
	case *events.IndexFactorSet:
		return unknownMethodology(s, data.Methodology)
	case *events.DecisionMade:
		if rejection := unknownMethodology(s, data.Methodology); rejection != nil {
			return rejection
		}
		if data.Holder != "" {
			holders = append(holders, data.Holder)
		}
	case *events.HoldingChanged:
		if data.Shares == 0 {
			holders = append(holders, data.Holder)
		}
	case *events.SharesOffered:
		holders = sellers(data.Sellers)
	case *events.SharesRepurchased:
		holders = sellers(data.Sellers)
	}
	for _, holder := range holders {
		if known := holdersOf(s); !slices.Contains(known, holder) {
			return unknownName("holder", holder, known)
		}
	}
	return nil
}

func (b *builder) unknownLine(id events.SecurityID) *events.Rejection {
	if s, _ := b.book.Facts(id); s != nil {
		return nil
	}
	return events.Reject(events.CodeUnknownValue, "%.80q is not registered, so the event would change nothing; check the id, or add its registration", id)
}

func unknownMethodology(s *facts.Security, name events.Methodology) *events.Rejection {
	if listing := s.Listing(facts.Everything); listing != nil {
		return unknownIfNamed("methodology", name, listing.Methodologies)
	}
	return nil
}

func unknownAuthority(s *facts.Security, name events.Text) *events.Rejection {
	known := namesIn(s, func(e *events.WarningIssued) events.Text { return e.Authority })
	if slices.ContainsFunc(known, func(by events.Text) bool { return by == "" || strings.EqualFold(string(by), string(name)) }) {
		return nil
	}
	return unknownIfNamed("warning from", name, known)
}

// namesIn lists a field of the security's facts of one type.
func namesIn[Data events.Data, Name ~string](s *facts.Security, field func(Data) Name) (known []Name) {
	for f := range facts.All[Data](s.Other, facts.Everything) {
		known = append(known, field(f.Data))
	}
	return known
}

func unknownIfNamed[Name ~string](kind string, name Name, known []Name) *events.Rejection {
	if name == "" || slices.Contains(known, name) {
		return nil
	}
	return unknownName(kind, name, known)
}

func unknownName[Name ~string](kind string, name Name, known []Name) *events.Rejection {
	const mostListed = 20
	hint := "check the name"
	if nearest, found := suggest.Nearest(name, known); found {
		known = []Name{nearest}
	}
	if 0 < len(known) && len(known) <= mostListed {
		hint = suggest.Hint(name, known)
	}
	return events.Reject(events.CodeUnknownValue, "the security has no %s %.80q, so that would change nothing; %s", kind, name, hint)
}

func sellers(sales []events.Sale) (holders []events.HolderID) {
	for _, sale := range sales {
		holders = append(holders, sale.Holder)
	}
	return holders
}

func lockupsOf(s *facts.Security) (ids []events.LockupID) {
	for _, l := range s.LockupsIn(facts.Everything) {
		ids = append(ids, l.ID)
	}
	return ids
}

// holdersOf lists all who ever held shares of a security.
func holdersOf(s *facts.Security) (holders []events.HolderID) {
	for _, f := range slices.Concat(s.Holdings, s.Lockups) {
		switch data := s.AsStated(f).Data.(type) {
		case *events.RegisterReported:
			for _, h := range data.Holdings {
				holders = append(holders, h.Holder)
			}
		case *events.HoldingChanged:
			if data.Shares > 0 {
				holders = append(holders, data.Holder)
			}
		case *events.LockupStarted:
			holders = append(holders, data.Holder)
		}
	}
	for _, l := range s.Register(facts.Everything).Lines { // some came by a takeover
		holders = append(holders, l.Holder)
	}
	slices.Sort(holders)
	return slices.Compact(holders)
}
