package alerts

import (
	"fmt"
	"maps"
	"slices"

	"github.com/floatbook/floatbook/events"
	"github.com/floatbook/floatbook/internal/calc/exact"
	"github.com/floatbook/floatbook/internal/calc/facts"
	"github.com/floatbook/floatbook/rules"
)

// register tests the register of today, and the one that all the known facts lead to.
func (c *check) register() {
	now := facts.InEffect(c.today)
	if len(c.Holdings)+len(c.Lockups) == 0 || c.Ended(now) {
		return
	}
	today := c.BorrowRegister(now)
	defer today.Return()
	fault := inconsistency(today)
	if fault == "" && c.CountsChangeAfter(now) {
		fault = inconsistency(c.Register(facts.Everything))
	}
	if fault != "" {
		c.raise(c.alert(RegisterInconsistent, c.weight(), c.latestOfRegister(), "%s", fault))
		return
	}
	if today.Reported.Data == nil {
		c.raise(c.largestUntyped(today))
	}
}

func inconsistency(r *facts.Register) string {
	if r.Reported.Data != nil || r.Issued.Sign() == 0 {
		return ""
	}
	var locked exact.Fraction
	for i := range r.Lines {
		locked = locked.Add(r.Lines[i].Locked)
	}
	if locked.Above(r.Issued) {
		return fmt.Sprintf("lock-ups restrict %s shares, more than the %s in issue", locked, r.Issued)
	}
	return r.Inconsistency()
}

// latestOfRegister returns the last record of each kind that bears on the register, the newest first.
func (c *check) latestOfRegister() []facts.Stamp {
	bySeq := func(a, b facts.Fact) int { return newestFirst(a.Stamp, b.Stamp) }
	var stamps []facts.Stamp
	for _, t := range []facts.Timeline{c.Holdings, c.Shares, c.Lockups} {
		if len(t) > 0 {
			stamps = append(stamps, slices.MinFunc(t, bySeq).Stamp)
		}
	}
	if n := len(c.Movements); n > 0 {
		stamps = append(stamps, c.Movements[n-1].Stamp)
	}
	slices.SortFunc(stamps, newestFirst)
	return stamps
}

func newestFirst(a, b facts.Stamp) int { return int(b.Seq) - int(a.Seq) }

// largestUntyped tells of one holder at a time, the largest whose type matters, so that a market's list stays short.
func (c *check) largestUntyped(register *facts.Register) *Alert {
	var lines []*facts.Line
	for i := range register.Lines {
		if line := &register.Lines[i]; line.TypedBy == events.TypedByDefault && !c.IsConfirmed(line.Seq) {
			lines = append(lines, line)
		}
	}
	slices.SortStableFunc(lines, func(a, b *facts.Line) int { return b.Own.Cmp(a.Own) })
	for _, line := range lines {
		if found := c.untyped(line, register); found != nil {
			return found
		}
	}
	return nil
}

// untyped tries a holder as a nominee and as a strategic holder, the two ends of every methodology's table, under the real rules.
func (c *check) untyped(line *facts.Line, register *facts.Register) *Alert {
	least := c.threshold(c.parameters.untypedWeight)
	if line.Own.Sign() == 0 || least.Mul(register.Outstanding()).Above(line.Own) {
		return nil
	}
	var found *Alert
	var largest exact.Fraction
	for _, s := range c.standings {
		asTyped := measure(s.Context, c.Security)
		for _, category := range []events.Category{events.Nominee, events.Strategic} {
			tried := measure(s.Context, c.retyped(line, category))
			change := exact.Max(tried.Sub(asTyped), asTyped.Sub(tried))
			if change.AtLeast(least) && change.Above(largest) {
				largest = change
				found = c.alert(HolderUntyped, exact.Min(change, c.stakeIfMember()), []facts.Stamp{c.stampOf(line.Seq)},
					"%s holds %s and was typed %s by default; as %s it would take the weight under %s from %s to %s",
					line.Holder, percent(line.Own.Div(register.Outstanding())), line.Category, category,
					s.Context.Methodology.Name(), percent(asTyped), percent(tried))
			}
		}
	}
	return found
}

// stakeIfMember is the bound of a stake that may exceed the weight: 1, or 0 for a security that has no weight.
func (c *check) stakeIfMember() exact.Fraction { return exact.Int(c.weight().Sign()) }

func percent(part exact.Fraction) string { return rules.Percent(part.Round(4)).String() }

func (c *check) stampOf(seq events.Seq) facts.Stamp {
	if i := slices.IndexFunc(c.Holdings, func(f facts.Fact) bool { return f.Seq == seq }); i >= 0 {
		return c.Holdings[i].Stamp
	}
	return facts.Stamp{Seq: seq, Known: c.Listed.Known}
}

// retyped returns a copy of the facts in which a holder has always been classified in another category.
func (c *check) retyped(line *facts.Line, category events.Category) *facts.Security {
	trial := *c.Security
	trial.Classified = map[events.HolderID]facts.Timeline{}
	maps.Copy(trial.Classified, c.Classified)
	trial.Classified[line.Holder] = facts.Timeline{{Stamp: facts.Stamp{Seq: line.Seq}, Data: &events.HolderClassified{Category: category}}}
	return &trial
}

// measure returns the weight at which a methodology would add a security today. A new track has nothing in force, and so measures.
func measure(context rules.Context, security *facts.Security) (weight exact.Fraction) {
	context.Security = security
	parts := context.Methodology.Follow().Describe(&context)
	if parts.FreeFloat != nil {
		weight = exact.Of(*parts.FreeFloat)
	}
	if parts.FOL != nil {
		weight = exact.Min(weight, exact.Of(*parts.FOL))
	}
	return weight
}
