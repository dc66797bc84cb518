package levels

import (
	"slices"

	"github.com/floatbook/floatbook/calendar"
	"github.com/floatbook/floatbook/internal/calc/exact"
	"github.com/floatbook/floatbook/internal/calc/facts"
)

// volumeDays is the number of trading days by whose median volume a trade is measured.
const volumeDays = 60

// A volume is a number of shares, as they were counted on a day.
type volume struct {
	shares exact.Fraction
	day    calendar.Day
}

// volumeOn returns the median daily volume in the shares of a day, or 0 if no recent close has a volume.
func (p *position) volumeOn(day calendar.Day) exact.Fraction {
	if p.median == nil {
		p.median = new(p.medianVolume())
	}
	s, m := p.Security, p.median
	return m.shares.Mul(s.SplitFactor(m.day, facts.InEffect(day))).Div(s.SplitFactor(day, facts.InEffect(m.day)))
}

// medianVolume reads the trading days that end with the latest close. A day without a volume is left out.
func (l *Line) medianVolume() volume {
	latest, priced := l.Security.Close(facts.Everything)
	if !priced {
		return volume{}
	}
	first, v := l.Exchange.Before(latest.Effective+1, volumeDays), facts.InEffect(latest.Effective)
	volumes := make([]exact.Fraction, 0, volumeDays)
	for traded := range l.Security.Volumes(v) {
		if traded.Effective < first || len(volumes) == volumeDays {
			break
		}
		volumes = append(volumes, exact.Int(traded.Shares).Mul(l.Security.SplitFactor(traded.Effective, v)))
	}
	if len(volumes) == 0 {
		return volume{}
	}
	slices.SortFunc(volumes, exact.Fraction.Cmp)
	return volume{volumes[(len(volumes)-1)/2].Add(volumes[len(volumes)/2]).Div(exact.Int(2)), latest.Effective}
}
