package rules

import (
	"fmt"
	"strings"

	"github.com/floatbook/floatbook/calendar"
)

// A Timing is how a step's day is counted. A step keeps it, so that a change of
// calendar can count again. The day is the latest of those that its fields give.
type Timing struct {
	// Told is the T of T+2 and Notice the 2: the step is in force from the business day after that.
	Told   calendar.Day
	Notice int
	// From is the earliest day. The step takes the Nth business day from it on, or with Nth 0 that very day.
	From calendar.Day
	Nth  int
	// Rule picks a day of Month, and the step takes the first business day from it on.
	Month calendar.Month
	Rule  calendar.Rule
}

// AfterNotice is the timing of a change announced now: T+2.
func (c *Context) AfterNotice() Timing {
	return Timing{Told: c.Announced, Notice: c.Methodology.Parameters().NoticeDays.At(c)}
}

// WithReview is the timing of a change that a review announces now. A closure or an outage can leave no time for T+2 by its effective day.
func (c *Context) WithReview(review Review) Timing {
	return c.AfterNotice().NotBefore(review.Effective)
}

// NotBefore also waits for the first business day from a day on.
func (t Timing) NotBefore(day calendar.Day) Timing {
	t.From, t.Nth = day, 1
	return t
}

// AtReview also waits for a review's effective day. After an outage the notice can make the review land late.
func (t Timing) AtReview(month calendar.Month, effective calendar.Rule) Timing {
	t.Month, t.Rule = month, effective
	return t
}

// Day counts the day.
func (t Timing) Day(c *Context) calendar.Day {
	day := t.From
	if t.Nth > 0 {
		day = c.Calendar.After(t.From-1, t.Nth)
	}
	if t.Month != 0 {
		day = max(day, c.Calendar.OnOrAfter(t.Rule.In(t.Month, c.Calendar)))
	}
	if t.Told == 0 {
		return day
	}
	noticed := c.Calendar.After(t.Told, t.Notice+1)
	if c.Explaining() {
		t.explain(c, noticed, day)
	}
	return max(day, noticed)
}

func (t Timing) explain(c *Context, noticed, own calendar.Day) {
	text := fmt.Sprintf("announced on %s %s; T+%d ends with the close of %s, so it can be in force from %s",
		t.Told.Weekday(), t.Told, t.Notice, c.Calendar.Before(noticed, 1), noticed)
	if own > noticed {
		text += fmt.Sprintf("; the effective date, %s %s, already gives that notice", own.Weekday(), own)
	}
	// Holidays are named if they lengthen the notice, or may have moved the effective date.
	const week = 7
	var holidays []string
	for d := t.Told + 1; d < max(own, noticed); d++ {
		if (d < noticed || d > own-week) && !c.Calendar.IsBusinessDay(d) && !c.Calendar.IsWeekend(d) && d.IsWeekday() {
			holidays = append(holidays, d.String())
		}
	}
	if len(holidays) > 0 {
		text += fmt.Sprintf(" (%s is closed on %s)", c.Calendar.Name(), strings.Join(holidays, ", "))
	}
	if c.Calendar.Provisional(max(own, noticed)) {
		text += fmt.Sprintf("; the day is provisional, because it is past the known end of calendar %s", c.Calendar.Name())
	}
	c.Note(Notice, Measured, "%s", text)
}

// ReviewDay applies a timetable rule as it is valid for a review, whichever day's rules are running.
func (c *Context) ReviewDay(rule *Parameter[calendar.Rule], review calendar.Month) calendar.Day {
	running := c.RulesOf
	c.ForReview(review)
	day := rule.At(c).In(review, c.Calendar)
	c.RulesOf = running
	return day
}
