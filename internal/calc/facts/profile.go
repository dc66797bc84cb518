package facts

import (
	"cmp"

	"github.com/floatbook/floatbook/events"
)

// Profile returns the descriptive fields in a view, over those of the registration.
func (s *Security) Profile(v AsOf) events.SecurityChanged {
	var p events.SecurityChanged
	if l := s.Listing(Everything); l != nil {
		p = events.SecurityChanged{Profile: l.Profile, Country: l.Country}
		p.Incorporated = cmp.Or(p.Incorporated, l.Country)
	}
	for change := range All[*events.SecurityChanged](s.Other, v) {
		if change.Rank < s.Listed.Rank {
			continue
		}
		c := change.Data
		p.Name, p.Ticker, p.ISIN = cmp.Or(c.Name, p.Name), cmp.Or(c.Ticker, p.Ticker), cmp.Or(c.ISIN, p.ISIN)
		p.Classification, p.LegalForm = cmp.Or(c.Classification, p.Classification), cmp.Or(c.LegalForm, p.LegalForm)
		p.Country, p.Incorporated = cmp.Or(c.Country, p.Country), cmp.Or(c.Incorporated, p.Incorporated)
		p.FiscalYearEnd = cmp.Or(c.FiscalYearEnd, p.FiscalYearEnd)
		p.SecurityType, p.ConvertsInto = cmp.Or(c.SecurityType, p.SecurityType), cmp.Or(c.ConvertsInto, p.ConvertsInto)
		if c.Exchange != "" || c.MarketSegment != "" {
			p.Exchange, p.MarketSegment = cmp.Or(c.Exchange, p.Exchange), c.MarketSegment
		}
	}
	return p
}
