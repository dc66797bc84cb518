package replay

import (
	"github.com/shopspring/decimal"

	"github.com/floatbook/floatbook/calendar"
	"github.com/floatbook/floatbook/events"
	"github.com/floatbook/floatbook/projections"
	"github.com/floatbook/floatbook/rules"
)

// A SharesChange is a change of the share count that an index uses.
type SharesChange struct {
	Effective   calendar.Day       `json:"effective"`
	Security    events.SecurityID  `json:"security"`
	Methodology events.Methodology `json:"methodology"`
	Previous    decimal.Decimal    `json:"previous"`
	Shares      decimal.Decimal    `json:"shares"`
	Announced   calendar.Day       `json:"announced"`
	Reasons     []events.RuleCode  `json:"reasons"`
	Causes      []events.Cause     `json:"causes"`
	// Forecast says that the change has not been announced.
	Forecast bool `json:"forecast"`
}

func sharesChangeOf(n *events.Notice, forecast bool) SharesChange {
	d := n.Data
	return SharesChange{d.Effective, n.Subject, d.Methodology, d.Previous, *d.Shares, d.Announced, d.Reasons, d.Causes, forecast}
}

func announcedSharesOf(p projections.Position, prospect *projections.Prospect) []SharesChange {
	var changes []SharesChange
	for _, c := range prospect.AnnouncedShares() {
		changes = append(changes, SharesChange{c.Day, p.Security, p.Methodology, c.Previous, c.Weight, c.Announced, c.Reasons, rules.Causes(c.Causes), false})
	}
	return changes
}
