package projections

import (
	"iter"
	"slices"

	"github.com/shopspring/decimal"

	"github.com/floatbook/floatbook/calendar"
	"github.com/floatbook/floatbook/events"
	"github.com/floatbook/floatbook/internal/calc/facts"
	"github.com/floatbook/floatbook/rules"
	"github.com/floatbook/floatbook/rules/actions"
)

// withActions returns every methodology with its treatment of corporate actions, whose parameters join its own.
func withActions() ([]rules.Methodology, map[events.Methodology]*actions.Rules) {
	all, treatments := methodologies(), map[events.Methodology]*actions.Rules{}
	for _, m := range all {
		treatments[m.Name()] = actions.For(m)
	}
	return all, treatments
}

// ofShares maps each kind of notice of a weight to the same kind for index shares.
var ofShares = map[events.NoticeType]events.NoticeType{
	events.WeightScheduled: events.SharesScheduled,
	events.WeightAmended:   events.SharesAmended,
	events.WeightCancelled: events.SharesCancelled,
	events.WeightEffective: events.SharesEffective,
}

// allTracks yields each track of weights, followed by that of its index shares.
func (s *security) allTracks() iter.Seq[*track] {
	return func(yield func(*track) bool) {
		for _, t := range s.tracks {
			if !yield(t) || !yield(t.shares) {
				return
			}
		}
	}
}

// actions returns the rules' track of the index shares that belong to a track of weights.
func (t *track) actions() *actions.Track {
	companion, _ := t.shares.Track.(*actions.Track)
	return companion
}

// announcedWeightOn returns the weight that subscribers expect on a day.
func (t *track) announcedWeightOn(day calendar.Day) decimal.Decimal {
	if i := firstFrom(t.announced, day+1); i > 0 {
		return t.announced[i-1].Weight
	}
	return t.published()
}

// maxScalings bounds the exact fractions behind a security's counts. It is fifty years of quarterly stock dividends.
const maxScalings = 200

func scales(data events.Data) bool {
	switch data.(type) {
	case *events.SharesSplit, *events.ScripIssued, *events.RightsIssued:
		return true
	}
	return false
}

// checkScalings refuses a security one split, scrip or rights issue too many.
func (b *Book) checkScalings(id events.SecurityID) *events.Rejection {
	count := 0
	if s := b.securities[id]; s != nil {
		count = len(s.Splits)
		for _, aside := range s.Aside { // one that is in doubt counts once it is confirmed
			if aside.Why != facts.Repeats && scales(aside.Data) {
				count++
			}
		}
	}
	for _, w := range b.waiting[id] {
		if scales(w.Event.Data) {
			count++
		}
	}
	if count < maxScalings {
		return nil
	}
	return events.Reject(events.CodeTooLarge, "the security already has %d splits, scrip and rights issues; retract any that are wrong, or send the new total as shares.changed", count)
}

func counterparties(f facts.Fact) []events.SecurityID {
	if joint, ok := f.Data.(events.Joint); ok {
		return joint.Counterparties()
	}
	return nil
}

// forwardToCounterparties passes a security's action on to the others that it names, or keeps it for their registration.
func (b *Book) forwardToCounterparties(s *security, f facts.Fact) {
	for _, id := range counterparties(f) {
		other := b.securities[id]
		switch {
		case s.IsRepeat(f.Seq):
		case other != nil:
			b.receive(other, s, f)
		case !slices.Contains(b.awaited[id], s.ID):
			b.awaited[id] = append(b.awaited[id], s.ID)
		}
	}
}

// receiveAwaited passes on the actions that named a security before it was registered.
func (b *Book) receiveAwaited(s *security) {
	for _, id := range b.awaited[s.ID] {
		from := b.securities[id]
		for _, f := range from.Actions {
			if slices.Contains(counterparties(f), s.ID) {
				b.receive(s, from, f)
			}
		}
	}
	delete(b.awaited, s.ID)
}

func (b *Book) receive(s, from *security, f facts.Fact) {
	f.Known = s.exchange.today
	s.Receive(f, &from.Security)
	s.inheritRetractions(from)
	b.matchAllHolders(s)
	for _, t := range s.tracks {
		c := b.begin(t, rules.Entry{Occasion: rules.OnEvent, Title: string(f.Data.Type()) + " of " + string(from.ID)})
		reopen(t, c)
		reopen(t.shares, c)
		t.actions().Receive(c, f, from.ID)
		b.finishCall(t.shares, c, true)
	}
}

// retractFromCounterparties removes an action from the other securities that it named, and returns them.
// If another event states the same action, they get that one instead.
func (b *Book) retractFromCounterparties(s *security, action, repeat facts.Fact) []*security {
	var others []*security
	for _, id := range counterparties(action) {
		if other := b.securities[id]; other != nil {
			other.Retract(action.Seq)
			if repeat.Data != nil {
				other.Receive(repeat, &s.Security)
				b.matchAllHolders(other)
			}
			others = append(others, other)
		}
	}
	return others
}

// handOver keeps what a retracted action scheduled, because another event states the same action. That event becomes its cause.
func (b *Book) handOver(securities []*security, action, repeat facts.Fact) {
	for _, s := range securities {
		for _, t := range s.tracks {
			c := b.begin(t, rules.Entry{Occasion: rules.OnEvent, Title: "event.retracted"})
			c.Note(rules.Retraction, rules.NoChange, "the %s event no longer counts, but another states the same action", action.Data.Type())
			c.Cite(action.Seq, repeat.Seq)
			t.HandOver(action.Seq, repeat.Seq)
			t.shares.HandOver(action.Seq, repeat.Seq)
		}
	}
}

// Facts returns what is known of a security, with its exchange's calendar, or nil if it was never registered. They are for reading.
func (b *Book) Facts(id events.SecurityID) (*facts.Security, *calendar.Calendar) {
	if s := b.securities[id]; s != nil {
		return &s.Security, s.exchange.calendar
	}
	return nil, nil
}

// Market returns what is known of currencies, regions and countries. It is for reading.
func (b *Book) Market() *facts.Market { return &b.market }
