package fidelity

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"

	"github.com/shopspring/decimal"

	"github.com/floatbook/floatbook/calendar"
	"github.com/floatbook/floatbook/events"
	"github.com/floatbook/floatbook/internal/importer"
	"github.com/floatbook/floatbook/replay"
)

// A TopTenScore is a [Score] that also says how far off the misses are.
type TopTenScore struct {
	Score
	// WithinStep counts the weights within 0.05 of the exchange's, and Below those under it.
	// Holders that the data lacks can only make a weight too high.
	WithinStep, Below int
	MeanError         decimal.Decimal
}

// TopTenLog imports the untyped registers in a folder's holders.csv and treasury-estimates.csv as members of TOPIX.
func TopTenLog(ctx context.Context, folder string) (replay.Source, error) {
	var imported bytes.Buffer
	set := map[importer.Field]string{"methodologies": "topix", "calendar": "XTKS", "country": "JP"}
	im, err := importer.New(importer.Options{Kind: importer.Register, Register: true, Flags: importer.Mapping{Set: set}}, &imported)
	if err != nil {
		return nil, err
	}
	var faults []error
	im.OnFault = func(f *importer.Fault) { faults = append(faults, f) }
	for _, name := range []string{"holders.csv", "treasury-estimates.csv"} {
		text, err := os.ReadFile(filepath.Join(folder, name))
		if err != nil {
			return nil, err
		}
		if err := im.Import(ctx, name, io.NewSectionReader(bytes.NewReader(text), 0, int64(len(text)))); err != nil {
			return nil, err
		}
	}
	if err := im.Finish(); err != nil {
		return nil, err
	}
	log, rejected, err := replay.ReadEvents(&imported, nil)
	for _, line := range rejected {
		faults = append(faults, line.Rejection)
	}
	return log, errors.Join(append(faults, err)...)
}

// TopixTopTens compares the weights of [TopTenLog] with the exchange's in the folder's weights.csv, which are all of one day.
func TopixTopTens(ctx context.Context, folder string) (score TopTenScore, err error) {
	rows, err := readTable(filepath.Join(folder, "weights.csv"))
	if err != nil {
		return score, err
	}
	if len(rows) == 0 {
		return score, fmt.Errorf("weights.csv in %s has no rows", folder)
	}
	day, badDay := calendar.ParseDay(rows[0]["date"])
	log, badLog := TopTenLog(ctx, folder)
	if err := errors.Join(badDay, badLog); err != nil {
		return score, err
	}
	weights, err := replay.WeightsOn(ctx, log, replay.Query{}, day)
	if err != nil {
		return score, err
	}
	weightOf := map[events.SecurityID]decimal.Decimal{}
	for _, w := range weights.Rows {
		weightOf[w.Security] = w.Weight
	}
	step, total := decimal.New(5, -2), decimal.Zero
	for _, row := range rows {
		theirs, err := decimal.NewFromString(row["weight"])
		if err != nil {
			return score, err
		}
		ours := weightOf[events.SecurityID(row["security"])]
		score.compare(row["security"], ours.String(), theirs.String())
		gap := ours.Sub(theirs)
		total = total.Add(gap.Abs())
		if gap.Abs().LessThanOrEqual(step) {
			score.WithinStep++
		}
		if gap.IsNegative() {
			score.Below++
		}
	}
	score.MeanError = total.DivRound(decimal.NewFromInt(int64(score.Total)), 4)
	return score, nil
}
