package events

import "github.com/floatbook/floatbook/calendar"

// A Surveillance is a segment to which an exchange assigns the securities that it watches.
type Surveillance string

// The segments that make a security ineligible for FTSE GEIS.
const (
	SpecialTreatment    Surveillance = "special_treatment"    // China
	UnderSurveillance   Surveillance = "under_surveillance"   // Greece
	GradedSurveillance  Surveillance = "graded_surveillance"  // India
	WatchlistBoard      Surveillance = "watchlist_board"      // Indonesia
	PN17                Surveillance = "pn17"                 // Malaysia
	AlertList           Surveillance = "alert_list"           // Poland
	WatchList           Surveillance = "watch_list"           // Singapore, Türkiye
	AdministrativeIssue Surveillance = "administrative_issue" // South Korea
	AlteredTrading      Surveillance = "altered_trading"      // Taiwan
	PossibleDelisting   Surveillance = "possible_delisting"   // Thailand
	SecondCategory      Surveillance = "second_category"      // Abu Dhabi
	CategoryB           Surveillance = "category_b"           // Dubai
)

// The segments that only postpone a review's changes.
const (
	WatchlistCriteria10 Surveillance = "watchlist_criteria_10" // Indonesia
	Disposition         Surveillance = "disposition"           // Taiwan
	SurveillanceMeasure Surveillance = "surveillance_measure"  // Thailand, level 2 or 3
)

// Choices lists the values.
func (Surveillance) Choices() []string {
	return choices(SpecialTreatment, UnderSurveillance, GradedSurveillance, WatchlistBoard, PN17, AlertList, WatchList, AdministrativeIssue,
		AlteredTrading, PossibleDelisting, SecondCategory, CategoryB, WatchlistCriteria10, Disposition, SurveillanceMeasure)
}

// SurveillanceStarted assigns the security to a segment.
type SurveillanceStarted struct {
	Segment Surveillance `json:"segment"`
}

// SurveillanceEnded takes the security out of the named segment or, with none named, out of all.
type SurveillanceEnded struct {
	Segment Surveillance `json:"segment,omitzero"`
}

// HFCAAListed puts a US listing on the SEC's conclusive list under the Holding Foreign Companies Accountable Act.
type HFCAAListed struct {
	// SecondYear is the day by which the SEC is expected to report a second year of non-compliance.
	SecondYear calendar.Day `json:"second_year,omitzero"`
}

// HFCAARemoved takes it off that list.
type HFCAARemoved struct{}

// LocalListingAnnounced names the line of the same company that can take the place of a US listing.
type LocalListingAnnounced struct {
	Security   SecurityID   `json:"security"`
	TradesFrom calendar.Day `json:"trades_from"`
}

// Counterparties lists the other securities on which the subject's weight comes to depend.
func (l *LocalListingAnnounced) Counterparties() []SecurityID { return []SecurityID{l.Security} }

// StockConnectAdded puts a China A share on the Northbound Stock Connect buy-and-sell list.
type StockConnectAdded struct{}

// StockConnectRemoved says that it is not on that list, whether or not it ever was.
type StockConnectRemoved struct{}

// Type implements [Data].
func (*SurveillanceStarted) Type() Type { return "surveillance.started" }

// Type implements [Data].
func (*SurveillanceEnded) Type() Type { return "surveillance.ended" }

// Type implements [Data].
func (*HFCAAListed) Type() Type { return "hfcaa.listed" }

// Type implements [Data].
func (*HFCAARemoved) Type() Type { return "hfcaa.removed" }

// Type implements [Data].
func (*LocalListingAnnounced) Type() Type { return "local_listing.announced" }

// Type implements [Data].
func (*StockConnectAdded) Type() Type { return "stock_connect.added" }

// Type implements [Data].
func (*StockConnectRemoved) Type() Type { return "stock_connect.removed" }
