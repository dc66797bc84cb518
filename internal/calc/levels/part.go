package levels

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/floatbook/floatbook/events"
	"github.com/floatbook/floatbook/internal/base/suggest"
	"github.com/floatbook/floatbook/rules"
)

// A Part narrows an index to some countries, regions, markets and sizes (GEIS 1.1.2). An empty list means all.
type Part struct {
	Countries []events.Country      `json:"countries,omitempty" query:"country" jsonschema_description:"Only the members of these countries."`
	Regions   []events.Region       `json:"regions,omitempty" query:"region" jsonschema_description:"Only the members of these regions (ftse-geis)."`
	Markets   []events.MarketStatus `json:"markets,omitempty" query:"market" jsonschema_description:"Only the members of countries so classified (ftse-geis)."`
	Segments  []events.Segment      `json:"segments,omitempty" query:"segment" jsonschema_description:"Only the members of these size segments (ftse-geis)."`
}

// Check names a value that no place can have. It writes each country in capitals.
func (p Part) Check() error {
	for i, country := range p.Countries {
		if p.Countries[i].UnmarshalText([]byte(country)) != nil {
			return fmt.Errorf("country is %.40q; write a two-letter ISO 3166 code such as GB", country)
		}
	}
	return cmp.Or(checkChoices("region", p.Regions), checkChoices("market", p.Markets), checkChoices("segment", p.Segments))
}

type choice interface {
	~string
	Choices() []string
}

func checkChoices[T choice](name string, values []T) error {
	for _, value := range values {
		if known := value.Choices(); !slices.Contains(known, string(value)) {
			return fmt.Errorf("%s is %.40q; %s", name, value, suggest.Hint(string(value), known))
		}
	}
	return nil
}

// Divides reports whether the part needs more of a place than its country.
func (p Part) Divides() bool { return len(p.Regions)+len(p.Markets)+len(p.Segments) > 0 }

// Whole reports whether the part leaves nothing out.
func (p Part) Whole() bool { return len(p.Countries) == 0 && !p.Divides() }

// holds reports whether a place is in the part and, if it is not, whether only for want of knowing.
func (p Part) holds(place rules.Place) (in, unknown bool) {
	worst := max(fitOf(p.Countries, place.Country), fitOf(p.Regions, place.Region), fitOf(p.Markets, place.Market), fitOf(p.Segments, place.Segment))
	return worst == inside, worst == unplaced
}

type fit uint8

const (
	inside fit = iota
	unplaced
	outside
)

func fitOf[T ~string](wanted []T, value T) fit {
	switch {
	case len(wanted) == 0 || slices.Contains(wanted, value):
		return inside
	case value == "":
		return unplaced
	}
	return outside
}
