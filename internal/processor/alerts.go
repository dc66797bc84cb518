package processor

import (
	"github.com/floatbook/floatbook/events"
	"github.com/floatbook/floatbook/internal/calc/alerts"
	"github.com/floatbook/floatbook/internal/transport/feed"
)

// suspects holds the events of one message that may have raised an alert: for each security, the outcome of each record.
type suspects map[events.SecurityID]map[events.Seq]*feed.Outcome

func (s suspects) add(security events.SecurityID, seq events.Seq, outcome *feed.Outcome) {
	if s[security] == nil {
		s[security] = map[events.Seq]*feed.Outcome{}
	}
	s[security][seq] = outcome
}

// reportAlerts puts each alert in the outcome of the last of its events that the message brought, if it brought any.
// It runs once the whole message is in, for the two sides of a sale often come one after the other.
func (c *Core) reportAlerts(s suspects) {
	for security, outcomes := range s {
		found := c.book.Alerts(security)
		alerts.Sort(found)
		for _, a := range found {
			var last events.Seq
			for _, cause := range a.Events {
				if outcomes[cause.Seq] != nil {
					last = max(last, cause.Seq)
				}
			}
			if outcome := outcomes[last]; outcome != nil && outcome.Alert == "" {
				outcome.Alert, outcome.Warning = string(a.Code), a.Detail
				outcome.Held = a.Held && a.Events[0].Seq == last
			}
		}
	}
}

// countAlerts counts the alerts of the whole book, but for those of age, which any history has that ends long ago.
func (c *Core) countAlerts() (n int) {
	for exchange := range c.book.Exchanges() {
		for security := range c.book.Securities(exchange.Name()) {
			for _, a := range c.book.Alerts(security) {
				if !a.Code.IsAge() {
					n++
				}
			}
		}
	}
	return n
}
