package filings

import (
	"cmp"
	"crypto/sha256"
	"encoding/hex"
	"encoding/json"
	"fmt"
	"path/filepath"
	"strings"

	"github.com/floatbook/floatbook/calendar"
	"github.com/floatbook/floatbook/events"
	"github.com/floatbook/floatbook/internal/calc/names"
	"github.com/floatbook/floatbook/internal/importer"
	"github.com/floatbook/floatbook/projections"
)

const (
	registrationType events.Type = "security.registered"
	retractionType   events.Type = "event.retracted"
)

// An event has passed the processor's checks of form, and is ready to be written.
type event struct {
	id   string
	kind events.Type
	line []byte
}

// A batch makes the events of one filing, and keeps the first fault.
type batch struct {
	*Importer
	filing *filing
	origin string // the file that the events name
	events []*event
	err    error
}

func digest(content []byte) string {
	sum := sha256.Sum256(content)
	return hex.EncodeToString(sum[:16])
}

func (b *batch) add(subject events.SecurityID, effective calendar.Day, data events.Data) {
	b.addTyped(subject, effective, data, func() bool { return false })
}

// addTyped makes an event's id from what the filing and the user state. It then lets typeByName infer categories, so
// that importing the filing again under newer rules gives a duplicate.
func (b *batch) addTyped(subject events.SecurityID, effective calendar.Day, data events.Data, typeByName func() bool) {
	f := b.filing
	e := events.Event{Subject: string(subject), Time: calendar.DayOf(f.filed).UTC(), Effective: effective, Data: data}
	stated, err := json.Marshal(e)
	e.Ref = events.Ref{Source: b.options.Source, ID: digest(stated)}
	e.Time = b.timeOf(f)
	inferred := events.InferredTime
	if typeByName() {
		inferred += " " + events.InferredCategories
	}
	e.Extensions = attributes(map[string]string{
		events.SourceRowAttribute: strings.ToValidUTF8(filepath.Base(b.origin), "?"), events.InferredAttribute: inferred,
		"issuercik": f.issuer.cik, "cusip": f.issuer.cusip, "isin": f.issuer.isin,
	})
	line, encodingErr := json.Marshal(e)
	b.err = cmp.Or(b.err, err, encodingErr)
	if _, rejection := events.Decode(line); rejection != nil && b.err == nil {
		b.err = rejection
	}
	b.events = append(b.events, &event{e.ID, data.Type(), line})
}

func attributes(texts map[string]string) map[string]json.RawMessage {
	encoded := map[string]json.RawMessage{}
	for name, text := range texts {
		if text != "" {
			encoded[name], _ = json.Marshal(text) // a string always encodes
		}
	}
	return encoded
}

// holding adds a holder's own report under the id that its earlier ones had.
func (b *batch) holding(subject events.SecurityID, effective calendar.Day, l line, id events.HolderID) {
	data := &events.HoldingChanged{Holding: b.stated(subject, l, b.filing.filers...)}
	data.Holder = id
	b.addTyped(subject, effective, data, func() bool { return b.typeByName(&data.Holding, l.likely) })
}

// stake replaces the holder's line in the top ten, but not one among the cross-held shares, which count as treasury.
func (b *batch) stake(subject events.SecurityID, effective calendar.Day, s reportedStake, register map[names.Key]events.Holding) {
	name := s.by.issuer.name
	if listed := register[nameKey(name)]; listed.Category != events.Treasury {
		holding := events.Holding{Holder: cmp.Or(listed.Holder, events.HolderID(name)), Category: events.PublicCompany, Shares: s.shares}
		b.origin = s.by.file // also when the stake follows the issuer's register
		b.add(subject, effective, &events.HoldingChanged{Holding: b.stated(subject, line{Holding: holding})})
		b.origin = b.filing.file
	}
}

// holdings returns a register's lines as they are stated, and a function that types the rest by name.
func (b *batch) holdings(c class) ([]events.Holding, func() bool) {
	holdings, held := []events.Holding{}, events.Shares(0)
	for _, l := range c.register {
		holdings = append(holdings, b.stated(c.subject, l))
		if l.Via == "" {
			held += l.Shares
		}
		if held > c.shares && b.err == nil {
			b.err = fmt.Errorf("its holders have more than the %d shares in issue; import the right figures from a table", c.shares)
		}
	}
	return holdings, func() (inferred bool) {
		for i := range holdings {
			inferred = b.typeByName(&holdings[i], "") || inferred
		}
		return inferred
	}
}

func (b *batch) register(c class) {
	holdings, typeByName := b.holdings(c)
	b.addTyped(c.subject, b.filing.effective, &events.RegisterReported{Holdings: holdings, Shares: &c.shares}, typeByName)
}

func (b *batch) registration(c class) {
	f, given := b.filing, b.set.listing
	holdings, typeByName := b.holdings(c)
	listing := events.Listing{
		Methodologies: given.Methodologies, Calendar: cmp.Or(given.Calendar, f.market.calendar), Country: cmp.Or(given.Country, f.market.country),
		Profile: events.Profile{Name: events.Text(f.issuer.name), ISIN: events.Text(f.issuer.isin), FiscalYearEnd: f.issuer.fiscalYearEnd},
		Shares:  c.shares, Holdings: holdings, Lockups: lockupsOf(c), FOL: c.limit, ForeignHeld: c.foreign,
	}
	if listing.Methodologies == nil {
		listing.Methodologies = projections.DefaultsIn(f.market.country)
	}
	data := &events.SecurityRegistered{Listing: listing}
	if len(f.classes) > 1 {
		data.Company = events.CompanyID(f.issuer.cik)
		if c.ticker == "" {
			f.say(importer.Skipped, "the registration of a class that has no ticker")
			return
		}
	}
	if c.register == nil {
		f.say(importer.Warning, "an SEC count comes with no holders, so the registration restricts only those whose filings you import")
	}
	f.say(importer.Assumed, "the security is new, and a member under %s in %s at %s (--set methodologies, country and calendar change that)",
		joinWords(listing.Methodologies), listing.Country, listing.Calendar)
	b.addTyped(c.subject, f.effective, data, typeByName)
}
