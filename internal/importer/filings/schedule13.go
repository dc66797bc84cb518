package filings

import (
	"regexp"
	"slices"
	"strings"

	"github.com/shopspring/decimal"

	"github.com/floatbook/floatbook/calendar"
	"github.com/floatbook/floatbook/events"
	"github.com/floatbook/floatbook/internal/importer"
)

// schedule13 reads the SEC's Schedules 13D and 13G, which name the same elements differently.
type schedule13 struct{}

func (schedule13) recognises(d *document) bool {
	return d.root.name.Local == "edgarSubmission" && strings.Contains(strings.ToLower(d.root.name.Space), "/schedule13")
}

// A reportingPerson is one cover page of a schedule.
type reportingPerson struct {
	page        *element
	name, cik   string
	shares      decimal.Decimal
	soleControl decimal.Decimal
}

var mentionsDerivatives = regexp.MustCompile(`(?i)\b(warrants?|options|issuable|convertible)\b`)

func (schedule13) read(d *document, f *filing) {
	root := d.root
	f.form, f.market = "SEC "+strings.Replace(root.text("submissionType"), "SCHEDULE", "Schedule", 1), usa
	if version := root.text("schemaVersion"); version != "" && version != "X0202" {
		f.untested("the schedule's schema", version, "X0202", "schedules with no schema number")
	}
	f.issuer = issuer{name: oneLine(root.text("issuerName")), cik: paddedCIK(root.text("issuerCik"))}
	if cusip := strings.ToUpper(root.text("issuerCusip", "issuerCusipNumber")); strings.Trim(cusip, "0") != "" && len(cusip) == 9 {
		f.issuer.cusip = cusip
	}
	f.effective = f.day("the date of the event", root.text("dateOfEvent", "eventDateRequiresFilingThisStatement"), monthFirst)
	var signed calendar.Day
	for _, signature := range root.all("signatureDetails") {
		signed = max(signed, f.day("a signature's date", signature.text("date"), monthFirst))
	}
	f.filed = usa.endOf(max(signed, f.effective))
	f.correction = strings.HasSuffix(f.form, "/A")

	persons := readPersons(root, f)
	if len(persons) == 0 {
		f.fail("the schedule has no reporting person; download the whole filing again")
		return
	}
	checkPercentages(root, persons, f)
	filer := paddedCIK(root.first("filerCredentials").text("cik"))
	lead := persons[max(0, slices.IndexFunc(persons, func(p reportingPerson) bool { return p.cik == filer }))]
	f.filers = append(f.filers, filer)
	title := root.text("securitiesClassTitle")
	holding := line{Holding: events.Holding{Holder: edgarName(lead.name), Shares: position(persons, f)}, likely: likelyCategory(lead, persons)}
	f.classes = []class{{letter: classLetter(title), other: notCommon.MatchString(title), holding: &holding}}

	f.say(importer.Assumed, "a 13D or 13G position is all shares, though it can include warrants and options that can be exercised within 60 days")
	if slices.ContainsFunc(root.all("comments", "commentContent", "amountBeneficiallyOwned", "percentageOfClassSecurities"),
		func(e *element) bool { return mentionsDerivatives.MatchString(e.content) }) {
		f.say(importer.Warning, "the schedule speaks of warrants, options or convertibles, so its position may be more than the shares held")
	}
}

func readPersons(root *element, f *filing) (persons []reportingPerson) {
	for _, page := range root.all("reportingPersonInfo", "coverPageHeaderReportingPersonDetails") {
		p := reportingPerson{page: page, name: page.text("reportingPersonName"), cik: paddedCIK(page.text("reportingPersonCIK", "reportingCik"))}
		p.shares = f.number("the amount that "+p.name+" owns", page.text("aggregateAmountOwned", "reportingPersonBeneficiallyOwnedAggregateNumberOfShares"))
		power := func(name string) decimal.Decimal { return f.numberOrZero(name+" of "+p.name, page.text(name)) }
		p.soleControl = power("soleDispositivePower")
		shared := power("sharedDispositivePower")
		all := decimal.Sum(p.soleControl, shared, power("soleVotingPower"), power("sharedVotingPower"))
		disclaims := isYes(page.text("isAggregateExcludeShares", "aggregateAmountExcludesCertainSharesFlag"))
		tooFew := !disclaims && p.shares.Add(one).LessThan(decimal.Max(p.soleControl, shared))
		if tooFew || (all.IsPositive() && p.shares.GreaterThan(all.Add(one))) {
			f.disagree("%s owns %s shares, which does not fit its powers to vote and sell (%s alone and %s jointly to sell)", p.name, p.shares, p.soleControl, shared)
		}
		f.filers = append(f.filers, string(edgarName(p.name)), p.cik)
		persons = append(persons, p)
	}
	return persons
}

// position is the largest line, because joint filers repeat the same shares and a parent's line adds up its children's.
func position(persons []reportingPerson, f *filing) events.Shares {
	var largest, separate decimal.Decimal
	counted := map[string]bool{}
	for _, p := range persons {
		largest = decimal.Max(largest, p.shares)
		if !counted[p.soleControl.String()] {
			counted[p.soleControl.String()] = true
			separate = separate.Add(p.soleControl)
		}
	}
	if separate.GreaterThan(largest) {
		f.say(importer.Warning, "the filers may hold different shares, up to %s together; the largest line, %s, is taken", separate, largest)
	}
	return events.Shares(largest.IntPart())
}

// institutions are the SEC's codes for advisers, funds, insurers, banks, brokers and pension plans.
var institutions = []string{"IA", "IV", "IC", "BK", "BD", "SA", "EP", "FI"}

func likelyCategory(lead reportingPerson, persons []reportingPerson) events.Category {
	is := func(p reportingPerson, codes ...string) bool {
		return slices.ContainsFunc(p.page.all("typeOfReportingPerson"), func(e *element) bool { return slices.Contains(codes, e.content) })
	}
	switch {
	case slices.ContainsFunc(persons, func(p reportingPerson) bool { return is(p, institutions...) }):
		return events.Portfolio
	case is(lead, "IN"):
		return events.Individual
	}
	return ""
}

var (
	// statedBase finds the count on which a schedule says that its percentages are based.
	statedBase  = regexp.MustCompile(`(?i)\bbased (?:up)?on [a-z() ]{0,40}(\d{1,3}(?:,\d{3}){1,4}) (?:\w+ ){0,3}?shares`)
	largeNumber = regexp.MustCompile(`\d{1,3}(?:,\d{3}){1,4}`)
	// A warrant often may not be exercised above such a percentage, which is then printed whatever the shares.
	blocker     = regexp.MustCompile(`^(4|9|19)\.9`)
	mentionsCap = regexp.MustCompile(`(?i)\b(warrant|option|issuable|conver[st]|exercis|blocker|limitation)`)
)

// checkPercentages looks for one number of shares outstanding that fits every line, and the schedule's text if that gives one.
// Each person adds its own warrants to that number (Rule 13d-3(d)(1)), and they are at most its whole position.
func checkPercentages(root *element, persons []reportingPerson, f *filing) {
	least, most := statedOutstanding(root)
	mayBeCapped := mentionsCap.MatchString(root.text("formData"))
	for _, p := range persons {
		printed := p.page.text("percentOfClass", "classPercent")
		if printed == "" || (mayBeCapped && blocker.MatchString(printed)) || !p.shares.IsPositive() {
			continue
		}
		ratio := f.number("the percentage of "+p.name, printed).Shift(-2)
		margin := decimal.New(1, max(-3, ratio.Exponent()))
		least = decimal.Max(least, p.shares.Div(ratio.Add(margin)).Sub(p.shares))
		if ratio.GreaterThan(margin) {
			most = decimal.Min(most, p.shares.Div(ratio.Sub(margin)))
		}
		if least.GreaterThan(most) || ratio.GreaterThan(one) {
			f.disagree("%s owns %s shares, printed as %s%%, which does not fit the other lines or the shares outstanding that the text gives", p.name, p.shares, printed)
		}
	}
}

// statedOutstanding is generous, because the text may go on to add or take off other counts.
func statedOutstanding(root *element) (least, most decimal.Decimal) {
	count := func(text string) decimal.Decimal { return decimal.RequireFromString(strings.ReplaceAll(text, ",", "")) }
	for _, e := range root.all("comments", "commentContent", "amountBeneficiallyOwned", "percentageOfClassSecurities") {
		text := oneLine(e.content)
		if at := statedBase.FindStringSubmatchIndex(text); at != nil {
			base, others := count(text[at[2]:at[3]]), decimal.Zero
			for _, number := range largeNumber.FindAllString(text[at[3]:], -1) {
				others = others.Add(count(number))
			}
			return base.Sub(others), base.Add(others)
		}
	}
	return decimal.Zero, decimal.NewFromInt(events.MaxShares)
}
