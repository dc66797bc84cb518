package ranking

import (
	"strings"

	"github.com/shopspring/decimal"

	"github.com/floatbook/floatbook/events"
	"github.com/floatbook/floatbook/rules"
)

type number = *rules.Parameter[decimal.Decimal]

// A Ranker is section 7 with its parameters.
type Ranker struct {
	companyCap, universe, allWorldWeight number
	bands                                [bands]number
	inclusion, exclusion                 map[events.Region]number
	leastInclusion, leastExclusion       number
	microEntry, microExit                number
}

// New defines the parameters in a set.
func New(s *rules.ParameterSet) *Ranker {
	const stated = rules.Stated
	band := func(name, value, meaning string) number {
		return s.Ratio(name, value, stated, "GEIS 7.6.1", "A company within this top part of the index universe "+meaning)
	}
	r := &Ranker{
		companyCap: s.Ratio("company_cap", "10%", stated, "GEIS 7.3.4", "The most of its regional universe that one company counts for."),
		universe:   s.Ratio("index_universe", "98%", stated, "GEIS 7.3.6", "The companies wholly within this top part of the regional universe are the index universe."),
		bands: [bands]number{
			largeEntry: band("large_cap_entry", "68%", "enters the large cap."),
			largeExit:  band("large_cap_exit", "72%", "stays in the large cap."),
			midEntry:   band("mid_cap_entry", "86%", "enters the mid cap."),
			midExit:    band("mid_cap_exit", "92%", "stays in the mid cap."),
			smallEntry: band("small_cap_entry", "98%", "enters the small cap."),
			smallExit:  s.Amount("small_cap_exit", "1.01", stated, "GEIS 7.6.1", "A company within this multiple of the index universe stays in the small cap."),
		},
		allWorldWeight: s.Ratio("all_world_weight", "0.04%", stated, "GEIS 7.6.3", "A new large or mid cap must be above this part of the region's large and mid caps."),
		leastInclusion: s.Amount("inclusion_floor", "0", stated, "GEIS 7.6.2", "The least inclusion level, in USD.").From("2023-03-01", "150000000"),
		leastExclusion: s.Amount("exclusion_floor", "0", stated, "GEIS 7.6.2", "The least exclusion level, in USD.").From("2023-03-01", "30000000"),
		microEntry: s.Amount("micro_cap_entry", "25000000", stated, "GEIS 7.6.3",
			"A new micro cap needs an investable value above this, in USD. FTSE moves the figure with its global micro cap index, so a published one replaces it."),
		microExit: s.Amount("micro_cap_exit", "20000000", stated, "GEIS 7.6.4", "A micro cap below this is deleted. A published figure replaces it likewise."),
		inclusion: map[events.Region]number{},
		exclusion: map[events.Region]number{},
	}
	for _, row := range []struct {
		region               events.Region
		inclusion, exclusion string
	}{
		{events.DevelopedEurope, "0.02%", "0.005%"},
		{events.NorthAmerica, "0.02%", "0.005%"},
		{events.AsiaPacific, "0.05%", "0.01%"},
		{events.Japan, "0.05%", "0.01%"},
		{events.China, "0.1%", "0.02%"},
		{events.LatinAmerica, "0.5%", "0.2%"},
		{events.MiddleEastAfrica, "0.5%", "0.2%"},
		{events.EmergingEurope, "1%", "0.2%"},
	} {
		name := strings.ReplaceAll(string(row.region), "-", "_")
		r.inclusion[row.region] = s.Ratio("inclusion_level_"+name, row.inclusion, stated, "GEIS 7.6.2", "A new member's investable value must be above this part of the region's small caps'.")
		r.exclusion[row.region] = s.Ratio("exclusion_level_"+name, row.exclusion, stated, "GEIS 7.6.2", "A member below this part of them leaves the All Cap.")
	}
	return r
}
