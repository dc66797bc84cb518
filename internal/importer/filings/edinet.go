package filings

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/shopspring/decimal"

	"github.com/floatbook/floatbook/events"
	"github.com/floatbook/floatbook/internal/calc/names"
	"github.com/floatbook/floatbook/internal/importer"
)

// edinet reads a Japanese annual securities report (有価証券報告書), from XBRL or from EDINET's CSV of the same facts.
type edinet struct{}

var edinetTaxonomies = []string{"2023-12-01", "2024-11-01"}

// EDINET fixes the ids of contexts. A table's total has one of these, and each of its rows adds "_" and a member.
const (
	atYearEnd = "CurrentYearInstant"
	atFiling  = "FilingDateInstant"
)

const (
	annualReportForm = "第三号様式"
	issuedAtYearEnd  = "NumberOfIssuedSharesAsOfFiscalYearEndIssuedSharesTotalNumberOfSharesEtc"
	issuedAtFiling   = "NumberOfIssuedSharesAsOfFilingDateIssuedSharesTotalNumberOfSharesEtc"
	ofDirectors      = "InformationAboutDirectorsAndCorporateAuditors"
	ofStakes         = "DetailsOfSpecifiedInvestmentEquitySecuritiesHeldForPurposesOtherThanPureInvestment"
)

func (edinet) recognises(d *document) bool {
	// The filer's code comes late in the file, so a report that was cut short is known by its tables.
	return slices.ContainsFunc([]string{"EDINETCodeDEI", "NameMajorShareholders", issuedAtYearEnd}, d.facts.has) && d.root.name.Local != "html"
}

func (edinet) read(d *document, f *filing) {
	x := d.facts
	f.form, f.market = "EDINET annual report", japan
	if form := x.first("DocumentTypeDEI").value; form == "" {
		f.fail("the EDINET report does not state its form, so it is incomplete; download the whole filing again")
	} else if form != annualReportForm {
		f.untested("EDINET's form", form, "the annual report, "+annualReportForm)
	}
	if taxonomy := x.first("FilingDateCoverPage").taxonomy(); taxonomy != "" && !slices.Contains(edinetTaxonomies, taxonomy) {
		f.untested("EDINET's taxonomy", taxonomy, edinetTaxonomies...)
	}
	f.effective = f.day("the fiscal year's end", x.first("CurrentFiscalYearEndDateDEI").value, yearFirst)
	f.filed = japan.endOf(f.day("the filing date", x.first("FilingDateCoverPage").value, yearFirst))
	f.correction = isYes(x.first("AmendmentFlagDEI").value)
	_, month, _ := f.effective.Date()
	f.issuer = issuer{name: japaneseName(x.first("FilerNameInJapaneseDEI").value), fiscalYearEnd: new(events.Count(month))}
	if code := x.first("SecurityCodeDEI").value; !isBlank(code) {
		f.issuer.ticker = exchangeCode(code)
	}
	r := annualReport{filing: f, x: x}
	f.classes = []class{r.ordinaryShares()}
	r.readStakes()
}

// exchangeCode drops the fifth character of a securities code, which is 0 for ordinary shares.
func exchangeCode(code string) string {
	if len(code) == 5 {
		return strings.TrimSuffix(code, "0")
	}
	return code
}

type annualReport struct {
	*filing
	x *instance
}

// A reportTable is a table of holders. Its counts may be cut to a unit of up to a thousand shares.
type reportTable struct {
	what      string
	rows      []reportRow
	sum, unit events.Shares
}

type reportRow struct {
	name, printed, context string
	shares                 events.Shares
}

// table reads the rows that have shares, and checks them against the total.
func (r annualReport) table(what, nameElement, sharesElement, context string) reportTable {
	t, rows := reportTable{what: what, unit: 1000}, events.Shares(0)
	for _, cell := range r.x.byName[sharesElement] {
		if !strings.HasPrefix(cell.context, context+"_") {
			continue
		}
		rows++
		name := r.x.value(nameElement, cell.context)
		row := reportRow{japaneseName(name), name, cell.context, r.shares("a count of "+what, cell.value)}
		if row.shares == 0 {
			continue
		}
		if row.name == "" {
			r.fail("a row of %s has no name (%.80s); download the whole filing again", what, cell.context)
		}
		for row.shares%t.unit != 0 {
			t.unit /= 10
		}
		t.rows, t.sum = append(t.rows, row), min(t.sum+row.shares, events.MaxShares)
	}
	if printed := r.x.value(sharesElement, context); printed != "" {
		// A cut row loses up to a unit, and a rounded one gains at most half of one.
		if total := r.shares("the total of "+what, printed); total-t.sum > rows*(t.unit-1) || t.sum-total > (rows+1)*(t.unit/2) {
			r.disagree("%s add up to %d shares, but their total is printed as %d", what, t.sum, total)
		}
	}
	return t
}

func (r annualReport) checkRatios(t reportTable, ratioElement string, whole span) {
	for _, row := range t.rows {
		if printed := r.x.value(ratioElement, row.context); !isBlank(printed) {
			ratio := r.number("the ratio of "+row.name, printed)
			margin := decimal.New(1, min(-3, max(-4, ratio.Exponent())))
			r.checkRatio(row.name, ratio, margin, row.shares, t.unit, whole)
		}
	}
	// The total's ratio may be the sum of the rows' ratios, each with its own rounding.
	if printed := r.x.value(ratioElement, atYearEnd); !isBlank(printed) && len(t.rows) > 0 {
		ratio, rows := r.number("the ratio of "+t.what, printed), int64(len(t.rows))
		r.checkRatio("the total of "+t.what, ratio, decimal.New(rows, -3), t.sum, t.unit*events.Shares(rows), whole)
	}
}

// issued returns the ordinary shares at the year end, and those of all classes.
func (r annualReport) issued() (ordinary, all events.Shares) {
	const ordinaryShares = atFiling + "_OrdinaryShareMember"
	all = events.Shares(r.number("the number of shares in issue", r.x.value(issuedAtYearEnd, atFiling)).IntPart())
	ordinary = cmp.Or(r.shares("the number of ordinary shares", r.x.value(issuedAtYearEnd, ordinaryShares)), all)
	if classes := r.classTotal(); classes != 0 && classes != all {
		r.disagree("the classes add up to %d shares in issue, but their total is printed as %d", classes, all)
	}
	if byVotes := r.shares("the shares by voting rights", r.x.value("NumberOfSharesIssuedSharesVotingRights", atYearEnd)); byVotes != 0 && byVotes != all {
		r.disagree("%d shares are in issue, but the table of voting rights has %d", all, byVotes)
	}
	if ordinary != all {
		r.say(importer.Warning, "the company has other classes, which its holders' counts may include; the shares in issue are the ordinary ones")
	}
	if later := r.shares("the shares in issue at filing", r.x.value(issuedAtFiling, atFiling)); later != 0 && later != all {
		r.say(importer.Warning, "the shares in issue went from %d at the year end to %d at filing; send the split or issue as its own event", all, later)
	}
	return ordinary, all
}

func (r annualReport) classTotal() (sum events.Shares) {
	for _, cell := range r.x.byName[issuedAtYearEnd] {
		if cell.context != atFiling {
			sum += r.shares("the shares of a class", cell.value)
		}
	}
	return sum
}

func (r annualReport) ordinaryShares() class {
	ordinary, all := r.issued()
	major := r.table("the major shareholders", "NameMajorShareholders", "NumberOfSharesHeld", atYearEnd)
	treasury := r.table("the treasury shares", "NameOfShareholderTreasurySharesEtc", "TotalNumberOfSharesHeldTreasurySharesEtc", atYearEnd)
	// The elements that end in Proposal repeat this table for the board that is yet to be elected.
	directors := r.table("the directors' shares", "Name"+ofDirectors, "NumberOfSharesHeldOrdinaryShares"+ofDirectors, atFiling)
	if len(major.rows) == 0 {
		r.fail("the report has no tagged table of major shareholders; give a whole report, for a year that ended in March 2019 or later")
	}
	// Companies differ in which of their own shares they take out of the major shareholders' ratios.
	r.checkRatios(major, "ShareholdingRatio", span{ordinary - treasury.sum - treasury.unit, all})
	r.checkRatios(treasury, "ShareholdingRatioTreasurySharesEtc", span{ordinary, all})
	if r.x.has("NameInformationAboutExecutiveDirectors") {
		r.say(importer.Skipped, "the shares of executive officers who are not directors")
	}

	var register []line
	places := map[names.Key]int{}
	for i, row := range major.rows {
		if _, twice := places[nameKey(row.name)]; twice { // two accounts that differ only in their standing proxies
			row.name = fmt.Sprintf("%s (%d)", row.name, i+1)
		}
		places[nameKey(row.name)] = i
		register = append(register, line{Holding: events.Holding{Holder: events.HolderID(row.name), Shares: row.shares}, printed: row.printed})
	}
	for _, h := range slices.Concat(r.treasuryLines(treasury, major), directorLines(directors)) {
		i, listed := places[nameKey(h.Holder)]
		switch {
		case !listed:
			places[nameKey(h.Holder)] = len(register)
			register = append(register, line{Holding: h})
		case i >= len(major.rows):
			register[i].Shares += h.Shares
		case h.Shares > register[i].Shares && h.Shares < register[i].Shares+major.unit: // the same count, uncut
			register[i].Holding = h
		default:
			register[i].Category = h.Category
		}
	}
	return class{shares: ordinary, register: register}
}

func directorLines(directors reportTable) (lines []events.Holding) {
	for _, row := range directors.rows {
		lines = append(lines, events.Holding{Holder: events.HolderID(row.name), Category: events.Director, Shares: row.shares})
	}
	return lines
}

// treasuryLines gives shares that stand in a major shareholder's name a line of their own, so that they count once.
func (r annualReport) treasuryLines(treasury, major reportTable) (lines []events.Holding) {
	_, note, _ := strings.Cut(r.x.first("TreasurySharesEtcTextBlock").value, "名義人")
	noted := string(names.KeyOf(strings.NewReplacer("㈱", "", "株式会社", "", "（株）", "", "(株)", "").Replace(note)))
	topTen := major.rows[:min(len(major.rows), 10)]
	nominee := slices.IndexFunc(topTen, func(row reportRow) bool { return strings.Contains(noted, string(nameKey(row.name))) })
	for _, row := range treasury.rows {
		h := events.Holding{Holder: events.HolderID(row.name), Category: events.Treasury, Shares: row.shares}
		if row.name == "当社" {
			h.Holder = events.HolderID(r.issuer.name)
		}
		inTrust := r.shares("the treasury shares in others' names", r.x.value("NumberOfSharesHeldInOthersNamesTreasurySharesEtc", row.context))
		if nominee >= 0 && inTrust > 0 && inTrust <= min(h.Shares, major.rows[nominee].shares) && nameKey(h.Holder) == nameKey(r.issuer.name) {
			h.Shares -= inTrust
			lines = append(lines, events.Holding{
				Holder: h.Holder + " (他人名義)", Category: events.Treasury, Shares: inTrust, Via: events.HolderID(major.rows[nominee].name),
			})
		}
		lines = append(lines, h)
	}
	return lines
}

// readStakes reads this year's specified investments. Deemed holdings are votes over a trust's shares, and are left out.
func (r annualReport) readStakes() {
	const own = ofStakes + "ReportingCompany"
	for _, row := range r.table("the stakes in other companies", "NameOfSecurities"+own, "NumberOfSharesHeld"+own, atYearEnd).rows {
		r.stakes = append(r.stakes, stake{row.name, row.shares})
	}
	if r.x.has("NameOfSecurities" + ofStakes + "LargestHoldingCompany") {
		r.say(importer.Skipped, "the stakes that a holding company's subsidiaries have in other companies")
	}
}
