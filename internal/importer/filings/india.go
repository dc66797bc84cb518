package filings

import (
	"cmp"
	"strings"

	"github.com/shopspring/decimal"

	"github.com/floatbook/floatbook/events"
	"github.com/floatbook/floatbook/internal/importer"
)

// indianPattern reads a shareholding pattern, filed under regulation 31 of SEBI's listing regulations.
type indianPattern struct{}

const (
	indianTaxonomy = "2022-09-30"
	promoterGroup  = "Promoter group"
	// patternDueDays after a quarter's end, its pattern must have been filed: regulation 31(1)(b).
	patternDueDays = 21
)

func (indianPattern) recognises(d *document) bool {
	return strings.Contains(d.facts.first("NumberOfShares").namespace, "/xbrl/shp/")
}

func (indianPattern) read(d *document, f *filing) {
	x := d.facts
	f.form, f.market = "Indian shareholding pattern", india
	if taxonomy := x.first("NumberOfShares").taxonomy(); taxonomy != indianTaxonomy {
		f.untested("the shareholding pattern's taxonomy", taxonomy, indianTaxonomy)
		return
	}
	f.issuer = issuer{
		name: oneLine(x.first("NameOfTheCompany").value), isin: x.first("ISIN").value,
		ticker: cmp.Or(ticker(x.first("Symbol").value), ticker(x.first("ScripCode").value)),
	}
	f.effective = f.day("the date of the report", x.first("DateOfReport").value, yearFirst)
	f.filed = india.endOf(f.effective + patternDueDays)
	f.say(importer.Assumed, "a pattern has no filing date, so it is known when it was due, %d days on (--set time changes that)", patternDueDays)
	// A revised pattern does not say that it is one.
	f.correction = true

	p := newPattern(f, x)
	p.class = class{shares: p.totals[patternHeadings.member].shares, register: []line{}}
	if p.class.shares == 0 {
		f.fail("the pattern has no total of shares; download the whole filing again")
	}
	p.take(patternHeadings)
	for axis := range p.named {
		f.say(importer.Warning, "the holders named under %.80s count with the rest of their heading", axis)
	}
	if len(p.class.lockups) > 0 {
		f.say(importer.Assumed, "locked-in shares have no expiry date; they end with a later pattern that is imported together with this one")
	}
	// The limit and its use are given for five quarters in one context, the latest first.
	if limit := p.percentage("the foreign limit", x.first("PercentageOfBoardApprovedLimits").value); limit.Sign() > 0 {
		p.class.limit = limit
		if used := x.first("PercentageOfLimitsUtilized").value; !isBlank(used) {
			p.class.foreign = p.percentage("the foreign holding", used)
		}
	}
	f.classes = []class{p.class}
}

// A pattern has a total for each heading, and under it the promoters and the holders of 1% or more, by name.
type pattern struct {
	*filing
	totals map[string]patternRow   // by the heading's member
	named  map[string][]patternRow // by the heading's axis, in small letters
	places map[events.HolderID]int
	class  class
}

type patternRow struct {
	name, percent           string
	shares, locked, pledged events.Shares
}

func (r patternRow) less(part patternRow) patternRow {
	return patternRow{shares: r.shares - part.shares, locked: r.locked - part.locked, pledged: r.pledged - part.pledged}
}

func newPattern(f *filing, x *instance) *pattern {
	p := &pattern{filing: f, totals: map[string]patternRow{}, named: map[string][]patternRow{}, places: map[events.HolderID]int{}}
	// A holder's name and its shares are in two contexts, which have one member.
	holders := map[member]string{}
	for _, name := range x.byName["NameOfTheShareholder"] {
		isCategory := strings.EqualFold(x.value("WhetherACategoryOrMoreThan1PercentageOfShareHolding", name.context), "Category")
		if members := x.contexts[name.context].members; len(members) == 1 && !isCategory {
			holders[members[0]] = oneLine(name.value)
		}
	}
	for _, cell := range x.byName["NumberOfShares"] {
		members := x.contexts[cell.context].members
		if len(members) != 1 {
			continue
		}
		count := func(name string) events.Shares {
			return f.shares(name+" in "+cell.context, x.value(name, cell.context))
		}
		row := patternRow{
			name: holders[members[0]], percent: x.value("ShareholdingAsAPercentageOfTotalNumberOfShares", cell.context),
			shares: count("NumberOfShares"), locked: count("NumberOfTheLockedInShares"), pledged: count("PledgedOrEncumberedNumberOfShares"),
		}
		_, axis, isHolder := strings.Cut(strings.ToLower(strings.TrimSuffix(members[0].axis, "Axis")), "sharesheldby")
		if members[0].axis == "CategoryOfShareholdersAxis" {
			p.totals[strings.TrimSuffix(members[0].name, "Member")] = row
		} else if isHolder && row.name != "" && row.shares > 0 {
			p.named[axis] = append(p.named[axis], row)
		}
	}
	return p
}

func (p *pattern) percentage(what, text string) *events.Ratio {
	ratio := p.numberOrZero(what, text).Shift(-2)
	if ratio.GreaterThan(one) {
		p.disagree("%s is %s%%", what, text)
	}
	return &events.Ratio{Decimal: ratio}
}

// checkPercent allows for the rule that leaves the shares under depository receipts out of the denominator.
func (p *pattern) checkPercent(what string, row patternRow) {
	if isBlank(row.percent) || row.shares == 0 {
		return
	}
	whole := span{p.class.shares - p.totals[custodian].shares, p.class.shares}
	p.checkRatio(what, p.percentage(what, row.percent).Decimal, decimal.New(2, -4), row.shares, 1, whole)
}

// take checks a heading against what stands under it, and adds the lines that together make it up.
func (p *pattern) take(h heading) {
	total := p.totals[h.member]
	rest := total
	for _, part := range h.parts {
		p.take(part)
		rest = rest.less(p.totals[part.member])
	}
	if h.member != nonPublic && h.member != custodian { // their percentages leave out the custodian's shares
		p.checkPercent(h.title, total)
	}
	if len(h.parts) > 0 {
		if rest.shares != 0 || rest.locked != 0 {
			p.disagree("%q has %d shares, %d locked in, but its parts add up to %d, %d locked in",
				h.title, total.shares, total.locked, total.shares-rest.shares, total.locked-rest.locked)
		}
		return
	}
	axis := strings.ToLower(cmp.Or(h.axis, h.member))
	for _, row := range p.named[axis] {
		if h.member != custodian {
			p.checkPercent(row.name, row)
		}
		p.add(row, h, true)
		if rest = rest.less(row); min(rest.shares, rest.locked, rest.pledged) < 0 {
			p.disagree("the holders named under %q have more shares, locked-in shares or pledged shares than its total", h.title)
		}
	}
	delete(p.named, axis)
	rest.name = h.title
	p.add(rest, h, !h.dispersed)
}

func (p *pattern) add(row patternRow, h heading, inRegister bool) {
	holding := events.Holding{Holder: events.HolderID(row.name), Category: h.category, Shares: row.shares, Encumbered: row.pledged}
	if h.category == events.Founder {
		holding.Group = promoterGroup
	}
	i, listed := p.places[holding.Holder]
	if listed && p.class.register[i].Category != h.category {
		holding.Holder += events.HolderID(" (" + h.title + ")")
		i, listed = p.places[holding.Holder]
	}
	switch {
	case listed:
		p.class.register[i].Shares += row.shares
		p.class.register[i].Encumbered += row.pledged
	case inRegister && row.shares > 0:
		p.places[holding.Holder] = len(p.class.register)
		p.class.register = append(p.class.register, line{Holding: holding})
	}
	if row.locked > row.shares {
		p.disagree("%s has %d shares, but %d are locked in", row.name, row.shares, row.locked)
	}
	if row.locked > 0 {
		p.class.lockups = append(p.class.lockups, events.Lockup{Holder: holding.Holder, Shares: row.locked})
	}
}
