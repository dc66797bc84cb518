package rules

import (
	"cmp"
	"fmt"
	"strings"

	"github.com/shopspring/decimal"

	"github.com/floatbook/floatbook/events"
	"github.com/floatbook/floatbook/internal/calc/exact"
	"github.com/floatbook/floatbook/internal/calc/facts"
)

// A HolderTable is a methodology's way of telling restricted shares from free ones in one register.
type HolderTable struct {
	// Base is the shares on which stakes and the float are measured.
	Base exact.Fraction
	// Restricts returns how many of a line's own shares its kind of holder restricts, and by which rule.
	Restricts func(*facts.Line) (exact.Fraction, Rule)
	// Lockup is the methodology's rule for locked shares.
	Lockup Rule
	// Encumbered is its rule for pledged shares, if it restricts them.
	Encumbered Rule
	// Formula is its rule for the ratio.
	Formula Rule
}

// A Float is the part of the shares that is free, not yet rounded.
type Float struct {
	Ratio exact.Fraction
	// Inconsistency says why there is no ratio, if there is none. Such a register is never clamped into a weight.
	Inconsistency string
}

// MeasureFloat applies a holder table to a register, with what holds under every methodology:
// a reported float stands in for the register, a committee's classification overrides
// the table, and a holder loses the larger of what the table and its lock-ups restrict.
func (c *Context) MeasureFloat(r *facts.Register, v facts.AsOf, table HolderTable) Float {
	if reported := r.Reported; reported.Data != nil {
		c.Note(ReportedFloat, Measured, "a reported free float of %s stands in for the register", Percent(reported.Data.FreeFloat.Decimal))
		c.Cite(reported.Seq)
		return Float{Ratio: exact.Of(reported.Data.FreeFloat.Decimal)}
	}
	classified := c.classifications(v)
	lockups := c.lockupNames(v)
	free := r.Issued
	for i := range r.Lines {
		line := &r.Lines[i]
		restricted, rule, cause := table.apply(line, classified[line.Holder])
		free = free.Sub(restricted)
		if c.Explaining() {
			c.noteHolder(line, table.Base, restricted, rule, cause, strings.Join(lockups[line.Holder], ", "))
		}
	}
	inconsistency := r.Inconsistency()
	switch {
	case inconsistency != "":
	case free.Sign() < 0:
		inconsistency = fmt.Sprintf("holdings and lock-ups restrict %s shares, more than the %s in issue", r.Issued.Sub(free), r.Issued)
	case table.Base.Sign() <= 0:
		inconsistency = "no shares are outstanding"
	default:
		ratio := free.Div(table.Base)
		c.Note(table.Formula, Measured, "%s free shares of %s are %s", free, table.Base, ExactPercent(ratio))
		return Float{Ratio: ratio}
	}
	c.Note(InconsistentRegister, NotTested, "%s", inconsistency)
	return Float{Inconsistency: inconsistency}
}

func (t HolderTable) apply(line *facts.Line, decision Decision) (restricted exact.Fraction, rule Rule, cause events.Seq) {
	cause = cmp.Or(line.Classified.Seq, line.Seq)
	switch {
	case line.Dropped:
		return restricted, NotShares, cause
	case decision.Data != nil:
		rule, cause = Classified, decision.Seq
		if decision.Data.As == events.Restricted {
			restricted = line.Own
		}
	case line.InRegister():
		restricted, rule = t.Restricts(line)
	}
	if t.Encumbered.Code != "" && line.Pledged.Above(restricted) {
		restricted, rule, cause = line.Pledged, t.Encumbered, line.Seq
	}
	if line.Locked.Above(restricted) || rule.Code == "" {
		return line.Locked, t.Lockup, line.Seq
	}
	return restricted, rule, cause
}

func (c *Context) classifications(v facts.AsOf) map[events.HolderID]Decision {
	var byHolder map[events.HolderID]Decision
	for d := range c.Decisions(v) {
		if d.Data.Action == events.Classify {
			if byHolder == nil {
				byHolder = map[events.HolderID]Decision{}
			}
			byHolder[d.Data.Holder] = d
		}
	}
	return byHolder
}

// lockupNames lists each holder's running lock-ups, if an explanation is wanted.
func (c *Context) lockupNames(v facts.AsOf) map[events.HolderID][]string {
	if !c.Explaining() {
		return nil
	}
	names := map[events.HolderID][]string{}
	for _, l := range c.Security.LockupsIn(v) {
		name := string(l.ID)
		if l.Expires != 0 {
			name += " until " + l.Expires.String()
		}
		if !l.Expired {
			names[l.Holder] = append(names[l.Holder], name)
		}
	}
	return names
}

const typedByClassification events.Typing = "classification"

func (c *Context) noteHolder(line *facts.Line, base, restricted exact.Fraction, rule Rule, cause events.Seq, lockups string) {
	const places = 12
	stake := decimal.Zero
	if base.Sign() > 0 {
		stake = line.Own.Div(base).Round(places)
	}
	typedBy := line.TypedBy
	if line.Classified.Seq != 0 {
		typedBy = typedByClassification
	}
	entry := c.Trace.entry()
	entry.Holders = append(entry.Holders, HolderNote{
		line.Holder, line.Category, line.Own.Round(places), stake, restricted.Round(places), rule.Code, rule.Clause, events.Cause{Seq: cause}, typedBy, lockups,
	})
}

// FloatCauses lists the records by which the float in one view can differ from that in an earlier one.
func (c *Context) FloatCauses(earlier, v facts.AsOf) []events.Seq {
	const most = 100 // keeps a notice small when a whole register came line by line
	causes := c.Security.RegisterChanges(earlier, v)
	for d := range c.Decisions(v) {
		if d.Data.Action == events.Classify && !earlier.Counts(d.Stamp) {
			causes = append(causes, d.Seq)
		}
	}
	if len(causes) == 0 {
		return []events.Seq{c.Security.Listed.Seq}
	}
	return causes[max(0, len(causes)-most):]
}

// Reject returns the rejection of a registration with this float, or nil if it is consistent.
func (f Float) Reject() *events.Rejection {
	if f.Inconsistency == "" {
		return nil
	}
	return events.Reject(events.CodeInconsistentRegister, "%s; correct shares or the holdings", f.Inconsistency)
}
