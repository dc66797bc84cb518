package screens

import (
	"cmp"
	"regexp"
	"slices"
	"strings"

	"github.com/floatbook/floatbook/events"
	"github.com/floatbook/floatbook/internal/calc/facts"
	"github.com/floatbook/floatbook/rules"
)

// eligibleSegments holds GEIS Appendix A, by ISO 10383 market identifier code. An empty list stands for all of an exchange's securities.
var eligibleSegments = map[string][]string{
	"XASX": {"official", "ASX official"}, "XHKG": {"main"}, "XNSE": {"main"}, "XIDX": {"main", "new economy", "main new economy"}, "XKLS": {"main"},
	"XNZE": {"main"}, "XPHS": {"main"}, "XSES": {"main"}, "XKRX": {"KOSPI", "KOSDAQ"}, "XKOS": nil, "XTAI": {"main"}, "ROCO": {"main"},
	"XBKK": {"main", "foreign"},

	"XSHG": {"main", "STAR"}, "XSHE": {"main", "ChiNext"},
	"XTKS": {"prime", "standard"},

	"XWBO": {"prime", "standard"}, "XBRU": {"regular"}, "XLUX": nil, "XCSE": nordic, "XHEL": nordic, "XSTO": nordic, "XPAR": {"regular"},
	"XETR": {"regulated", "general standard", "prime standard"}, "XDUB": {"regular"}, "XMSM": {"regular"}, "XMIL": milan, "MTAA": milan,
	"XAMS": {"regular"}, "XOSL": {"Oslo Bors", "Oslo Børs", "Euronext Expand Oslo"}, "XOAS": nil, "XWAR": {"main", "parallel"},
	"XLIS": {"regular"}, "XMAD": {"Madrid floor", "continuous"}, "XSWX": nil, "XLON": {"main"},

	"XPRA": {"prime", "standard"}, "XATH": {"general"}, "XBUD": {"prime", "standard", "T"}, "XICE": {"main"},
	"XBSE": {"premium", "standard"}, "XIST": {"BIST Stars", "BIST Main", "BIST Sub-Market"},

	"BVMF": {"official"}, "XSGO": {"official"}, "XBOG": {"official"}, "XMEX": {"official"}, "BIVA": {"official"},

	"XCAI": nil, "XTAE": nil, "XKUW": {"premier", "main"}, "DSMD": {"main"}, "XSAU": {"main"}, "XJSE": {"main"},
	"XADS": {"main", "growth"}, "XDFM": nil, "DIFX": {"main", "growth"},

	"XTSE": {"official"}, "NEOE": {"official"}, "XNYS": {"NYSE", "NYSE American"}, "XASE": nil,
	"XNAS": {"capital", "global", "global select"}, "XNGS": nil, "XNMS": nil, "XNCM": nil, "BATS": {"main"},
}

var (
	nordic = []string{"large cap", "mid cap", "small cap"}
	milan  = []string{"Euronext Milan", "Euronext MIV Milan", "Euronext STAR Milan"}

	// Exchanges name their principal segment in many ways, and no two of these are different segments of one exchange.
	principal = []string{"main", "official", "regular", "regulated", "general"}
	filler    = regexp.MustCompile(`market|board|segment|equities`)
)

// segmentKey makes "Main Board", "main market" and "official" the same.
func segmentKey(name string) string {
	key := filler.ReplaceAllString(plain(events.Text(name)), "")
	if slices.Contains(principal, key) {
		return principal[0]
	}
	return key
}

// OnEligibleVenue tests the security's exchange and market segment. A venue.changed decides in place of the list,
// until the exchange or segment is stated again. It returns the record that decided, or 0 if the venue is not tested.
func OnEligibleVenue(c *rules.Context, v facts.AsOf) (eligible bool, by events.Seq) {
	var exchange, segment events.Text
	var override *events.VenueChanged
	if listing := c.Security.Listing(facts.Everything); listing != nil {
		exchange, segment, by = listing.Exchange, listing.MarketSegment, c.Security.Listed.Seq
	}
	for f := range facts.All[events.Data](c.Security.Other, v) {
		switch data := f.Data.(type) {
		case *events.VenueChanged:
			override, by = data, f.Seq
		case *events.SecurityChanged:
			if f.Rank >= c.Security.Listed.Rank && data.Exchange+data.MarketSegment != "" {
				exchange, segment, override, by = cmp.Or(data.Exchange, exchange), data.MarketSegment, nil, f.Seq
			}
		}
	}
	segments, listed := eligibleSegments[string(exchange)]
	switch {
	case override != nil:
		eligible = c.Screen(Venue, override.Eligible, "a venue.changed event says whether its venue is eligible")
	case exchange == "":
		c.Note(Venue, rules.NotTested, "no exchange was supplied")
		return true, 0
	case !listed:
		eligible = c.Screen(Venue, false, "%s is not an eligible exchange", exchange)
	case segments == nil:
		eligible = c.Screen(Venue, true, "all that is listed on %s is eligible", exchange)
	case segment == "":
		eligible = c.Screen(Venue, true, "%s is an eligible exchange; no market segment was supplied, so that is not tested", exchange)
	default:
		key := segmentKey(string(segment))
		eligible = c.Screen(Venue, slices.ContainsFunc(segments, func(name string) bool { return segmentKey(name) == key }),
			"it trades in the segment %q of %s, whose eligible segments are: %s", segment, exchange, strings.Join(segments, ", "))
	}
	c.Cite(by)
	return eligible, by
}
