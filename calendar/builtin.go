package calendar

import (
	"slices"
	"strings"
	"sync"

	"github.com/rickar/cal/v2"
)

// Holiday rules are worked out for these years. A log stores the resulting days, not the rules.
const (
	firstRuleYear = 2000
	lastRuleYear  = 2050
)

// BuiltIn returns the calendars that need no calendar.changed event. Callers must not modify them.
func BuiltIn() map[Name]Definition { return builtIn() }

var builtIn = sync.OnceValue(func() map[Name]Definition {
	all := map[Name]Definition{
		"XLON": london(),
		"XMOS": moscow(),
		"XNYS": newYork(),
		"XTKS": tokyo(),
	}
	for name, exchange := range listed {
		all[name] = exchange.definition()
	}
	return all
})

// closures lists the weekdays on which the holidays are observed, with the special closures.
func closures(holidays []*cal.Holiday, special []Day) []Day {
	closed := slices.Clone(special)
	for year := firstRuleYear; year <= lastRuleYear; year++ {
		for _, holiday := range holidays {
			if _, observed := holiday.Calc(year); !observed.IsZero() && DayOf(observed).IsWeekday() {
				closed = append(closed, DayOf(observed))
			}
		}
	}
	slices.Sort(closed)
	return slices.Compact(closed)
}

// days reads dates separated by white space.
func days(list string) []Day {
	var out []Day
	for text := range strings.FieldsSeq(list) {
		out = append(out, MustDay(text))
	}
	return out
}
