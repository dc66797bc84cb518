package importer

import (
	"cmp"
	"errors"
	"fmt"
	"slices"

	"github.com/shopspring/decimal"

	"github.com/floatbook/floatbook/events"
)

// sharesFromPercent gives a count to a holder or lock-up that is stated only as a percentage.
func (im *Importer) sharesFromPercent(r *record) *Fault {
	if !im.Kind.listsHolders() || r.has(fieldShares) {
		return nil
	}
	if !r.has(fieldIssued) {
		return r.fault(fieldShares, errors.New("the row has a percentage, but neither its shares nor the shares in issue; fill in either"))
	}
	r.values[fieldShares] = value{text: r.ratio(fieldPercent).Mul(r.ratio(fieldIssued)).Round(0).String()}
	im.notes.count(Assumed, "counts worked out from a percentage of the shares in issue", r.place, "")
	return nil
}

// lastPlace is one unit of the last digit to which a column prints its ratios.
func (c *column) lastPlace() decimal.Decimal {
	if c.unit == Fraction {
		return decimal.New(1, -c.places)
	}
	return decimal.New(1, -c.places-2)
}

// Publishers leave treasury or depository shares out of the whole, so a percentage may be a little off its count.
var (
	notableGap = decimal.New(1, -2)
	grossGap   = decimal.New(1, -1)
)

// checkStake holds a row's count against its percentage of each whole that the publisher may have meant.
func (im *Importer) checkStake(r *record, count, percent Field, wholes ...int64) *Fault {
	c := r.plan.column(percent)
	if c == nil || !r.has(percent) || !r.has(count) || wholes[0] == 0 {
		return nil
	}
	printed := r.ratio(percent)
	within := func(gap decimal.Decimal) bool {
		return slices.ContainsFunc(wholes, func(whole int64) bool {
			all := decimal.NewFromInt(whole)
			slack := printed.Mul(gap).Add(c.lastPlace()).Mul(all).Add(decimal.NewFromInt(r.plan.rounding() + 1))
			return !printed.Mul(all).Sub(r.ratio(count)).Abs().GreaterThan(slack)
		})
	}
	switch {
	case within(notableGap):
	case within(grossGap):
		im.notes.count(Warning, "percentages that differ a little from their counts, which were used", r.place, r.subject())
	default:
		return r.fault(percent, fmt.Errorf("%d of %d shares is %s%%, not %s%%; correct either, or give the --unit of the counts",
			r.count(count), wholes[0], r.ratio(count).Shift(2).DivRound(decimal.NewFromInt(wholes[0]), 4), printed.Shift(2)))
	}
	return nil
}

// checkStakes holds a register's percentages against the shares in issue or, without those, against each other.
func (im *Importer) checkStakes(reg *register, lines []line, typed []events.Holding) *Fault {
	if reg.issued == nil {
		return checkProportions(lines)
	}
	issued := reg.issued.count(fieldIssued)
	outstanding := issued
	for _, h := range typed {
		if h.Category == events.Treasury {
			outstanding = max(1, outstanding-int64(h.Shares))
		}
	}
	var first *Fault
	for _, l := range lines {
		first = cmp.Or(first, im.checkStake(l.row, fieldShares, fieldPercent, issued, outstanding))
	}
	return first
}

// checkProportions finds a count in another unit than its neighbours, or with a digit too many.
func checkProportions(lines []line) *Fault {
	var least, most bracket
	for _, l := range lines {
		b, usable := bracketOf(l)
		if usable && (least.line.row == nil || b.high.LessThan(least.high)) {
			least = b
		}
		if usable && b.low.GreaterThan(most.low) {
			most = b
		}
	}
	if least.line.row == nil || !most.low.GreaterThan(least.high.Mul(decimal.NewFromInt(5))) {
		return nil
	}
	return least.line.row.fault(fieldPercent, fmt.Errorf("the count and percentage give %s shares in issue, and those at %s give %s; correct either row",
		least.best, most.line.row.place, most.best))
}
