package topix

import (
	"time"

	"github.com/shopspring/decimal"

	"github.com/floatbook/floatbook/calendar"
	"github.com/floatbook/floatbook/rules"
	"github.com/floatbook/floatbook/rules/internal/factor"
)

type parameters struct {
	set *rules.ParameterSet

	days                        factor.Timetable
	reviewLag                   *rules.Parameter[int]
	annualReport, addCandidates *rules.Parameter[bool]

	marketTransfers, stockTransfers, pooledFree *rules.Parameter[bool]

	majorHolders, extraordinaryPlaces *rules.Parameter[int]
	step, minimum                     *rules.Parameter[decimal.Decimal]

	liquidityFactor  *rules.Parameter[decimal.Decimal]
	liquidityReviews *rules.Parameter[[]time.Month]
	baseDay          *rules.Parameter[calendar.Rule]
	listingMonths    *rules.Parameter[int]
	openingLiquidity *rules.Parameter[bool]

	specifiedEquityFrom *rules.Parameter[calendar.Day]
	stages              *rules.Parameter[int]
	limit               *rules.Parameter[decimal.Decimal]
	limitEveryFall      *rules.Parameter[bool]
}

func newParameters() parameters {
	p := parameters{set: rules.NewParameterSet(name)}
	p.defineReviews()
	p.defineObserved()
	p.defineLiquidity()
	p.defineTransition()
	return p
}

func (p *parameters) defineReviews() {
	s := p.set
	p.days.CutOff = s.Day("cut_off", "fifth business day -1 day", rules.Assumed, "FFW (2)", "A review uses the facts known by the end of this day.")
	p.days.Announced = s.Day("announced", "fifth business day", rules.Stated, "FFW (2), (4)", "The day at whose end a review is decided and announced.")
	p.days.Effective = s.Day("effective", "last business day", rules.Stated, "FFW (2), (4)", "A review is in force from the first business day from this day on.")
	p.reviewLag = s.Count("review_months", "7", rules.Stated, "FFW (2)", "Months from the end of the quarter in which a fiscal year ends to its review.")
	p.annualReport = s.Switch("annual_report", "true", rules.Reading, "FFW (1), (5) a",
		"A periodic review takes the facts effective by the fiscal year end, and passes over a security registered later.")
	p.addCandidates = s.Switch("add_candidates", "true", rules.Assumed, "FFW (4)", "A security registered as a non-member joins at its periodic review.")
	p.majorHolders = s.Count("major_holders", "10", rules.Stated, "FFW (5) b", "How many of the largest holders are not free.")
	p.step = s.Ratio("step", "0.05", rules.Stated, "FFW (2)", "The float is rounded up to a multiple of this; 0 leaves it to five places.")
	p.minimum = s.Ratio("minimum", "0.05", rules.Stated, "FFW (2)", "The least float that a periodic review gives.")
	p.extraordinaryPlaces = s.Count("extraordinary_places", "5", rules.Reading, "FFW (1), (3)",
		"An extraordinary review, or a stock transfer's float, is rounded half up to this many places, without the step.")
}

func (p *parameters) defineObserved() {
	s := p.set
	p.pooledFree = s.Switch("pooled_free", "true", rules.Observed, "FFW (5) b",
		"A pooled account, such as a global custodian's, is free although it is among the largest holders.").
		SeenIn("Weights implied by a TOPIX fund's basket of December 2025 leave global custodians' omnibus accounts free, and not Japanese trust banks' accounts.")
	p.marketTransfers = s.Switch("market_transfers", "true", rules.Observed, "FFW (4)",
		"A candidate that moves to an eligible market joins as a new listing does, counted from that day.").
		SeenIn("The exchange's list for 30 January 2015 adds three market transfers together with three new listings.")
	p.stockTransfers = s.Switch("stock_transfers", "true", rules.Observed, "FFW (4)",
		"A company listed through a stock transfer joins on its listing day, with a float that is not rounded up.").
		SeenIn("A JPX-Nikkei 400 notice of 2016, and the exchange's notices on Kansai Mirai (2018), ASKA and Infroneer (2021).")
}

func (p *parameters) defineLiquidity() {
	s := p.set
	p.liquidityFactor = s.Ratio("liquidity_factor", "0.75", rules.Stated, "FFW (4)", "Multiplies the float of a thinly traded or newly included security.")
	p.liquidityReviews = s.Months("liquidity_reviews", "4", rules.Stated, "FFW (4)", "The reviews that apply and lift the liquidity factor.")
	p.baseDay = s.Day("liquidity_base_day", "last day -2 months", rules.Stated, "FFW (4)", "A security that joined after this day is left for the next such review.")
	p.listingMonths = s.Count("listing_months", "1", rules.Stated, "FFW (4)", "Months from the month of a listing to the one at whose end it joins.")
	p.openingLiquidity = s.Switch("opening_liquidity", "true", rules.Reading, "FFW (4)",
		"An assessment that is at hand for an opening weight says that the security is already under the factor.")
}

func (p *parameters) defineTransition() {
	s := p.set
	p.specifiedEquityFrom = s.Date("specified_equity_from", "2022-04-28", rules.Stated, "FFW (6) a",
		"Other listed companies' stakes are not free from this day, the transition's first stage.")
	p.stages = s.Count("transition_stages", "3", rules.Assumed, "FFW (6) a", "The transition is this many equal steps, a month apart.")
	p.limit = s.Ratio("transition_limit", "0.1", rules.Stated, "FFW (6) a", "The most by which the transition, or a review that completes it, lowers a float.")
	p.limitEveryFall = s.Switch("limit_every_fall", "false", rules.Reading, "FFW (6) a",
		"Later reviews limit every security's fall, not only those of the securities that the transition limited.")
}
