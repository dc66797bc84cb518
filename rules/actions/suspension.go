package actions

import (
	"github.com/floatbook/floatbook/calendar"
	"github.com/floatbook/floatbook/events"
	"github.com/floatbook/floatbook/internal/calc/facts"
	"github.com/floatbook/floatbook/rules"
)

// suspended is how far a suspension has gone.
type suspended struct {
	// Since is the suspension that is being counted, or zero if dealing goes on.
	Since facts.Stamp
	Stage stage
	// NextStart is the first day of a suspension that was reported ahead, or zero.
	NextStart calendar.Day
}

type stage uint8

const (
	watched stage = iota
	onNotice
	expelled
)

func (t *Track) learnDealing(c *rules.Context, f facts.Fact) {
	if t.Suspended == nil {
		t.Suspended = &suspended{}
	}
	if _, resumed := f.Data.(*events.TradingResumed); resumed {
		c.Note(t.rules.resumption, rules.Measured, "dealing resumes on %s", f.Effective)
		if t.Suspended.Stage == expelled && f.Effective >= t.Suspended.Since.Effective {
			weightOf(c).Cancel(c, t.rules.resumption, t.Suspended.Since.Seq, f.Effective)
		}
	} else {
		c.Note(t.rules.suspension, rules.Measured, "dealing is suspended from %s", f.Effective)
	}
	t.followSuspension(c)
}

// followSuspension counts the suspension that stands today, and notes when the next is to begin.
func (t *Track) followSuspension(c *rules.Context) {
	t.Suspended.NextStart = 0
	for f := range facts.All[*events.TradingSuspended](c.Security.Other, facts.Everything) {
		if f.Effective > c.Today {
			t.Suspended.NextStart = f.Effective
			break
		}
	}
	since, _ := c.Security.Suspension(c.Now())
	if since.Effective != t.Suspended.Since.Effective {
		t.Suspended.Stage = watched
	}
	t.Suspended.Since = since
}

// nextSuspensionDay returns the day at whose end a suspension has begun, or reaches its next stage.
func (t *Track) nextSuspensionDay(c *rules.Context) calendar.Day {
	if t.Suspended != nil && t.Suspended.NextStart != 0 {
		return min(t.Suspended.NextStart, t.nextStageDay(c))
	}
	return t.nextStageDay(c)
}

// nextStageDay returns the day at whose end the suspension reaches its next stage.
func (t *Track) nextStageDay(c *rules.Context) calendar.Day {
	s := t.Suspended
	if s == nil || s.Since.Seq == 0 || s.Stage == expelled || !isOn(c, t.rules.suspensionRule) {
		return calendar.Forever
	}
	days := t.rules.daysToNotice.At(c)
	if s.Stage == onNotice {
		days += t.rules.daysOnNotice.At(c)
	}
	return c.Calendar.After(s.Since.Effective-1, max(days, 1))
}

// judgeSuspension gives notice, and later announces the deletion. A suspension reported late can reach both on one day.
func (t *Track) judgeSuspension(c *rules.Context) {
	s, weight := t.Suspended, weightOf(c)
	status, _ := weight.InForce()
	if s.Stage == watched && t.nextStageDay(c) <= c.Today {
		s.Stage = onNotice
		last := t.nextStageDay(c)
		c.Note(t.rules.suspensionNotice, rules.Applied, "suspended since %s, the security is on notice until %s, and cannot be added", s.Since.Effective, last)
		c.Cite(s.Since.Seq)
		if status == rules.Member {
			c.Warn("suspended since %s, it is on notice: its deletion is announced on %s unless trading.resumed comes first",
				s.Since.Effective, max(last, c.Today))
		}
		t.Guard(c, weight)
	}
	if s.Stage == onNotice && t.nextStageDay(c) <= c.Today {
		s.Stage = expelled
		// A resumption that is already known spares it, if it comes by the day of the deletion.
		if _, stands := c.Security.Suspension(facts.InEffect(c.AfterNotice().Day(c.Quiet()))); stands && status == rules.Member {
			c.Note(t.rules.suspensionDeletion, rules.Applied, "the notice has run out, and dealing is still suspended")
			weight.Remove(c, t.rules.suspensionDeletion, s.Since, false)
		}
	}
}

// Guard withdraws the addition of a security that is on notice for its suspension, or past that.
func (t *Track) Guard(c *rules.Context, weight rules.Schedule) {
	if t.Suspended == nil || t.Suspended.Stage == watched {
		return
	}
	if since, _ := c.Security.Suspension(c.Now()); since.Seq != 0 && since == t.Suspended.Since {
		weight.KeepOut(c, t.rules.suspensionNotice)
	}
}
