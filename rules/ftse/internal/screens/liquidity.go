package screens

import (
	"fmt"
	"slices"
	"strings"

	"github.com/shopspring/decimal"

	"github.com/floatbook/floatbook/calendar"
	"github.com/floatbook/floatbook/events"
	"github.com/floatbook/floatbook/internal/calc/exact"
	"github.com/floatbook/floatbook/internal/calc/facts"
	"github.com/floatbook/floatbook/rules"
)

// Testable reports whether a record has enough months for the liquidity screen.
func (s *Screens) Testable(c *rules.Context, r *Record) bool {
	if r.reported == 0 {
		return false
	}
	tested, days := 0, max(s.daysInMonth.At(c), 1)
	for _, month := range r.months {
		if month.days >= days {
			tested++
		}
	}
	return tested >= max(s.leastMonths.At(c), 1)
}

// Liquid implements GEIS 6.3.1, for a security of which a part, weight, is investable.
func (s *Screens) Liquid(c *rules.Context, r *Record, weight decimal.Decimal, member bool) *Failure {
	if !s.Testable(c, r) {
		c.Note(Liquidity, rules.NotTested, "too few volumes were supplied")
		return nil
	}
	turnover, months := s.turnoverToEnter, s.monthsToEnter
	if member {
		turnover, months = s.turnoverToStay, s.monthsToStay
	}
	bar := newBar(c, r.cutOff, weight, turnover.At(c))
	var whole, recent tally
	var medians []string
	days := max(s.daysInMonth.At(c), 1)
	for back, month := range slices.Backward(r.months[:]) {
		if month.days < days {
			continue
		}
		passed := bar.clears(month)
		whole.add(passed)
		if back < halfYear {
			recent.add(passed)
		}
		if c.Explaining() {
			medians = append(medians, fmt.Sprintf("%s %s", month.end.Month(), bar.turnover(month)))
		}
	}
	c.Note(Liquidity, rules.Measured, "the median day's volume as a part of the investable shares: %s", strings.Join(medians, ", "))
	causes, needed := []events.Seq{r.latest}, whole.needs(months.At(c), year)
	if whole.passed >= needed || !member || recent.tested == 0 {
		return outcome(c, Liquidity, whole.passed >= needed, causes, "it reached %s in %d of %d months, and needs %d",
			rules.Percent(turnover.At(c)), whole.passed, whole.tested, needed)
	}
	recentNeeded := recent.needs(s.recentToStay.At(c), halfYear)
	return outcome(c, Liquidity, recent.passed >= recentNeeded, causes, "it reached %s in %d of %d months, short of %d; of the last %d it did in %d, and needs %d",
		rules.Percent(turnover.At(c)), whole.passed, whole.tested, needed, recent.tested, recent.passed, recentNeeded)
}

// Demonstrated tests a demutualisation's first days as one month. Here no data is no proof (GEIS 8.1.3 D).
func (s *Screens) Demonstrated(c *rules.Context, from, to calendar.Day, weight decimal.Decimal) bool {
	var volumes []events.Shares
	for day := range c.Security.Volumes(facts.At(to)) {
		if day.Effective >= from && counts(c.Calendar, &day) {
			volumes = append(volumes, inSharesOf(c.Security, &day, facts.At(to)))
		}
	}
	if len(volumes) < max(s.daysInMonth.At(c), 1) {
		c.Note(Liquidity, rules.NotTested, "too few volumes were supplied to demonstrate liquidity since %s", from)
		return false
	}
	bar, days := newBar(c, to, weight, s.turnoverToEnter.At(c)), periodOf(volumes, to)
	passed := bar.clears(days)
	return c.Screen(Liquidity, passed, "the median day since %s traded %s of the investable shares, and needs %s",
		from, bar.turnover(days), rules.Percent(s.turnoverToEnter.At(c)))
}

// HighPriced tests the first condition of GEIS 6.3.2.
func (s *Screens) HighPriced(c *rules.Context, price, investable exact.Fraction) bool {
	least, leastValue := exact.Of(s.highPrice.At(c)), exact.Of(s.highValue.At(c))
	return c.Screen(HighPrice, price.Above(least) || investable.Above(leastValue),
		"the price of USD %s must be above USD %s, or the investable value of USD %s above USD %s", price, least, investable, leastValue)
}

type tally struct{ tested, passed int }

func (t *tally) add(passed bool) {
	t.tested++
	if passed {
		t.passed++
	}
}

// needs scales "n months of so many" to the months tested, rounding up.
func (t *tally) needs(n, of int) int { return (t.tested*n + of - 1) / of }

// A bar is the volume that a median day must reach. It follows the shares in issue, with the cut-off's weight.
type bar struct {
	security *facts.Security
	cutOff   facts.AsOf
	// investable is the part of the shares in issue, treasury shares included, that is investable.
	investable, needed exact.Fraction
	// issued is the last period's shares, and twice the bar for them: most periods have the same.
	issued, twice exact.Fraction
}

func newBar(c *rules.Context, cutOff calendar.Day, weight, turnover decimal.Decimal) bar {
	b := bar{security: c.Security, cutOff: facts.At(cutOff), investable: exact.Of(weight), needed: exact.Of(turnover)}
	if issued, outstanding := c.Security.Issued(b.cutOff), Outstanding(c, b.cutOff); issued.Above(outstanding) && issued.Sign() > 0 {
		b.investable = b.investable.Mul(outstanding).Div(issued)
	}
	return b
}

func (b *bar) clears(p period) bool {
	issued := b.security.Issued(facts.AsOf{Known: b.cutOff.Known, Effective: p.end})
	if issued.Sign() == 0 { // the volumes go back further than the share counts
		issued = b.security.Issued(b.cutOff).Div(b.security.SplitFactor(p.end, b.cutOff))
	}
	if issued.Cmp(b.issued) != 0 {
		b.issued, b.twice = issued, issued.Mul(b.investable).Mul(b.needed).Mul(exact.Int(2)).Ceil()
	}
	return exact.Int(p.twiceMedian).AtLeast(b.twice)
}

// turnover is for the period that was cleared last.
func (b *bar) turnover(p period) rules.ExactPercent {
	shares := b.issued.Mul(b.investable).Mul(exact.Int(2))
	if shares.Sign() <= 0 {
		return rules.ExactPercent{}
	}
	return rules.ExactPercent(exact.Int(p.twiceMedian).Div(shares))
}
