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
	"github.com/floatbook/floatbook/internal/importer"
	"github.com/floatbook/floatbook/replay"
)

// A ClosesScore is how many of an index's closes are met within 0.01 point, and the largest difference.
type ClosesScore struct {
	Score
	LargestGap decimal.Decimal
}

// MoscowCloses imports a folder's bases.csv and closes.csv as they are, and compares the index in roubles with the
// exchange's closes in levels.csv. The first close is the base level, so it is met by construction. The members, their
// shares and both factors are the exchange's: this measures the calculation of a level, and its move from one base to the next.
func MoscowCloses(ctx context.Context, folder string) (score ClosesScore, err error) {
	published, err := readTable(filepath.Join(folder, "levels.csv"))
	if err != nil {
		return score, err
	}
	if len(published) == 0 {
		return score, fmt.Errorf("levels.csv in %s has no rows", folder)
	}
	var base replay.IndexBase
	log, badLog := importBases(ctx, folder, published[0]["date"], published[len(published)-1]["date"])
	if err := errors.Join(badLog, base.BaseLevel.UnmarshalText([]byte(published[0]["level"]))); err != nil {
		return score, err
	}
	levels, err := replay.LevelsOf(ctx, log, replay.Query{}, replay.IndexPart{Currency: "RUB"}, base, 0, 0)
	if err != nil {
		return score, err
	}
	ours := map[string]decimal.Decimal{}
	for _, l := range levels.Rows {
		ours[l.Day.String()] = l.Price
	}
	for _, row := range published {
		theirs, err := decimal.NewFromString(row["level"])
		if err != nil {
			return score, err
		}
		level := ours[row["date"]]
		gap := level.Sub(theirs).Abs()
		score.LargestGap = decimal.Max(score.LargestGap, gap)
		if !gap.GreaterThan(decimal.New(1, -2)) {
			level = theirs
		}
		score.compare(row["date"], level.String(), theirs.String())
	}
	return score, nil
}

// importBases reads the base of the first day as registrations, and that of the last as the exchange's decisions.
// The two have the same members.
func importBases(ctx context.Context, folder, first, last string) (replay.Source, error) {
	type (
		columns = map[importer.Field]importer.Headings
		values  = map[importer.Field]string
	)
	change, err := calendar.ParseDay(last)
	if err != nil {
		return nil, err
	}
	// The decisions come after floatbook's own review of that day is announced, which has only the old floats to go by.
	const week = 7
	on := func(day string) []string { return []string{"date=" + day} }
	factors := func(day string) importer.Mapping {
		return importer.Mapping{Where: on(day), Columns: columns{"factor": {"capping_factor"}}, Set: values{"methodology": "moex", "kind": "capping"}}
	}
	var imported bytes.Buffer
	for _, table := range []struct {
		name  string
		kind  importer.Kind
		flags importer.Mapping
	}{
		{"bases.csv", importer.Securities, importer.Mapping{Where: on(first), Set: values{"methodologies": "moex", "calendar": "XMOS", "country": "RU"}}},
		{"bases.csv", "index_factor.set", factors(first)},
		{"bases.csv", "index_factor.set", factors(last)},
		{"bases.csv", "decision.made", importer.Mapping{
			Where: on(last), Columns: columns{"effective": {"date"}, "index_shares": {"shares"}},
			Set: values{"methodology": "moex", "action": "set", "reason": "the exchange's base", "time": (change - week).String()},
		}},
		{"closes.csv", "prices", importer.Mapping{}},
	} {
		if err := importTable(ctx, filepath.Join(folder, table.name), importer.Options{Kind: table.kind, Flags: table.flags}, &imported); err != nil {
			return nil, err
		}
	}
	log, rejected, err := replay.ReadEvents(&imported, nil)
	for _, line := range rejected {
		err = errors.Join(err, line.Rejection)
	}
	return log, err
}

// importTable writes a file's events. No row may be bad.
func importTable(ctx context.Context, path string, options importer.Options, out io.Writer) error {
	text, err := os.ReadFile(path)
	if err != nil {
		return err
	}
	im, err := importer.New(options, out)
	if err != nil {
		return err
	}
	var faults error
	im.OnFault = func(f *importer.Fault) { faults = errors.Join(faults, f) }
	if err := im.Import(ctx, filepath.Base(path), io.NewSectionReader(bytes.NewReader(text), 0, int64(len(text)))); err != nil {
		return err
	}
	err = im.Finish()
	return errors.Join(err, faults)
}
