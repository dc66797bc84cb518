package ftse

import (
	"github.com/shopspring/decimal"

	"github.com/floatbook/floatbook/calendar"
	"github.com/floatbook/floatbook/events"
	"github.com/floatbook/floatbook/internal/calc/exact"
	"github.com/floatbook/floatbook/internal/calc/facts"
	"github.com/floatbook/floatbook/rules"
)

// An offered is the move that adds a large offering to the free shares in force. The register is not measured afresh (GEIS 9.1, 9.3).
type offered struct {
	facts.Stamp
	By            rules.Rule
	Before, After decimal.Decimal
}

// Released reads the sellers in the register of the eve, since that of the day itself may already be without their shares.
func (t *track) Released(c *rules.Context, sales []events.Sale, day calendar.Day) (restricted, uncounted exact.Fraction) {
	if len(sales) == 0 {
		return restricted, uncounted
	}
	eve := facts.InEffect(day - 1)
	register, split := c.Security.Register(eve), c.Security.SplitFactor(day-1, facts.InEffect(day))
	table := t.holderTable(c, register, eve)
	lines := make(map[events.HolderID]*facts.Line, len(register.Lines))
	for i := range register.Lines {
		lines[register.Lines[i].Holder] = &register.Lines[i]
	}
	for _, sale := range sales {
		line := lines[sale.Holder]
		if line == nil {
			c.Note(freeFloat, rules.NotTested, "the seller %s is not in the register, so its shares count as free already", sale.Holder)
			continue
		}
		sold := exact.Min(exact.Int(sale.Shares), c.Restricted(line, eve, table).Mul(split))
		restricted = restricted.Add(sold)
		if line.Category == events.Treasury && table.Base.Cmp(register.Outstanding()) == 0 {
			uncounted = uncounted.Add(sold)
		}
	}
	return restricted, uncounted
}

// Offer schedules the float that a large offering leaves.
func (t *track) Offer(c *rules.Context, by rules.Rule, o facts.Offering) {
	p := t.beforeOffering(c, o)
	if p.FloatView.Counts(o.Stamp) {
		c.Note(by, rules.NoChange, "the float in force was measured with the offering")
		t.Cancel(c, by, o.Seq, 0)
		return
	}
	before := p.Float
	// A corrected offering takes the place of the one that was retracted.
	if last, _ := c.Security.Action(p.Offered.Seq); p.Offered.Seq != 0 && last.Data == nil && p.Offered.After.Equal(before) {
		before = p.Offered.Before
	}
	free, shares := exact.Of(before).Mul(o.Shares), o.Shares.Add(o.Added)
	if shares.Sign() <= 0 {
		return
	}
	after := t.round(c, exact.Min(free.Add(o.Investable), shares).Div(shares))
	c.Note(by, rules.Applied, "%s free shares in force and %s more are %s of %s", free, o.Investable, rules.Percent(after), shares)
	t.Put(c, by, rules.Triggered[parts](c, o.Stamp, offered{o.Stamp, by, before, after}))
}

// beforeOffering returns the parts to which an offering is added. They leave out a review of the same day,
// whose cut-off is earlier, so that it does not matter which of the two was announced first.
func (t *track) beforeOffering(c *rules.Context, o facts.Offering) parts {
	s := t.On(c, o.Day-1)
	for i := 0; i < len(t.Steps) && t.Steps[i].Trigger != o.Seq; i++ {
		if at := &t.Steps[i]; at.Day == o.Day && at.Review == 0 {
			at.Move.Apply(c.Quiet(), &s, at)
		}
	}
	return s.Parts
}

// LandsLast puts an offering after the other changes of its day, to which it is added.
func (offered) LandsLast() {}

func (m offered) Apply(c *rules.Context, s *standing, at *step) []rules.Rule {
	if s.Status != rules.Member {
		return nil
	}
	p := &s.Parts
	p.Float, p.Offered = m.After, m
	p.Remeasured = latestOf(p.Remeasured, facts.AsOf{Known: m.Known, Effective: m.Effective})
	return deleteIfTooLow(c, s, at.Day, decimal.Zero, m.By)
}
