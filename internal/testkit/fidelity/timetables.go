package fidelity

import (
	"context"
	"fmt"

	"github.com/floatbook/floatbook/calendar"
	"github.com/floatbook/floatbook/events"
	"github.com/floatbook/floatbook/replay"
	"github.com/floatbook/floatbook/rules"
)

// homeMarkets gives each methodology an exchange on which to count its days.
var homeMarkets = map[events.Methodology]events.Listing{
	"ftse-uk":   {Calendar: "XLON", Country: "GB"},
	"ftse-geis": {Calendar: "XLON", Country: "GB"},
	"topix":     {Calendar: "XTKS", Country: "JP"},
	"moex":      {Calendar: "XMOS", Country: "RU"},
}

// Timetables compares the days of floatbook's reviews with the published ones in a file such as testdata/published/timetables.csv.
func Timetables(ctx context.Context, path string) (Score, error) {
	rows, err := readTable(path)
	if err != nil {
		return Score{}, err
	}
	var score Score
	for _, row := range rows {
		month, err := calendar.ParseMonth(row["review"])
		if err != nil {
			return Score{}, err
		}
		r, err := reviewOf(ctx, events.Methodology(row["methodology"]), month)
		if err != nil {
			return Score{}, err
		}
		days := map[string]calendar.Day{"cut_off": r.CutOff, "entry_cut_off": r.EntryCutOff, "announced": r.Announced, "effective": r.Effective}
		score.compare(row["methodology"]+" "+row["day"]+" "+row["review"], days[row["day"]].String(), row["published"])
	}
	return score, nil
}

// reviewOf asks for a review's days as a user would: by registering a security, and looking ahead.
func reviewOf(ctx context.Context, m events.Methodology, month calendar.Month) (rules.Review, error) {
	const monthsAfterYearEnd = 7 // TOPIX reviews a company only once a year
	listing := homeMarkets[m]
	listing.Methodologies, listing.Shares, listing.Holdings = []events.Methodology{m}, 1, []events.Holding{}
	listing.FiscalYearEnd = new(events.Count((month - monthsAfterYearEnd).Name()))
	log, err := logOf([]event{{"A", (month - 2).First(), &events.SecurityRegistered{Listing: listing}}})
	if err != nil {
		return rules.Review{}, err
	}
	upcoming, err := replay.UpcomingTo(ctx, log, replay.Query{}, month.Last())
	if err != nil {
		return rules.Review{}, err
	}
	for _, r := range upcoming.Reviews {
		if r.Month == month {
			return r.Review, nil
		}
	}
	return rules.Review{}, fmt.Errorf("%s has no review in %s", m, month)
}
