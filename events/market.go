package events

import "github.com/floatbook/floatbook/calendar"

// PriceClosed is a day's closing price.
type PriceClosed struct {
	Price    Amount   `json:"price"`
	Currency Currency `json:"currency"`
	Volume   *Shares  `json:"volume,omitzero"`
}

// LiquidityAssessed is the Tokyo Stock Exchange's finding on whether a security trades thinly.
type LiquidityAssessed struct {
	Low bool `json:"low"`
}

// FXFixed is the day's rate of the currency that is the event's subject.
type FXFixed struct {
	USD Amount `json:"usd"` // dollars for one unit
}

// ThresholdsPublished is the inclusion levels, in US dollars, of the region that is the event's subject.
type ThresholdsPublished struct {
	LargeInclusion      Amount `json:"large_inclusion"`
	MidInclusion        Amount `json:"mid_inclusion"`
	InvestableInclusion Amount `json:"investable_inclusion"`
	// MicroInclusion and MicroExclusion are the investable values to enter and to stay in the micro cap.
	MicroInclusion *Amount `json:"micro_inclusion,omitzero"`
	MicroExclusion *Amount `json:"micro_exclusion,omitzero"`
}

// A Region is a group of countries that FTSE GEIS reviews together.
type Region string

// The regions.
const (
	DevelopedEurope  Region = "developed-europe"
	NorthAmerica     Region = "north-america"
	AsiaPacific      Region = "asia-pacific"
	Japan            Region = "japan"
	China            Region = "china"
	LatinAmerica     Region = "latin-america"
	MiddleEastAfrica Region = "middle-east-africa"
	EmergingEurope   Region = "emerging-europe"
)

// Choices lists the values.
func (Region) Choices() []string {
	return choices(DevelopedEurope, NorthAmerica, AsiaPacific, Japan, China, LatinAmerica, MiddleEastAfrica, EmergingEurope)
}

// CalendarChanged defines or amends the calendar that is the event's subject.
type CalendarChanged struct{ calendar.Definition }

// Type implements [Data].
func (*PriceClosed) Type() Type { return "price.closed" }

// Type implements [Data].
func (*LiquidityAssessed) Type() Type { return "liquidity.assessed" }

// Type implements [Data].
func (*FXFixed) Type() Type { return "fx.fixed" }

// Type implements [Data].
func (*ThresholdsPublished) Type() Type { return "thresholds.published" }

// Type implements [Data].
func (*CalendarChanged) Type() Type { return "calendar.changed" }
