package alerts

import (
	"github.com/shopspring/decimal"

	"github.com/floatbook/floatbook/calendar"
	"github.com/floatbook/floatbook/internal/calc/exact"
	"github.com/floatbook/floatbook/internal/calc/facts"
	"github.com/floatbook/floatbook/rules"
)

// ParameterGroup stands before the name of each threshold, where a methodology's name would.
const ParameterGroup = "alerts"

// Parameters are the thresholds. They belong to no methodology, for all share one set of facts.
type Parameters struct {
	*rules.ParameterSet

	repeatDays, recurrenceDays, postponementDays, closeDays *rules.Parameter[int]
	registerMonths, foreignMonths, silentMonths             *rules.Parameter[int]

	rounding, alikeFactor, countJump, closeJump, distantCloseJump, splitStep, untypedWeight *rules.Parameter[decimal.Decimal]
}

// NewParameters returns the defaults.
func NewParameters() *Parameters {
	s := rules.NewParameterGroup(ParameterGroup)
	return &Parameters{
		ParameterSet: s,
		repeatDays: s.Count("repeat_days", "5", rules.Assumed, "",
			"Days by which two feeds may differ on the day of one action, or on the expiry of one lock-up."),
		recurrenceDays: s.Count("recurrence_days", "21", rules.Assumed, "",
			"Days within which a company does not do the same thing again, and by which a dividend or an offering may be moved."),
		postponementDays: s.Count("postponement_days", "180", rules.Assumed, "",
			"Days by which a later report may move a split, a scrip or rights issue or a merger."),
		rounding: s.Ratio("rounding", "2%", rules.Assumed, "",
			"The part by which two figures may differ and still be one, rounded."),
		alikeFactor: s.Amount("alike_factor", "2", rules.Assumed, "",
			"The factor under which two payments, offerings or buy-backs for one day may be two feeds' figures for one."),
		countJump: s.Amount("count_jump", "1.8", rules.Assumed, "",
			"The factor, up or down, from which a change of the shares in issue needs an action behind it."),
		closeJump: s.Amount("close_jump", "1.8", rules.Assumed, "",
			"The same for a close. A factor under 1.5 is never looked at, unless it spans an ex-date."),
		closeDays: s.Count("close_days", "10", rules.Assumed, "",
			"Days apart beyond which two closes are held only to distant_close_jump."),
		distantCloseJump: s.Amount("distant_close_jump", "20", rules.Assumed, "",
			"The factor for closes that are far apart, or that span an action which has no price."),
		splitStep: s.Amount("split_step", "1.2", rules.Assumed, "",
			"The least factor of a split that the closes around its ex-date must show."),
		registerMonths: s.Count("register_months", "24", rules.Assumed, "",
			"The age at the coming review's cut-off beyond which a register or reported float is too old."),
		foreignMonths: s.Count("foreign_holding_months", "12", rules.Assumed, "",
			"The same for a foreign holding, where headroom is tested."),
		silentMonths: s.Count("silent_months", "48", rules.Assumed, "",
			"The age for both where the security has had no other figure since either, and no threshold is crossed."),
		untypedWeight: s.Ratio("untyped_weight", "5%", rules.Assumed, "",
			"The change of weight from which a holder that was typed by default needs a look."),
	}
}

// Tolerance returns how far two reports of one action may differ on a day.
func (p *Parameters) Tolerance(day calendar.Day) facts.Tolerance {
	c := &rules.Context{RulesOf: day}
	return facts.Tolerance{
		RepeatDays:       calendar.Day(p.repeatDays.At(c)),
		RecurrenceDays:   calendar.Day(p.recurrenceDays.At(c)),
		PostponementDays: calendar.Day(p.postponementDays.At(c)),
		Rounding:         exact.Of(p.rounding.At(c)),
	}
}

func (c *check) threshold(p *rules.Parameter[decimal.Decimal]) exact.Fraction {
	return exact.Of(p.At(c.context))
}
