// Package fidelity measures floatbook against what the index providers published.
// Each measure is in a file of its own, runs the real fold, and returns a [Score].
package fidelity

import (
	"bytes"
	"encoding/csv"
	"encoding/json"
	"fmt"
	"os"
	"strconv"
	"time"

	"github.com/floatbook/floatbook/calendar"
	"github.com/floatbook/floatbook/events"
	"github.com/floatbook/floatbook/internal/ingest"
	"github.com/floatbook/floatbook/projections"
	"github.com/floatbook/floatbook/replay"
)

// A Score is how many of a provider's answers floatbook gives.
type Score struct {
	Met, Total int
	// Misses names each answer that was not met, with floatbook's and the provider's.
	Misses []string
}

func (s *Score) compare(what, ours, theirs string) {
	s.Total++
	if ours == theirs {
		s.Met++
		return
	}
	s.Misses = append(s.Misses, fmt.Sprintf("%s: ours %s, theirs %s", what, ours, theirs))
}

// readTable returns the rows of a CSV file, each by its headings. Lines that begin with # are comments.
func readTable(path string) ([]map[string]string, error) {
	text, err := os.ReadFile(path)
	if err != nil {
		return nil, err
	}
	reader := csv.NewReader(bytes.NewReader(text))
	reader.Comment = '#'
	records, err := reader.ReadAll()
	if err != nil {
		return nil, fmt.Errorf("%s: %w", path, err)
	}
	if len(records) == 0 {
		return nil, fmt.Errorf("%s is empty", path)
	}
	rows := make([]map[string]string, len(records)-1)
	for i, record := range records[1:] {
		rows[i] = map[string]string{}
		for column, heading := range records[0] {
			rows[i][heading] = record[column]
		}
	}
	return rows, nil
}

// An event is one that a measure makes from a table. It is known and effective on its day.
type event struct {
	subject string
	day     calendar.Day
	data    events.Data
}

// logOf admits events, which are in order of day, under the default parameters. None may be rejected.
func logOf(history []event) (replay.Source, error) {
	const morningInEurasia = 6 * time.Hour
	var file bytes.Buffer
	for i, e := range history {
		err := json.NewEncoder(&file).Encode(map[string]any{
			"source": "fidelity", "id": strconv.Itoa(i), "type": e.data.Type(), "subject": e.subject,
			"time": e.day.UTC().Add(morningInEurasia), "data": e.data,
		})
		if err != nil {
			return nil, err
		}
	}
	settings, err := projections.NewSettings(nil)
	if err != nil {
		return nil, err
	}
	log, problems, err := ingest.FileReader{Settings: settings, Now: time.Now()}.Read(&file)
	if err != nil {
		return nil, err
	}
	if len(problems) > 0 {
		return nil, fmt.Errorf("%d events were rejected, the first with %w", len(problems), problems[0].Rejection)
	}
	return log, nil
}
