package importer

import (
	"cmp"
	"errors"
	"fmt"
	"hash/maphash"
	"strings"

	"github.com/shopspring/decimal"

	"github.com/floatbook/floatbook/calendar"
	"github.com/floatbook/floatbook/events"
	"github.com/floatbook/floatbook/internal/importer/tables"
)

// addFacts imports a row of the kinds in which each row stands alone.
func (im *Importer) addFacts(r *record) *Fault {
	fault := cmp.Or(im.checkStake(r, fieldForeignShares, fieldHeld, r.count(fieldIssued)), im.limitFromShares(r))
	if fault != nil {
		return fault
	}
	var facts []statement
	switch im.Kind {
	case Foreign:
		facts = foreignFacts(r)
	case Lockups:
		facts = []statement{im.lockup(r)}
	case Prices:
		facts = []statement{{"price.closed", r.only(priceFields)}}
	case Holdings:
		facts = []statement{{"holding.changed", r.only(holdingFields)}}
	case Shares:
		facts = []statement{{"shares.changed", values{fieldShares: r.values[fieldIssued]}}}
	case Securities:
		if r.has(fieldForeignShares) {
			facts = []statement{foreignHolding(r)}
		}
	default:
		if facts, fault = im.eventFacts(r); fault != nil {
			return fault
		}
	}
	im.noteSpelling(r.values[fieldSecurity].text)
	fault = im.withRegistration(r, facts...)
	if fault == nil && im.Kind != Securities && r.subject() != "" {
		im.noteRepeat(r, facts)
	}
	return fault
}

// mostRemembered bounds the memory that a long file takes. Later rows are compared only with so many first ones.
const mostRemembered = 1 << 20

var repeatSeed = maphash.MakeSeed()

// noteSpelling warns of codes that differ only in case, width or punctuation. They stay apart, because BRK.B and BRKB may be two.
func (im *Importer) noteSpelling(security string) {
	if im.spelt[security] || len(im.spelt) == mostRemembered {
		return
	}
	key := tables.Key(security)
	if other := im.spellings[key]; other != "" {
		im.notes.say(Warning, "%.40q and %.40q count as two securities; if they are one, spell it one way", other, security)
	}
	im.spelt[security], im.spellings[key] = true, security
}

// noteRepeat warns of rows that are not added up, such as one ticker's prices on two exchanges, or two equal lock-ups.
func (im *Importer) noteRepeat(r *record, facts []statement) {
	about := struct {
		security, part string
		instant        int64
		effective      calendar.Day
		last           events.Type
	}{security: r.subject(), instant: r.time.UnixNano(), effective: r.effective}
	for _, fact := range facts {
		about.part, about.last = cmp.Or(fact.data[fieldLockup].text, fact.data[fieldHolder].text, fact.data["kind"].text+fact.data["methodology"].text), fact.t
	}
	switch hash := maphash.Comparable(repeatSeed, about); {
	case im.stated[hash]:
		im.notes.count(Warning, "rows that repeat or replace an earlier one of the same security and date", r.place, about.security)
	case len(im.stated) < mostRemembered:
		im.stated[hash] = true
	}
}

func foreignFacts(r *record) []statement {
	var facts []statement
	if r.has(fieldIssued) {
		facts = append(facts, statement{"shares.changed", values{fieldShares: r.values[fieldIssued]}})
	}
	if r.has(fieldLimit) {
		facts = append(facts, statement{"fol.changed", r.only(limitFields)})
	}
	if r.has(fieldForeignShares) || r.has(fieldHeld) {
		facts = append(facts, foreignHolding(r))
	}
	return facts
}

// foreignHolding prefers the count, which is exact, to the percentage, which is rounded.
func foreignHolding(r *record) statement {
	data := values{fieldHeld: r.values[fieldHeld]}
	if r.has(fieldForeignShares) {
		data = values{fieldShares: r.values[fieldForeignShares]}
	}
	return statement{"foreign_holding.reported", data}
}

// limitFromShares recovers the legal limit from a count, which is that limit cut to a whole
// share. The bare quotient would be 0.489999996, and would move with every new share.
func (im *Importer) limitFromShares(r *record) *Fault {
	allowed, issued := r.count(fieldLimitShares), r.count(fieldIssued)
	if r.has(fieldIssued) && r.count(fieldForeignShares) > issued {
		return r.fault(fieldForeignShares, fmt.Errorf("foreigners hold %d shares of %d in issue; correct either", r.count(fieldForeignShares), issued))
	}
	switch {
	case !r.has(fieldLimitShares) || r.has(fieldLimit):
		return nil
	case issued == 0:
		return r.fault(fieldIssued, errors.New("a limit in shares needs the shares in issue; fill them in"))
	case allowed > issued:
		return r.fault(fieldLimitShares, fmt.Errorf("the limit is %d shares of %d in issue; correct either", allowed, issued))
	}
	limit := shortestRatio(decimal.NewFromInt(allowed), decimal.NewFromInt(issued))
	r.values[fieldLimit] = value{text: limit.String()}
	im.notes.say(Assumed, "each limit is the shortest decimal that gives its count to within one share")
	// A full limit must leave no headroom, not the fraction of a share that was cut off.
	if r.has(fieldForeignShares) && r.count(fieldForeignShares) == allowed {
		delete(r.values, fieldForeignShares)
		r.values[fieldHeld] = r.values[fieldLimit]
	}
	return nil
}

func shortestRatio(part, whole decimal.Decimal) decimal.Decimal {
	for places := int32(0); ; places++ {
		if ratio := part.DivRound(whole, places); ratio.Mul(whole).Sub(part).Abs().LessThan(one) {
			return ratio
		}
	}
}

// unnamedHolder is bound by the lock-ups that name nobody.
const unnamedHolder = "locked-up holders"

func (im *Importer) lockup(r *record) statement {
	if !r.has(fieldHolder) {
		r.values[fieldHolder] = value{text: unnamedHolder}
		im.notes.count(Assumed, "lock-ups with no holder, whose shares are taken to be none that the register restricts", r.place, "")
	}
	data := r.only(lockupFields)
	if !data.has(fieldLockup) {
		parts := []string{r.values[fieldHolder].text, r.values[fieldShares].text, r.values[fieldExpires].text}
		data[fieldLockup] = value{text: strings.TrimSuffix(strings.Join(parts, "/"), "/")}
		im.notes.count(Assumed, "lock-ups with no id, named by holder, shares and expiry", r.place, data[fieldLockup].text)
	}
	return statement{"lockup.started", data}
}
