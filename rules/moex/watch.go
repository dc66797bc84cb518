package moex

import (
	"github.com/shopspring/decimal"

	"github.com/floatbook/floatbook/calendar"
	"github.com/floatbook/floatbook/rules"
)

// NearThresholds implements [rules.Watcher]. It reports a factor that only the buffer keeps from changing,
// because MOEX 3.4 lets the exchange leave it but does not oblige it to.
func (m *methodology) NearThresholds(c *rules.Context, _ rules.Status, _ decimal.Decimal, _ rules.Parts, _ rules.Margins) []rules.Threshold {
	_, followed, _ := c.Peers.Peer(m, c.Security.ID)
	t, ours := followed.(*track)
	if !ours || !c.Registered(c.Now()) {
		return nil
	}
	s, measured := t.On(c, calendar.Forever), m.measure(c, c.Now())
	if s.Status != rules.Member || measured.Inconsistency != "" {
		return nil
	}
	next := parts{Factor: m.round(c, measured.Ratio), View: c.Now()}
	if next.Factor.Equal(s.Parts.Factor) || m.changes(c, s.Parts.Factor, next) {
		return nil
	}
	return []rules.Threshold{{
		Rule: floatBuffer.Code, Value: next.Factor, Level: s.Parts.Factor, Lags: true, AtStake: next.Factor.Sub(s.Parts.Factor).Abs(),
		Name: "the factor, which the forecast keeps by the buffer; the exchange may change it all the same",
	}}
}
