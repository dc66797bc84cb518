package calendar

import (
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"time"
)

// A Rule picks a day from a month, as a review timetable does. It is written as
// an ordinal, a kind of day and optional shifts: "third friday",
// "fifth business day", "last weekday -2 months", "first friday -3 days",
// "last business day -5 business days".
type Rule struct {
	text         string
	nth          int // 0 is the last
	kind         dayKind
	weekday      Weekday
	months, days int
	businessDays bool // the shift counts only these
}

type dayKind uint8

const (
	namedWeekday dayKind = iota
	anyDay
	anyWeekday
	businessDay
)

var (
	ruleSyntax = regexp.MustCompile(`^([a-z]+) (business day|[a-z]+)(?: ([+-]\d) months?)?(?: ([+-]\d\d?) (business )?days?)?$`)
	ordinals   = strings.Fields("last first second third fourth fifth sixth seventh eighth ninth tenth eleventh twelfth thirteenth fourteenth fifteenth")
	dayKinds   = map[string]dayKind{"day": anyDay, "weekday": anyWeekday, "business day": businessDay}
)

// ParseRule reads a Rule.
func ParseRule(text string) (Rule, error) {
	bad := fmt.Errorf(`%.60q is not a day of a month; write one such as "third friday" or "last weekday -2 months"`, text)
	parts := ruleSyntax.FindStringSubmatch(text)
	if parts == nil || !slices.Contains(ordinals, parts[1]) {
		return Rule{}, bad
	}
	r := Rule{text: text, nth: slices.Index(ordinals, parts[1]), kind: dayKinds[parts[2]]}
	if r.kind == namedWeekday && (r.weekday.UnmarshalText([]byte(parts[2])) != nil || r.nth > 4) {
		return Rule{}, bad
	}
	r.months, _ = strconv.Atoi(parts[3]) // an absent shift is 0
	r.days, _ = strconv.Atoi(parts[4])
	r.businessDays = parts[5] != ""
	return r, nil
}

// In returns the day that r picks for month m at an exchange.
func (r Rule) In(m Month, c *Calendar) Day {
	d := r.pick(m+Month(r.months), c)
	switch {
	case !r.businessDays:
		return d + Day(r.days)
	case r.days < 0:
		return c.Before(d, -r.days)
	default:
		return c.After(d, r.days)
	}
}

// pick returns the day before it is shifted.
func (r Rule) pick(m Month, c *Calendar) Day {
	d, step, left := m.First(), Day(1), r.nth
	if r.nth == 0 {
		d, step, left = m.Last(), -1, 1
	}
	if r.kind == namedWeekday {
		const week = 7
		away := (week + step*Day(time.Weekday(r.weekday)-d.Weekday())) % week
		return d + step*(away+week*Day(left-1))
	}
	for ; ; d += step {
		if r.fits(d, c) {
			left--
			if left == 0 {
				return d
			}
		}
	}
}

func (r Rule) fits(d Day, c *Calendar) bool {
	switch r.kind {
	case anyDay:
		return true
	case anyWeekday:
		return d.IsWeekday()
	default:
		return c.IsBusinessDay(d)
	}
}

// String returns the rule as it was written.
func (r Rule) String() string { return r.text }

// MarshalText implements encoding.TextMarshaler.
func (r Rule) MarshalText() ([]byte, error) { return []byte(r.text), nil }

// UnmarshalText implements encoding.TextUnmarshaler. Empty text is the zero Rule.
func (r *Rule) UnmarshalText(text []byte) (err error) {
	*r = (Rule{})
	if len(text) > 0 {
		*r, err = ParseRule(string(text))
	}
	return err
}
