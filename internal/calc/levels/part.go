package levels

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/floatbook/floatbook/events"
	"github.com/floatbook/floatbook/internal/base/suggest"
	"github.com/floatbook/floatbook/rules"
)

// A Part chooses one of a methodology's indexes (GEIS 1.1): its members, its cap and its currency.
// An empty list means all, and the zero Part is every member, in US dollars.
type Part struct {
	Countries  []events.Country      `json:"countries,omitempty" query:"country" jsonschema_description:"Only the members of these countries."`
	Regions    []events.Region       `json:"regions,omitempty" query:"region" jsonschema_description:"Only the members of these regions (ftse-geis)."`
	Markets    []events.MarketStatus `json:"markets,omitempty" query:"market" jsonschema_description:"Only the members of countries so classified (ftse-geis)."`
	Segments   []events.Segment      `json:"segments,omitempty" query:"segment" jsonschema_description:"Only the members of these size segments (ftse-geis)."`
	Series     Series                `json:"series,omitzero" jsonschema_description:"Only the members of a named series, such as all-world (ftse-geis)."`
	Industries []Industry            `json:"industries,omitempty" query:"industry" jsonschema_description:"Only the members under these ICB codes of 2, 4, 6 or 8 digits, or in the industries so named."`
	Cap        events.Ratio          `json:"cap,omitzero" jsonschema_description:"The most that a company may weigh after a review, such as 0.1."`
	Currency   Currency              `json:"currency,omitzero" jsonschema_description:"The index's currency, or local for returns without moves of exchange rates. Default: USD."`
}

// Check names a value that no index can have. It writes each country in capitals.
func (p Part) Check() error {
	for i, country := range p.Countries {
		if p.Countries[i].UnmarshalText([]byte(country)) != nil {
			return fmt.Errorf("country is %.40q; write a two-letter ISO 3166 code such as GB", country)
		}
	}
	for _, industry := range p.Industries {
		if err := industry.check(); err != nil {
			return err
		}
	}
	if p.Cap != (events.Ratio{}) && !p.Capped() {
		return errors.New("cap is 0; write the most that a company may weigh, such as 10%")
	}
	return cmp.Or(checkChoices("region", p.Regions), checkChoices("market", p.Markets), checkChoices("segment", p.Segments),
		p.Series.check(), p.Currency.check())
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
func (p Part) Divides() bool {
	return len(p.Regions)+len(p.Markets)+len(p.Segments) > 0 || p.Series != ""
}

// Whole reports whether the part leaves no member out.
func (p Part) Whole() bool { return len(p.Industries) == 0 && !p.ByPlace() }

// ByPlace reports whether the part chooses members by their country, region, market or segment.
func (p Part) ByPlace() bool { return len(p.Countries) > 0 || p.Divides() }

// Capped reports whether the index works out its own capping factors.
func (p Part) Capped() bool { return p.Cap.IsPositive() }

// A selector is a part with its names looked up.
type selector struct {
	Part
	series seriesMembers
	codes  []string
}

func (p Part) selector() selector {
	s := selector{Part: p, series: namedSeries[p.Series.canonical()]}
	for _, industry := range p.Industries {
		s.codes = append(s.codes, industry.code())
	}
	return s
}

// A fit says whether a security is in a part. The worst of several is the greatest.
type fit uint8

const (
	inside fit = iota
	unknown
	outside
)

func (s *selector) fitOfPlace(place rules.Place) fit {
	return max(fitOf(s.Countries, place.Country), fitOf(s.Regions, place.Region), fitOf(s.Markets, place.Market), fitOf(s.Segments, place.Segment),
		fitOf(s.series.markets, place.Market), fitOf(s.series.segments, place.Segment))
}

func fitOf[T ~string](wanted []T, value T) fit {
	switch {
	case len(wanted) == 0 || slices.Contains(wanted, value):
		return inside
	case value == "":
		return unknown
	}
	return outside
}

// fitOfIndustry places an ICB code. One that is too short to tell, or empty, is unknown.
func (s *selector) fitOfIndustry(code string) fit {
	switch {
	case len(s.codes) == 0 || slices.ContainsFunc(s.codes, func(wanted string) bool { return strings.HasPrefix(code, wanted) }):
		return inside
	case slices.ContainsFunc(s.codes, func(wanted string) bool { return strings.HasPrefix(wanted, code) }):
		return unknown
	}
	return outside
}
