package events

import "cmp"

// A Segment is the size index to which a member of FTSE GEIS belongs.
type Segment string

// The segments.
const (
	LargeCap Segment = "large"
	MidCap   Segment = "mid"
	SmallCap Segment = "small"
	MicroCap Segment = "micro"
)

// Choices lists the values.
func (Segment) Choices() []string { return choices(LargeCap, MidCap, SmallCap, MicroCap) }

// OrNone names the segment for people.
func (s Segment) OrNone() string { return cmp.Or(string(s), "none") }

// RegionCompleted declares that every security of the region that is the event's subject
// is registered and priced, so that reviews may rank them as the market.
type RegionCompleted struct {
	// Withdrawn takes the declaration back.
	Withdrawn bool `json:"withdrawn,omitzero"`
}

// A MarketStatus is a country's place in FTSE's classification.
type MarketStatus string

// The statuses. Only the first three are in FTSE GEIS.
const (
	Developed         MarketStatus = "developed"
	AdvancedEmerging  MarketStatus = "advanced_emerging"
	SecondaryEmerging MarketStatus = "secondary_emerging"
	Frontier          MarketStatus = "frontier"
	Unclassified      MarketStatus = "unclassified"
)

// Choices lists the values.
func (MarketStatus) Choices() []string {
	return choices(Developed, AdvancedEmerging, SecondaryEmerging, Frontier, Unclassified)
}

// CountryClassified gives the status of the country that is the event's subject.
type CountryClassified struct {
	Status MarketStatus `json:"status"`
	// Region is needed only for a country that has none yet.
	Region Region `json:"region,omitzero"`
	// SecurityTypes are the country's eligible classes, in place of those that it had. The pointer keeps the type comparable.
	SecurityTypes *[]SecurityType `json:"security_types,omitzero"`
}

// InclusionFactorSet is one tranche of the inclusion of the country that is the event's subject.
type InclusionFactorSet struct {
	// Factor is the part of each weight that counts, with the earlier tranches.
	Factor Ratio `json:"factor"`
	// SecurityType confines the factor to one type, such as China's A shares.
	SecurityType SecurityType `json:"security_type,omitzero"`
}

// Type implements [Data].
func (*RegionCompleted) Type() Type { return "region.completed" }

// Type implements [Data].
func (*CountryClassified) Type() Type { return "country.classified" }

// Type implements [Data].
func (*InclusionFactorSet) Type() Type { return "inclusion_factor.set" }
