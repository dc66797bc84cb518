package ftse

import (
	"time"

	"github.com/shopspring/decimal"

	"github.com/floatbook/floatbook/calendar"
	"github.com/floatbook/floatbook/events"
	"github.com/floatbook/floatbook/rules"
	"github.com/floatbook/floatbook/rules/ftse/internal/ranking"
	"github.com/floatbook/floatbook/rules/ftse/internal/screens"
)

type (
	number  = *rules.Parameter[decimal.Decimal]
	count   = *rules.Parameter[int]
	dayRule = *rules.Parameter[calendar.Rule]
	months  = *rules.Parameter[[]time.Month]
	reading = *rules.Parameter[bool]
)

type parameters struct {
	set *rules.ParameterSet

	cutOff, entryCutOff, lockDown, weekStart, effective dayRule
	additionMonths                                      months

	floatPlaces                   count
	largeStake, portfolioStake    number
	buffer, lowBuffer, lowFloat   number
	unbufferedMonths              months
	expiryLiftsBuffer             reading
	minimum                       number
	warningMonths                 count
	headroomToStay, headroomToAdd number
	step, floor, returnWeight     number
	individualLimit               number
	reversalMonths, banMonths     count
	oneZeroCut                    reading

	// ftse-uk only.
	foreignMinimum, newIssueMinimum number
	newIssueMonths                  count

	// ftse-geis only.
	quarterlyEntryCutOff                 dayRule
	recordMonths, fastEntryDay           count
	lowFloatMultiple                     number
	fastFullMultiple, fastInvestMultiple number
	demutualisationMonths                count
	levelsDay                            dayRule
	chinaAFactor                         number
	screenBanMonths, longNotice          count
	lateSurveillanceStops                reading
	postponementDay, exitNotice          dayRule
	graceMonths, secondYearDays          count
	screens                              *screens.Screens
	ranker                               *ranking.Ranker
}

const (
	stated  = rules.Stated
	read    = rules.Reading
	assumed = rules.Assumed
)

func newParameters(name events.Methodology) parameters {
	p := parameters{set: rules.NewParameterSet(name)}
	p.defineTimetable()
	p.defineFloat()
	if name == uk {
		p.defineHeadroom(stated)
		p.defineUK()
	} else {
		p.defineHeadroom(assumed)
		p.defineGEIS()
		p.defineEligibility()
	}
	return p
}

func (p *parameters) defineTimetable() {
	s := p.set
	p.cutOff = s.Day("cut_off", "third friday -35 days", assumed, "UK C.ii",
		"The last day whose facts on shares, float and headroom count at a review.").
		From("2023-06-01", "last weekday -2 months")
	p.lockDown = s.Day("lock_down", "first friday", assumed, "UK B", "The day at whose end a review is decided and announced.")
	p.weekStart = s.Day("review_week", "third friday -4 days", read, "UK C.x", "The first day of the review week.")
	p.effective = s.Day("effective", "third friday +1 day", stated, "GEIS 7.2.1", "A review is in force from the first business day from this day on.")
}

func (p *parameters) defineFloat() {
	s := p.set
	p.floatPlaces = s.Count("float_places", "12", stated, "UK A", "Decimal places of the free float, rounded half up.")
	p.largeStake = s.Ratio("large_stake", "10%", stated, "Float 2", "The stake from which founders, sovereign funds, concert parties and the like are restricted.")
	p.portfolioStake = s.Ratio("portfolio_stake", "30%", stated, "Float 3", "The stake from which a portfolio holding is restricted.")
	p.buffer = s.Ratio("float_buffer", "3%", assumed, "GEIS 9.3", "The float in force stays until the measured one differs by more than this.")
	p.lowFloat = s.Ratio("low_float", "15%", assumed, "GEIS 9.3", "The float at or below which the narrower buffer applies.")
	p.lowBuffer = s.Ratio("low_float_buffer", "1%", assumed, "GEIS 9.3", "The narrower buffer.")
	p.unbufferedMonths = s.Months("unbuffered_reviews", "6", assumed, "GEIS 9.3", "The reviews that update every float, with no buffer.")
	p.expiryLiftsBuffer = s.Switch("expiry_lifts_buffer", "true", read, "Float 1", "A lock-up's expiry updates the float at the next review, with no buffer.")
	p.warningMonths = s.Count("warning_months", "24", stated, "Float 5 c", "A warning can be cleared only at a cut-off more than this many months after it.")
}

// defineHeadroom takes the basis of the ladder, which only the UK guide spells out.
func (p *parameters) defineHeadroom(ladder rules.Basis) {
	s := p.set
	p.headroomToStay = s.Ratio("headroom_to_stay", "10%", stated, "UK C.ii", "A member with less headroom is cut.")
	p.headroomToAdd = s.Ratio("headroom_to_add", "20%", stated, "UK C.i, viii", "The headroom needed for an addition, a tranche or a reversal.")
	p.step = s.Ratio("headroom_step", "10%", ladder, "UK C.iii", "The points of weight in one cut or reversal.")
	p.floor = s.Ratio("headroom_floor", "5%", stated, "UK C.vii", "An adjusted member that a cut or a lower limit leaves at this or less is deleted.")
	p.returnWeight = s.Ratio("return_weight", "5%", stated, "UK C.xvi", "The weight at which a security deleted for headroom returns.")
	p.individualLimit = s.Ratio("individual_limit", "1%", stated, "UK C.xiii", "A limit for each foreign investor of this or less bars an addition.")
	p.reversalMonths = s.Count("reversal_months", "6", stated, "UK C.xiv", "Months from a cut to the first cut-off at which it can be reversed.")
	p.banMonths = s.Count("ban_months", "12", stated, "UK C.xv", "Months from a deletion for headroom to the first cut-off at which it can return.")
	p.oneZeroCut = s.Switch("one_zero_headroom_cut", "true", read, "UK C.iv",
		"Zero headroom cuts at most once from one review to the next, and not while a review's cut is still to land.")
}

func (p *parameters) defineUK() {
	s := p.set
	p.entryCutOff = s.Day("entry_cut_off", "first friday -3 days", assumed, "UK C.ii", "The last day whose facts count for an addition.")
	p.additionMonths = s.Months("addition_reviews", "3 6 9 12", stated, "UK C.ii", "The reviews that add securities.")
	p.minimum = s.Ratio("minimum_float", "10%", stated, "UK A", "The least float of a company incorporated in the United Kingdom.")
	p.foreignMinimum = s.Ratio("minimum_float_foreign", "25%", stated, "UK A", "The least float of any other company.")
	p.newIssueMinimum = s.Ratio("minimum_float_new_issue", "5%", stated, "UK A", "A new issue that expects to meet the minimum needs more than this.")
	p.newIssueMonths = s.Count("new_issue_months", "12", stated, "UK A", "Months from its first trading day for which it does.")
}

func (p *parameters) defineGEIS() {
	s := p.set
	p.entryCutOff = s.Day("entry_cut_off", "last weekday -3 months", stated, "GEIS 7.2.1", "The last day whose facts count for an addition at a semi-annual review.")
	p.quarterlyEntryCutOff = s.Day("quarterly_entry_cut_off", "last weekday -2 months", stated, "GEIS 7.6.1", "The same at the other reviews, which add only IPOs.")
	p.additionMonths = s.Months("addition_reviews", "3 9", stated, "GEIS 7.1.1", "The semi-annual reviews.")
	p.minimum = s.Ratio("minimum_float", "5%", stated, "GEIS 6.2 A", "The float must be above this.")
	p.lowFloatMultiple = s.Amount("low_float_multiple", "10", stated, "GEIS 6.2 A, 8.1.1", "A lower float is enough above this many times the region's inclusion level.")
	p.recordMonths = s.Count("trading_record_months", "3", read, "GEIS 8.1.3 B", "Months from an IPO's first trading day to the entry cut-off.")
	p.fastEntryDay = s.Count("fast_entry_day", "5", stated, "GEIS 8.1.3 A", "A fast entrant is added after the close of this trading day.")
	p.fastFullMultiple = s.Amount("fast_entry_full_multiple", "1.5", stated, "GEIS 8.1.1", "The company's full value must be above this many times the mid cap level.")
	p.fastInvestMultiple = s.Amount("fast_entry_investable_multiple", "0.5", stated, "GEIS 8.1.1", "The offer's investable value must be above this many times the mid cap level.")
	p.demutualisationMonths = s.Count("demutualisation_months", "1", stated, "GEIS 8.1.3 D", "Months for which a demutualisation's fast entry is deferred.")
	p.levelsDay = s.Day("fast_entry_levels_day", "last weekday -2 months", stated, "GEIS 8.1.2", "The day to which a review's fast-entry levels are moved with the index.")
}

func (p *parameters) defineEligibility() {
	s := p.set
	p.screens, p.ranker = screens.New(s), ranking.New(s)
	p.chinaAFactor = s.Ratio("china_a_factor", "0", assumed, "GEIS Appendix D",
		"The inclusion factor of China A shares. The text gives the four tranches' months and their total, but not their sizes.").
		From("2019-06-01", "5%").From("2019-09-01", "15%").From("2020-03-01", "17.5%").From("2020-06-01", "25%")
	p.screenBanMonths = s.Count("screen_ban_months", "12", stated, "GEIS 6.4.1, 6.6.1", "Months from a deletion for surveillance or for not trading to the first cut-off at which it can return.")
	p.lateSurveillanceStops = s.Switch("late_surveillance_stops", "true", read, "GEIS 6.4.1", "Surveillance that begins after the cut-off stops the review's addition or change.")
	p.postponementDay = s.Day("postponement_day", "third friday -1 day", stated, "GEIS 6.4.2", "The day on which a segment that postpones a review's changes is looked at.")
	p.longNotice = s.Count("long_notice_days", "5", stated, "GEIS 6.4.2, 6.5.3", "The 5 of T+5, for a postponed change and for an exit before a second year on the SEC's list.")
	p.exitNotice = s.Day("hfcaa_notice", "third friday -28 days", read, "GEIS 6.5.2", "The day at whose end a US listing's exit at a review is announced, to give four weeks' notice.")
	p.graceMonths = s.Count("hfcaa_grace_months", "3", stated, "GEIS 6.5.3", "Months on the SEC's list in which a local listing may be announced.")
	p.secondYearDays = s.Count("hfcaa_second_year_days", "28", stated, "GEIS 6.5.3", "A local listing must trade this many days before the second year is reported.")
}
