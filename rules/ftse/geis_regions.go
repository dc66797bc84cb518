package ftse

import (
	"maps"
	"slices"

	"github.com/shopspring/decimal"

	"github.com/floatbook/floatbook/calendar"
	"github.com/floatbook/floatbook/events"
	"github.com/floatbook/floatbook/internal/calc/exact"
	"github.com/floatbook/floatbook/internal/calc/facts"
	"github.com/floatbook/floatbook/rules"
	"github.com/floatbook/floatbook/rules/ftse/internal/countries"
	"github.com/floatbook/floatbook/rules/ftse/internal/ranking"
	"github.com/floatbook/floatbook/rules/ftse/internal/screens"
)

// A region holds the results of its last two rankings.
type region struct {
	Latest ranking.Ranking
	// Previous are the levels of the ranking before, which hold until the latest is in force.
	Previous ranking.Levels
}

func (r *region) levelsOf(review calendar.Month) *ranking.Levels {
	switch {
	case r == nil:
		return nil
	case r.Latest.Review == review:
		return &r.Latest.Levels
	case r.Previous.Review == review:
		return &r.Previous
	}
	return nil
}

// thresholds returns the latest levels that were published for the security's region or, with none, those that a review worked out.
func (s *series) thresholds(c *rules.Context, v facts.AsOf, review calendar.Month) (facts.Dated[*events.ThresholdsPublished], bool) {
	name := countries.Of(c.Market, c.Security.Profile(v).Country, v).Region
	levels, published := facts.Latest[*events.ThresholdsPublished](facts.About[*events.ThresholdsPublished](c.Market, name), v)
	own := s.Regions[name].levelsOf(review)
	if published || own == nil || own.FastMid.Sign() == 0 {
		return levels, published
	}
	amount := func(value exact.Fraction) events.Amount { return events.Amount{Decimal: value.Round(0)} }
	levels.Seq = own.Declared
	levels.Data = &events.ThresholdsPublished{LargeInclusion: amount(own.FastLarge), MidInclusion: amount(own.FastMid), InvestableInclusion: amount(own.Inclusion)}
	c.Note(ownThresholds, rules.Measured, "with no thresholds published, those of the %s review hold: large cap USD %s, mid cap USD %s, inclusion USD %s",
		review, own.FastLarge, own.FastMid, own.Inclusion)
	return levels, true
}

var _ rules.Ranker = (*series)(nil)

func (s *series) RegionLevels(review calendar.Month) (all []rules.RegionLevel) {
	for _, name := range slices.Sorted(maps.Keys(s.Regions)) {
		if levels := s.Regions[name].levelsOf(review); levels != nil {
			all = append(all, levels.List(s.name, name)...)
		}
	}
	return all
}

// marketView is what a review knows of countries and regions. It ends a day before lock-down,
// the last that has ended everywhere when the first exchange decides, so that all see the same.
func (t timetable) marketView() facts.AsOf {
	return facts.AsOf{Known: t.lockDown - 1, Effective: t.month.Last()}
}

// ranked returns a region's ranking for a review, or nil if the region is not declared complete.
// It is computed for the first security that asks, and kept. It reads only facts from before lock-down, so the order of asking does not matter.
func (s *series) ranked(c *rules.Context, name events.Region, days timetable) *ranking.Ranking {
	r := s.Regions[name]
	if r != nil && r.Latest.Review == days.month {
		return &r.Latest
	}
	declared := countries.Completed(c.Market, name, facts.At(days.lockDown-1))
	if declared == 0 {
		return nil
	}
	c = c.Quiet()
	u := s.universeOf(c, name, days)
	next := s.ranker.Rank(c, name, u.companies)
	next.Review, next.CutOff, next.Declared = days.month, days.entryCutOff, declared
	if levels, published := facts.Latest[*events.ThresholdsPublished](facts.About[*events.ThresholdsPublished](c.Market, name), days.marketView()); published {
		next.SetMicroCap(levels.Data)
	}
	if base := r.levelsOf(days.month - quarter); base != nil && base.Companies > 0 && !s.addsAt(c, days.month) {
		next.Carry(base, u.performance(base.CutOff, u.cutOff))
	}
	next.SetFastEntry(u.performance(u.cutOff, c.ReviewDay(s.levelsDay, days.month)))
	return s.keepRanking(name, next)
}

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

func (s *series) universeOf(c *rules.Context, name events.Region, days timetable) *universe {
	u, v := &universe{market: c.Market, cutOff: days.entryCutOff}, facts.At(days.entryCutOff)
	byFirstLine := map[*facts.Security]*ranking.Company{}
	for peer, followed := range c.Peers.All(c.Methodology) {
		peer.RulesOf = c.RulesOf
		profile := peer.Security.Profile(v)
		class := countries.Of(c.Market, profile.Country, days.marketView())
		if class.Region != name || !peer.Registered(v) || peer.Security.Ended(v) || screens.Universe(peer, &profile, class, v) != nil {
			continue
		}
		price, priced := peer.Security.PriceUSD(c.Market, v)
		if member, _ := trackOf(followed).membershipOn(u.cutOff); !priced || (!member && screens.Admitted(peer, &profile, class) != nil) {
			continue
		}
		line := ranking.Line{ID: peer.Security.ID, Price: price}
		if line.Member, line.Segment = trackOf(followed).membershipOn(u.cutOff); line.Member && line.Segment != events.MicroCap {
			weight, _ := s.measuredWeight(peer, v)
			shares, part := screens.Outstanding(peer, v), s.finalPart(peer, &profile, days, weight)
			line.Investable = price.Mul(shares).MulWhole(part)
			u.allCap = append(u.allCap, holding{peer.Security, shares, part, line.Investable})
		}
		issuer := issuerOf(peer, v)
		first := issuer.Lines()[0]
		company := byFirstLine[first]
		if company == nil {
			company = &ranking.Company{Full: ranking.Dollars(companyValue(c.Market, issuer, v, line))}
			byFirstLine[first], u.companies = company, append(u.companies, company)
		}
		company.Lines = append(company.Lines, line)
	}
	u.companies = slices.DeleteFunc(u.companies, func(company *ranking.Company) bool { return company.Full.Sign() <= 0 })
	return u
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
	var before, after exact.Fraction
	for _, h := range u.allCap {
		then, pricedThen := u.valueOn(h, from)
		now, pricedNow := u.valueOn(h, to)
		if pricedThen && pricedNow {
			before, after = before.Add(then), after.Add(now)
		}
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
