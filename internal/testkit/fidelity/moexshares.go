package fidelity

import (
	"context"
	"errors"
	"slices"
	"strconv"

	"github.com/floatbook/floatbook/calendar"
	"github.com/floatbook/floatbook/events"
	"github.com/floatbook/floatbook/projections"
)

// A recount is a change of a member's shares from one of Moscow's bases to the next.
type recount struct {
	security string
	day      calendar.Day
	shares   events.Shares
}

// MoscowShares folds the share counts in a file of Moscow's index bases, and compares the index shares with the exchange's
// on the first day of each base that changed a member's. The file has no dates of filings, so each count is taken as known
// a month before its base. This measures whether and when a change is followed, and not where the count comes from.
func MoscowShares(ctx context.Context, path string) (Score, error) {
	history, changes, err := readCounts(path)
	if err != nil {
		return Score{}, err
	}
	log, err := logOf(history)
	if err != nil {
		return Score{}, err
	}
	var score Score
	book := projections.New()
	book.OnDayEnd(func(_ *calendar.Calendar, day calendar.Day) {
		for ; len(changes) > 0 && changes[0].day == day; changes = changes[1:] {
			c := changes[0]
			ours := book.Positions(events.SecurityID(c.security))[0].IndexShares
			score.compare(c.security+" "+day.String(), ours.String(), strconv.FormatInt(int64(c.shares), 10))
		}
	})
	for r, err := range log.Records(0) {
		if err := errors.Join(err, ctx.Err()); err != nil {
			return Score{}, err
		}
		book.Apply(r)
	}
	return score, nil
}

// readCounts makes a security's first count its registration as a member, and each different one a new total. The file is in order of date.
func readCounts(path string) (history []event, changes []recount, err error) {
	const month = 31
	rows, err := readTable(path)
	if err != nil {
		return nil, nil, err
	}
	var base, baseBefore calendar.Day
	latest := map[string]recount{}
	for _, row := range rows {
		day, badDay := calendar.ParseDay(row["date"])
		shares, badShares := strconv.ParseInt(row["shares"], 10, 64)
		if err := errors.Join(badDay, badShares); err != nil {
			return nil, nil, err
		}
		if day != base {
			base, baseBefore = day, base
		}
		now := recount{row["security"], day, events.Shares(shares)}
		switch before, registered := latest[now.security]; {
		case !registered:
			listing := events.Listing{
				Methodologies: []events.Methodology{"moex"}, Calendar: "XMOS", Country: "RU", Shares: now.shares, Holdings: []events.Holding{},
			}
			history = append(history, event{now.security, day, &events.SecurityRegistered{Listing: listing}})
		case before.shares != now.shares:
			history = append(history, event{now.security, day - month, &events.SharesChanged{Shares: now.shares}})
			if before.day == baseBefore {
				changes = append(changes, now)
			}
		}
		latest[now.security] = now
	}
	slices.SortStableFunc(history, func(a, b event) int { return int(a.day - b.day) })
	return append(history, event{day: base + month, data: &events.ClockAdvanced{}}), changes, nil
}
