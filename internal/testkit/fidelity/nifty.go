package fidelity

import (
	"cmp"
	"context"
	"errors"
	"path/filepath"
	"slices"
	"strconv"

	"github.com/shopspring/decimal"

	"github.com/floatbook/floatbook/calendar"
	"github.com/floatbook/floatbook/events"
	"github.com/floatbook/floatbook/replay"
)

// NiftyLog admits the shareholding patterns in a folder's registers.csv. The data has no filing dates, so a pattern is
// taken as known on its own day.
func NiftyLog(folder string) (replay.Source, error) {
	patterns, err := readPatterns(filepath.Join(folder, "registers.csv"))
	if err != nil {
		return nil, err
	}
	return logOf(patterns)
}

// NiftyFactors compares the weights of [NiftyLog] with NSE's in the folder's factors.csv.
func NiftyFactors(ctx context.Context, folder string) (Score, error) {
	log, err := NiftyLog(folder)
	if err != nil {
		return Score{}, err
	}
	factors, err := readTable(filepath.Join(folder, "factors.csv"))
	if err != nil {
		return Score{}, err
	}
	var score Score
	byDay := map[calendar.Day]*replay.Weights{}
	for _, row := range factors {
		day, badDay := calendar.ParseDay(row["date"])
		theirs, badWeight := decimal.NewFromString(row["weight"])
		if err := errors.Join(badDay, badWeight); err != nil {
			return Score{}, err
		}
		if byDay[day] == nil {
			if byDay[day], err = replay.WeightsOn(ctx, log, replay.Query{}, day); err != nil {
				return Score{}, err
			}
		}
		ours, weights := "none", byDay[day].Rows
		if i := slices.IndexFunc(weights, func(w replay.Weight) bool { return string(w.Security) == row["security"] }); i >= 0 {
			ours = weights[i].Weight.String()
		}
		score.compare(row["security"]+" "+row["date"], ours, theirs.String())
	}
	return score, nil
}

// readPatterns makes each company's first pattern its registration as a member, and each later one a register.
func readPatterns(path string) ([]event, error) {
	rows, err := readTable(path)
	if err != nil {
		return nil, err
	}
	slices.SortStableFunc(rows, func(a, b map[string]string) int {
		return cmp.Or(cmp.Compare(a["date"], b["date"]), cmp.Compare(a["security"], b["security"]))
	})
	var patterns []event
	var holdings *[]events.Holding
	registered := map[string]bool{}
	for _, row := range rows {
		day, badDay := calendar.ParseDay(row["date"])
		issued, badIssued := strconv.ParseInt(row["shares_in_issue"], 10, 64)
		held, badHeld := strconv.ParseInt(row["shares"], 10, 64)
		if err := errors.Join(badDay, badIssued, badHeld); err != nil {
			return nil, err
		}
		id := row["security"]
		if last := len(patterns) - 1; !registered[id] {
			data := &events.SecurityRegistered{Listing: events.Listing{
				Methodologies: []events.Methodology{"nifty"}, Calendar: "XNSE", Country: "IN", Shares: events.Shares(issued),
			}}
			registered[id] = true
			patterns, holdings = append(patterns, event{id, day, data}), &data.Holdings
		} else if patterns[last].subject != id || patterns[last].day != day {
			data := &events.RegisterReported{Shares: new(events.Shares(issued))}
			patterns, holdings = append(patterns, event{id, day, data}), &data.Holdings
		}
		*holdings = append(*holdings, events.Holding{Holder: events.HolderID(row["holder"]), Category: events.Category(row["category"]), Shares: events.Shares(held)})
	}
	return patterns, nil
}
