package rules

import "github.com/floatbook/floatbook/events"

// A Place says to which parts of an index series a security belongs. What is not known is empty.
type Place struct {
	Country events.Country      `json:"country,omitzero"`
	Region  events.Region       `json:"region,omitzero"`
	Market  events.MarketStatus `json:"market,omitzero"`
	Segment events.Segment      `json:"segment,omitzero"`
}

// A Placer is a track whose methodology may divide its index by more than country.
type Placer interface {
	// PlaceIn returns today's place of a security of a country. It reports false if the methodology has no such parts.
	PlaceIn(c *Context, country events.Country) (Place, bool)
}

// A Divider is a methodology that says whether its index has regions, markets and segments.
type Divider interface {
	Divided() bool
}

// A Default is a methodology that a new security is put under if only its country is known, as in a regulator's filing.
type Default interface {
	DefaultIn(events.Country) bool
}
