package moex

import (
	"github.com/shopspring/decimal"

	"github.com/floatbook/floatbook/rules"
	"github.com/floatbook/floatbook/rules/internal/factor"
)

type parameters struct {
	set *rules.ParameterSet

	days                                              factor.Timetable
	places                                            *rules.Parameter[int]
	largeStake, buffer, bufferAbove                   *rules.Parameter[decimal.Decimal]
	roundStakes                                       *rules.Parameter[bool]
	bufferExtraordinary, listingAtOnce, addCandidates *rules.Parameter[bool]

	minimumHolders, graceMonths   *rules.Parameter[int]
	minimumLiquidity              *rules.Parameter[decimal.Decimal]
	tradingDays, liquidityMonths  *rules.Parameter[int]
	zeroFlagged, zeroEndsWithFlag *rules.Parameter[bool]
}

func newParameters() parameters {
	p := parameters{set: rules.NewParameterSet(name)}
	p.defineApproval()
	p.defineCriteria()
	return p
}

func (p *parameters) defineApproval() {
	s := p.set
	p.days.CutOff = s.Day("cut_off", "first thursday -1 day", rules.Observed, "MOEX 3.1", "The last day whose facts count at an approval.").
		From("2017-09-01", "first thursday -7 days").
		SeenIn("It is the day before the exchange's release of its index lists.")
	p.days.Announced = s.Day("announced", "first thursday", rules.Observed, "MOEX 3.1", "The day at whose end factors are approved and announced.").
		From("2017-09-01", "first thursday -6 days").
		SeenIn("The text says no later than the first Thursday. Of 11 releases since September 2017, 8 came six days before it and 3 seven.")
	p.days.Effective = s.Day("effective", "fourteenth day +2 business days", rules.Observed, "MOEX 3.5",
		"The index review: an approved factor is in force from the first business day from this day on.").
		From("2016-09-01", "third thursday +1 day").
		SeenIn("The first days of the quarterly bases of the exchange's main index since December 2012.")
	p.places = s.Count("places", "2", rules.Stated, "MOEX 2.7", "Decimal places of the factor, rounded half up.")
	p.largeStake = s.Ratio("large_stake", "5%", rules.Stated, "MOEX 2.5.7", "The stake from which a company, a person or an affiliated group is not free.")
	p.roundStakes = s.Switch("round_stakes", "true", rules.Reading, "MOEX 2.5.12", "A stake is rounded half up to a whole percent before it is tested.")
	p.bufferAbove = s.Ratio("buffer_above", "0.15", rules.Stated, "MOEX 3.4", "Only a factor above this has a buffer.")
	p.buffer = s.Ratio("buffer", "0.02", rules.Reading, "MOEX 3.4", "A factor stays when the rounded new one is within this of it; 0 updates every factor.")
	p.bufferExtraordinary = s.Switch("buffer_extraordinary", "false", rules.Reading, "MOEX 3.2, 3.4", "The buffer also holds at an extraordinary approval.")
	p.listingAtOnce = s.Switch("listing_at_once", "false", rules.Reading, "MOEX 3.2, 3.5",
		"A new listing's first factor is in force after T+2, not from the index review after its first quarterly approval.")
	p.addCandidates = s.Switch("add_candidates", "true", rules.Assumed, "MOEX 1.3", "A security registered as a non-member joins with its first quarterly approval.")
}

func (p *parameters) defineCriteria() {
	s := p.set
	p.minimumHolders = s.Count("minimum_holders", "100", rules.Stated, "MOEX 2.6.1", "A security with fewer holders is flagged.")
	p.graceMonths = s.Count("ipo_grace_months", "6", rules.Stated, "MOEX 2.6.1", "Months from an IPO to the first count of holders that is tested.")
	p.minimumLiquidity = s.Ratio("minimum_liquidity", "0.1%", rules.Stated, "MOEX 2.6.2", "A security with a lower liquidity coefficient is flagged.")
	p.tradingDays = s.Count("trading_days", "247", rules.Assumed, "MOEX 2.6.2",
		"The coefficient is the median daily traded value, times this, over the average free-float capitalisation.")
	p.liquidityMonths = s.Count("liquidity_months", "3", rules.Stated, "MOEX 2.6.2", "The months of closes behind the coefficient.")
	p.zeroFlagged = s.Switch("zero_flagged", "false", rules.Reading, "MOEX 2.6", "Each approval gives a flagged security a factor of 0, with no decision needed.")
	p.zeroEndsWithFlag = s.Switch("zero_ends_with_flag", "true", rules.Reading, "MOEX 2.6",
		"A decision to zero a flagged security ends at the first approval at which it meets the criteria that it failed.")
}
