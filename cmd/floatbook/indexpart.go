package main

import (
	"strings"

	"github.com/spf13/cobra"

	"github.com/floatbook/floatbook/events"
	"github.com/floatbook/floatbook/internal/calc/levels"
	"github.com/floatbook/floatbook/replay"
)

// partFlags choose one of a methodology's indexes.
type partFlags struct {
	countries, regions, markets, segments, industries []string
	series, limit, currency                           string
}

func (f *partFlags) add(cmd *cobra.Command) {
	flags := cmd.Flags()
	flags.StringSliceVar(&f.countries, "country", nil, "only this `country`, such as GB (may be repeated)")
	flags.StringSliceVar(&f.regions, "region", nil, "only this `region` of ftse-geis, such as japan (may be repeated)")
	flags.StringSliceVar(&f.markets, "market", nil, "only the countries that ftse-geis gives this `status`: developed, advanced_emerging or secondary_emerging")
	flags.StringSliceVar(&f.segments, "segment", nil, "only this `size` segment of ftse-geis: "+strings.Join(events.Segment("").Choices(), ", "))
	flags.StringVar(&f.series, "series", "", "only the series of ftse-geis with this `name`: "+strings.Join(levels.Series("").Choices(), ", "))
	flags.StringSliceVar(&f.industries, "industry", nil, "only this `industry`: a name such as financials, or an ICB code of 2, 4, 6 or 8 digits (may be repeated)")
	flags.StringVar(&f.limit, "cap", "", "cap each company at this `ratio` at each review, such as 10%")
	flags.StringVar(&f.currency, "currency", "", "the index's currency, as a `code` such as EUR, or local (default USD)")
}

func (f *partFlags) part() (replay.IndexPart, error) {
	part := replay.IndexPart{
		Countries: convert[events.Country](f.countries), Regions: convert[events.Region](f.regions),
		Markets: convert[events.MarketStatus](f.markets), Segments: convert[events.Segment](f.segments),
		Series: levels.Series(f.series), Industries: convert[levels.Industry](f.industries), Currency: levels.Currency(f.currency),
	}
	if f.limit != "" && part.Cap.UnmarshalText([]byte(f.limit)) != nil {
		return part, usagef("--cap is %.40q; write the most that a company may weigh, as 0.1 or 10%%", f.limit)
	}
	if err := part.Check(); err != nil {
		return part, usagef("--%s", err)
	}
	return part, nil
}
