package ftse

import (
	"github.com/floatbook/floatbook/events"
	"github.com/floatbook/floatbook/rules"
	"github.com/floatbook/floatbook/rules/ftse/internal/countries"
)

var _ rules.Placer = (*track)(nil)

// PlaceIn divides the global series by region, country classification and size (GEIS 1.1.1, 1.1.2).
func (t *track) PlaceIn(c *rules.Context, country events.Country) (rules.Place, bool) {
	if t.name != geis {
		return rules.Place{Country: country}, false
	}
	class := countries.Of(c.Market, country, c.Now())
	return rules.Place{Country: country, Region: class.Region, Market: class.Status, Segment: t.Standing.Parts.Segment}, true
}
