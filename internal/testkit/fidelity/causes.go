package fidelity

import (
	"context"
	"encoding/json"
	"errors"

	"github.com/shopspring/decimal"

	"github.com/floatbook/floatbook/calendar"
	"github.com/floatbook/floatbook/events"
	"github.com/floatbook/floatbook/internal/reconcile"
	"github.com/floatbook/floatbook/replay"
)

// Causes reconciles a log with a table of security, date and weight on each of its days, and counts each break's first cause.
func Causes(ctx context.Context, log replay.Source, path string) (map[reconcile.CauseCode]int, error) {
	const places = 4 // more than the weights have, so that none is taken as rounded
	rows, err := readTable(path)
	if err != nil {
		return nil, err
	}
	byDay := map[calendar.Day][]reconcile.Entry{}
	for _, row := range rows {
		day, badDay := calendar.ParseDay(row["date"])
		weight, badWeight := decimal.NewFromString(row["weight"])
		if err := errors.Join(badDay, badWeight); err != nil {
			return nil, err
		}
		byDay[day] = append(byDay[day], reconcile.Entry{Security: row["security"], Weight: json.Number(weight.StringFixed(places))})
	}
	causes := map[reconcile.CauseCode]int{}
	for day, entries := range byDay {
		var listed replay.Query
		for _, entry := range entries {
			listed.Securities = append(listed.Securities, events.SecurityID(entry.Security))
		}
		answer, err := reconcile.Run(ctx, log, listed, reconcile.Request{Entries: entries, Day: day})
		if err != nil {
			return nil, err
		}
		for code, count := range answer.Summary.Causes {
			causes[code] += count
		}
	}
	return causes, nil
}
