package ftse

import (
	"slices"

	"github.com/shopspring/decimal"

	"github.com/floatbook/floatbook/calendar"
	"github.com/floatbook/floatbook/events"
	"github.com/floatbook/floatbook/internal/base/parallel"
	"github.com/floatbook/floatbook/internal/calc/exact"
	"github.com/floatbook/floatbook/internal/calc/facts"
	"github.com/floatbook/floatbook/rules"
	"github.com/floatbook/floatbook/rules/ftse/internal/countries"
	"github.com/floatbook/floatbook/rules/ftse/internal/ranking"
	"github.com/floatbook/floatbook/rules/ftse/internal/screens"
)

// A universe is a region's eligible, priced companies at a cut-off (GEIS 7.3.1, 7.3.2).
type universe struct {
	market    *facts.Market
	cutOff    calendar.Day
	companies []*ranking.Company
	allCap    []holding
}

// A holding is the shares of a large, mid or small cap at the cut-off, their investable part, and its value then.
type holding struct {
	security            *facts.Security
	shares, part, value exact.Fraction
}

// A listedLine is one security as a ranking sees it.
type listedLine struct {
	ranking.Line
	issuer *facts.Security
	// full is the issuer's value, if the issuer has no other line.
	full exact.Fraction
	// holding is empty unless the line is in the All Cap.
	holding holding
}

// A peer is a security of the series, with its own context.
type peer struct {
	c     *rules.Context
	track *geisTrack
}

// linesAtOnce are measured by one core. Measuring only reads, and the results are taken in order of registration.
const linesAtOnce = 512

func (s *series) universeOf(c *rules.Context, name events.Region, days timetable) *universe {
	u, v := &universe{market: c.Market, cutOff: days.entryCutOff}, facts.At(days.entryCutOff)
	var peers []peer
	for context, followed := range c.Peers.All(c.Methodology) {
		context.RulesOf = c.RulesOf
		peers = append(peers, peer{context, trackOf(followed)})
	}
	measure := func(some []peer) (lines []listedLine) {
		for _, p := range some {
			if l, listed := s.measureLine(p, name, days); listed {
				lines = append(lines, l)
			}
		}
		return lines
	}
	byFirstLine := map[*facts.Security]*ranking.Company{}
	for lines := range parallel.Map(slices.Chunk(peers, linesAtOnce), measure) {
		for _, l := range lines {
			if l.holding.security != nil {
				u.allCap = append(u.allCap, l.holding)
			}
			first := l.issuer.Lines()[0]
			company := byFirstLine[first]
			if company == nil {
				if len(l.issuer.Lines()) > 1 {
					l.full = companyValue(c.Market, l.issuer, v, l.Line)
				}
				company = &ranking.Company{Full: ranking.Dollars(l.full)}
				byFirstLine[first], u.companies = company, append(u.companies, company)
			}
			company.Lines = append(company.Lines, l.Line)
		}
	}
	u.companies = slices.DeleteFunc(u.companies, func(company *ranking.Company) bool { return company.Full.Sign() <= 0 })
	return u
}

// measureLine reports false for a security that is outside a region's universe.
func (s *series) measureLine(p peer, name events.Region, days timetable) (l listedLine, listed bool) {
	c, v := p.c, facts.At(days.entryCutOff)
	profile := c.Security.Profile(v)
	class := countries.Of(c.Market, profile.Country, days.marketView())
	if class.Region != name || !c.Registered(v) || c.Security.Ended(v) || screens.Universe(c, &profile, class, v) != nil {
		return l, false
	}
	price, priced := c.Security.PriceUSD(c.Market, v)
	member, segment := p.track.membershipOn(days.entryCutOff)
	if !priced || (!member && screens.Admitted(c, &profile, class) != nil) {
		return l, false
	}
	l.Line, l.issuer = ranking.Line{ID: c.Security.ID, Price: price, Member: member, Segment: segment}, issuerOf(c, v)
	if member && segment != events.MicroCap {
		weight, _ := s.measuredWeight(c, v)
		shares, part := screens.Outstanding(c, v), s.finalPart(c, &profile, days, weight)
		l.Investable = price.Mul(shares).MulWhole(part)
		l.holding = holding{c.Security, shares, part, l.Investable}
	}
	if len(l.issuer.Lines()) == 1 {
		l.full = companyValue(c.Market, l.issuer, v, l.Line)
	}
	return l, true
}

// issuerOf returns the security itself or, for a depositary receipt, its underlying share.
func issuerOf(c *rules.Context, v facts.AsOf) *facts.Security {
	if link, linked := screens.Underlying(c.Security, v); linked {
		if underlying, _, found := c.Peers.Peer(c.Methodology, link.Data.Underlying); found {
			return underlying.Security
		}
	}
	return c.Security
}

// measuredWeight is the lower of float and FOL in a view. It is 0, and reports false, for an inconsistent register.
func (s *series) measuredWeight(c *rules.Context, v facts.AsOf) (decimal.Decimal, bool) {
	c = c.Quiet()
	measured := s.measure(c, v)
	return decimal.Min(s.round(c, measured.Ratio), s.limit(c, v).fol), measured.Inconsistency == ""
}

// performance is how the region's All Cap index, as it was at the cut-off, moved in dollars from one day to another.
func (u *universe) performance(from, to calendar.Day) exact.Fraction {
	type values struct{ before, after exact.Fraction }
	value := func(some []holding) (sum values) {
		for _, h := range some {
			then, pricedThen := u.valueOn(h, from)
			now, pricedNow := u.valueOn(h, to)
			if pricedThen && pricedNow {
				sum = values{sum.before.Add(then), sum.after.Add(now)}
			}
		}
		return sum
	}
	var before, after exact.Fraction
	for sum := range parallel.Map(slices.Chunk(u.allCap, linesAtOnce), value) {
		before, after = before.Add(sum.before), after.Add(sum.after)
	}
	if before.Sign() <= 0 {
		return exact.Int(1)
	}
	return after.Div(before)
}

func (u *universe) valueOn(h holding, day calendar.Day) (exact.Fraction, bool) {
	if day == u.cutOff {
		return h.value, true
	}
	price, priced := h.security.PriceUSD(u.market, facts.At(day))
	splits := h.security.SplitFactor(u.cutOff, facts.At(day)).Div(h.security.SplitFactor(day, facts.At(u.cutOff)))
	return price.Mul(splits).Mul(h.shares).MulWhole(h.part), priced
}

// companyValue is the full market value in dollars of a company's priced equity, net of treasury (GEIS 7.3.2).
// The caller has priced one line already.
func companyValue(m *facts.Market, s *facts.Security, v facts.AsOf, known ranking.Line) (value exact.Fraction) {
	for _, line := range s.Lines() {
		price, priced := known.Price, true
		if line.ID != known.ID {
			price, priced = line.PriceUSD(m, v)
		}
		if priced && screens.IsEquity(line, v) {
			value = value.Add(price.Mul(line.Outstanding(v)))
		}
	}
	return value
}
