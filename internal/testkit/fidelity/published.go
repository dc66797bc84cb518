package fidelity

import (
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/shopspring/decimal"

	"github.com/floatbook/floatbook/calendar"
	"github.com/floatbook/floatbook/replay"
)

// PublishedWeights looks for each change that a provider was seen to publish in the history of its scenario, on its day and
// to its places. It takes the scenarios in a folder whose names have "published" and a word, such as topix.
func PublishedWeights(ctx context.Context, folder, word string) (score Score, err error) {
	files, err := os.ReadDir(folder)
	if err != nil {
		return score, err
	}
	for _, file := range files {
		name, isHistory := strings.CutSuffix(file.Name(), ".jsonl")
		if isHistory && strings.Contains(name, "published") && strings.Contains(name, word) {
			if err := score.addPublished(ctx, filepath.Join(folder, name)); err != nil {
				return score, fmt.Errorf("%s: %w", name, err)
			}
		}
	}
	return score, nil
}

func (s *Score) addPublished(ctx context.Context, path string) error {
	file, err := os.Open(path + ".jsonl")
	if err != nil {
		return err
	}
	defer file.Close() //nolint:errcheck // it is only read
	log, _, badLog := replay.ReadEvents(file, nil)
	rows, badRows := readTable(path + ".csv")
	if err := errors.Join(badLog, badRows); err != nil {
		return err
	}
	history, err := replay.HistoryOf(ctx, log, replay.Query{}, 0, 0)
	if err != nil {
		return err
	}
	for _, row := range rows {
		day, badDay := calendar.ParseDay(row["effective"])
		theirs, badWeight := decimal.NewFromString(row["weight"])
		if err := errors.Join(badDay, badWeight); err != nil {
			return err
		}
		ours := "no change"
		if i := slices.IndexFunc(history.Rows, func(c replay.Change) bool {
			return c.Effective == day && string(c.Security) == row["security"] && string(c.Methodology) == row["methodology"]
		}); i >= 0 {
			weight := history.Rows[i].Weight
			if !theirs.IsZero() { // a deletion is exact
				weight = weight.Round(-theirs.Exponent())
			}
			ours = weight.String()
		}
		s.compare(row["security"]+" "+row["effective"], ours, theirs.String())
	}
	return nil
}
