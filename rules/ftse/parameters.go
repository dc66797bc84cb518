package ftse

import (
	"time"

	"github.com/shopspring/decimal"

	"github.com/floatbook/floatbook/calendar"
	"github.com/floatbook/floatbook/events"
	"github.com/floatbook/floatbook/rules"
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
	reversalStep, individualLimit number
	reversalMonths, banMonths     count
	oneZeroCut                    reading

	ukParameters
	geisParameters
}

const (
	stated   = rules.Stated
	read     = rules.Reading
	assumed  = rules.Assumed
	observed = rules.Observed
)

const inNotices = "FTSE/JSE notices of 24 January 2023 and 2 February 2026."

// sharedParameters defines those that both series have. Only the UK guide states the size of a headroom cut, so each series gives its basis.
func sharedParameters(name events.Methodology, cutBasis rules.Basis) parameters {
	p := parameters{set: rules.NewParameterSet(name)}
	p.defineTimetable()
	p.defineFloat()
	p.defineHeadroom(cutBasis)
	return p
}

func (p *parameters) defineTimetable() {
	s := p.set
	p.cutOff = s.Day("cut_off", "third friday -35 days", observed, "UK C.ii",
		"The last day whose facts on shares, float and headroom count at a review.").
		From("2023-06-01", "last weekday -2 months").SeenIn("FTSE and FTSE/JSE notices of ten reviews from 2016 to 2026.")
	p.lockDown = s.Day("lock_down", "first friday", observed, "UK B", "The day at whose end a review is decided and announced.").
		SeenIn("FTSE and FTSE/JSE notices of five reviews from 2019 to 2026.")
	p.weekStart = s.Day("review_week", "third friday -4 days", read, "UK C.x", "The first day of the review week.")
	p.effective = s.Day("effective", "third friday +1 day", stated, "GEIS 7.2.1", "A review is in force from the first business day from this day on.")
}

func (p *parameters) defineFloat() {
	s := p.set
	p.floatPlaces = s.Count("float_places", "12", stated, "UK A", "Decimal places of the free float, rounded half up.")
	p.largeStake = s.Ratio("large_stake", "10%", stated, "Float 2", "The stake from which founders, sovereign funds, concert parties and the like are restricted.")
	p.portfolioStake = s.Ratio("portfolio_stake", "30%", stated, "Float 3", "The stake from which a portfolio holding is restricted.")
	p.buffer = s.Ratio("float_buffer", "3%", observed, "GEIS 9.3", "The float in force stays until the measured one differs by more than this.").SeenIn(inNotices)
	p.lowFloat = s.Ratio("low_float", "15%", observed, "GEIS 9.3", "The float at or below which the narrower buffer applies.").SeenIn(inNotices)
	p.lowBuffer = s.Ratio("low_float_buffer", "1%", observed, "GEIS 9.3", "The narrower buffer.").SeenIn(inNotices)
	p.unbufferedMonths = s.Months("unbuffered_reviews", "6", observed, "GEIS 9.3", "The reviews that update every float, with no buffer.").SeenIn(inNotices)
	p.expiryLiftsBuffer = s.Switch("expiry_lifts_buffer", "true", read, "Float 1", "A lock-up's expiry updates the float at the next review, with no buffer.")
	p.warningMonths = s.Count("warning_months", "24", stated, "Float 5 c", "A warning can be cleared only at a cut-off more than this many months after it.")
}

func (p *parameters) defineHeadroom(cutBasis rules.Basis) {
	s := p.set
	p.headroomToStay = s.Ratio("headroom_to_stay", "10%", stated, "UK C.ii", "A member with less headroom is cut.")
	p.headroomToAdd = s.Ratio("headroom_to_add", "20%", stated, "UK C.i, viii", "The headroom needed for an addition, a tranche or a reversal.")
	p.step = s.Ratio("headroom_step", "10%", cutBasis, "UK C.iii", "The points of weight in one cut.")
	p.reversalStep = s.Ratio("headroom_reversal_step", "0", cutBasis, "UK C.viii", "The points of weight in one reversal. With 0 they are those of a cut.")
	p.floor = s.Ratio("headroom_floor", "5%", stated, "UK C.vii", "An adjusted member that a cut or a lower limit leaves at this or less is deleted.")
	p.returnWeight = s.Ratio("return_weight", "5%", stated, "UK C.xvi", "The weight at which a security deleted for headroom returns.")
	p.individualLimit = s.Ratio("individual_limit", "1%", stated, "UK C.xiii", "A limit for each foreign investor of this or less bars an addition.")
	p.reversalMonths = s.Count("reversal_months", "6", stated, "UK C.xiv", "Months from a cut to the first cut-off at which it can be reversed.")
	p.banMonths = s.Count("ban_months", "12", stated, "UK C.xv", "Months from a deletion for headroom to the first cut-off at which it can return.")
	p.oneZeroCut = s.Switch("one_zero_headroom_cut", "true", read, "UK C.iv",
		"Zero headroom cuts at most once from one review to the next, and not while a review's cut is still to land.")
}
