package screens

import (
	"slices"

	"github.com/floatbook/floatbook/calendar"
	"github.com/floatbook/floatbook/events"
	"github.com/floatbook/floatbook/internal/calc/exact"
	"github.com/floatbook/floatbook/internal/calc/facts"
	"github.com/floatbook/floatbook/rules"
)

const (
	year     = 12 // months
	halfYear = 6
)

// A Record is the volumes that were reported for the year up to a cut-off.
// A day without a report is unknown: only a volume of 0, or a suspension, says that there was no trade.
type Record struct {
	cutOff calendar.Day
	// months begins with that of the cut-off, and goes back.
	months         [year]period
	reported, idle int
	// latest is the record of the last volume, which stands for them all among a change's causes.
	latest events.Seq
	// suspension is the record of the year's last suspension, if it had one.
	suspension events.Seq
}

// A period is some days' volumes, in the shares of its last day.
type period struct {
	end  calendar.Day
	days int
	// twiceMedian is a whole number even where the median lies between two days.
	twiceMedian events.Shares
}

// Read goes through a security's year once.
func Read(c *rules.Context, cutOff calendar.Day) (r Record) {
	r.cutOff = cutOff
	yearAgo := cutOff.AddMonths(-year)
	silent, suspension := suspendedDays(c, yearAgo, cutOff)
	r.suspension = suspension
	if !c.Security.HasCloses() {
		r.idle = len(silent)
		return r
	}
	var scratch [31]events.Shares
	volumes, month := scratch[:0], cutOff.Month()
	first, end := month.First(), cutOff
	spinOff := c.Security.LastSpinOff(facts.At(cutOff)) // liquidity is tested from it (GEIS 9.4)
	closeMonth := func() {
		if back := int(cutOff.Month() - month); back < year {
			r.months[back] = periodOf(volumes, end)
		}
	}
	for day := range c.Security.Volumes(facts.At(cutOff)) {
		if day.Effective <= yearAgo {
			break
		}
		if !counts(c.Calendar, &day) {
			continue
		}
		if day.Effective < first {
			closeMonth()
			volumes, month = volumes[:0], day.Effective.Month()
			first, end = month.First(), month.Last()
		}
		if day.Effective >= spinOff {
			volumes = append(volumes, inSharesOf(c.Security, &day, facts.AsOf{Known: cutOff, Effective: end}))
		}
		r.reported++
		if r.latest == 0 {
			r.latest = day.Seq
		}
		if silent != nil {
			delete(silent, day.Effective)
		}
		if day.Shares == 0 {
			r.idle++
		}
	}
	closeMonth()
	r.idle += len(silent)
	return r
}

// suspendedDays returns the standard trading days, after one day and up to a cut-off, on which dealing was suspended,
// and the record of the last suspension among them.
func suspendedDays(c *rules.Context, after, cutOff calendar.Day) (days map[calendar.Day]bool, last events.Seq) {
	if _, ever := facts.Latest[*events.TradingSuspended](c.Security.Other, facts.At(cutOff)); !ever {
		return nil, 0
	}
	days = map[calendar.Day]bool{}
	for d := after + 1; d <= cutOff; d++ {
		if since, suspended := c.Security.Suspension(facts.AsOf{Known: cutOff, Effective: d}); suspended && isStandard(c.Calendar, d) {
			days[d], last = true, since.Seq
		}
	}
	return days, last
}

// counts reports whether a volume is that of a standard trading day. A trade on a weekday proves that it was one.
func counts(days *calendar.Calendar, day *facts.Volume) bool {
	return (day.Shares > 0 && day.Effective.IsWeekday()) || isStandard(days, day.Effective)
}

// isStandard includes the Sundays of a market that trades on them, and leaves out special sessions (GEIS 6.6.1).
func isStandard(days *calendar.Calendar, d calendar.Day) bool {
	return !days.IsWeekend(d) && !days.IsHoliday(d)
}

// inSharesOf restates a volume, to the nearest share, for the splits up to a view.
func inSharesOf(s *facts.Security, day *facts.Volume, v facts.AsOf) events.Shares {
	if len(s.Splits) == 0 {
		return day.Shares
	}
	factor := s.SplitFactor(day.Effective, v)
	if factor.Cmp(exact.Int(1)) == 0 {
		return day.Shares
	}
	return events.Shares(exact.Min(exact.Int(day.Shares).Mul(factor), exact.Int(events.Shares(events.MaxShares))).Round(0).IntPart())
}

func periodOf(volumes []events.Shares, end calendar.Day) period {
	n := len(volumes)
	if n == 0 {
		return period{}
	}
	slices.Sort(volumes)
	return period{end, n, volumes[(n-1)/2] + volumes[n/2]}
}

// Trading implements GEIS 6.6.1. A new issue's allowance is pro rata to the days since it listed.
func (s *Screens) Trading(c *rules.Context, r *Record) *Failure {
	if r.reported == 0 && r.idle == 0 {
		c.Note(Trading, rules.NotTested, "no volumes were supplied")
		return nil
	}
	limit, causes := s.idleDays.At(c), []events.Seq{r.latest, r.suspension}
	yearAgo, listed := r.cutOff.AddMonths(-year), c.Security.Listed.Effective
	_, spunOff := facts.Latest[*events.SpinoffDistributed](c.Security.Received, facts.At(r.cutOff))
	if newIssue := c.Security.IPO() != nil || spunOff; r.idle == 0 || !newIssue || listed <= yearAgo {
		return outcome(c, Trading, r.idle < limit, causes, "it did not trade on %d days of the year to %s, and %d would fail; %d days' volumes were supplied",
			r.idle, r.cutOff, limit, r.reported)
	}
	inYear, sinceListing := 0, 0
	for d := yearAgo + 1; d <= r.cutOff; d++ {
		if isStandard(c.Calendar, d) {
			inYear++
			if d >= listed {
				sinceListing++
			}
		}
	}
	if sinceListing == 0 {
		c.Note(Trading, rules.NotTested, "it had not started trading by %s", r.cutOff)
		return nil
	}
	idle, bar := exact.Int(r.idle).Div(exact.Int(sinceListing)), exact.Int(limit).Div(exact.Int(inYear))
	return outcome(c, Trading, bar.Above(idle), causes, "it did not trade on %d of the %d days since it listed, which is %s; %d of the year's %d, or %s, would fail",
		r.idle, sinceListing, rules.ExactPercent(idle), limit, inYear, rules.ExactPercent(bar))
}
