// Package demo is a short history of thirteen invented companies, told in chapters.
package demo

import (
	_ "embed"
	"slices"
	"strings"

	"github.com/floatbook/floatbook/calendar"
)

// story has every event but the daily closes and rates, in order of time.
//
//go:embed events.jsonl
var story string

// ProviderTable is an invented provider's list of the ftse-uk weights on the history's last day. It differs from
// floatbook in three ways: a holder's type, a change that is still to come, and a company that floatbook does not know.
//
//go:embed provider.csv
var ProviderTable string

// Sequel is an event that the story leaves for the user to send: the day on which the September review takes effect.
const Sequel = `{"id":"21","source":"clock","type":"clock.advanced","time":"2024-09-23T14:00:00Z"}`

// ReplayDay is the past day that the demo replays: the Friday before the June review.
var ReplayDay = calendar.MustDay("2024-06-21")

// Events returns the whole history in order of time, one event a line.
func Events() string { return strings.Join(history(), "") }

func history() []string {
	lines := append(slices.Collect(strings.Lines(story)), marketData()...)
	slices.SortStableFunc(lines, func(a, b string) int { return strings.Compare(timeOf(a), timeOf(b)) })
	return lines
}

// timeOf returns an event's time. All of the demo's are written alike and in UTC, so they sort as text.
func timeOf(event string) string {
	_, rest, _ := strings.Cut(event, `"time":"`)
	time, _, _ := strings.Cut(rest, `"`)
	return time
}

// A Chapter is some events, and what to look for in the notices that they cause.
type Chapter struct {
	Text   string
	Events string
}

// Chapters returns the story in order.
func Chapters() []Chapter {
	lines := history()
	until := func(day, text string) Chapter {
		count, _ := slices.BinarySearchFunc(lines, day+"T24", func(line, end string) int { return strings.Compare(timeOf(line), end) })
		chapter := Chapter{text, strings.Join(lines[:count], "")}
		lines = lines[count:]
		return chapter
	}
	return []Chapter{
		until("2024-01-02", "Nine London and two New York companies are registered, and get their opening weights."),
		until("2024-03-18", "Shareholding: BREWCO's founder sells to under 10%, which frees the stake at the March review."),
		until("2024-04-03", "Foreign ownership limit: AIRCO's falls to 44% on 27 March. T+2 counts around Easter."),
		until("2024-06-08", "Lock-up: SOFTCO's expires. The June review also finds AIRCO's headroom under 10%, and more of MINECO free.\n"+
			"It lowers SHOPCO, because a feed has reported a holding with one zero too many."),
		until("2024-06-24", "Warning notice: one on MINECO cancels its rise. A second cut of AIRCO's limit amends its weight."),
		until("2024-07-16", "IPO: ORBIT lists in New York, large enough for fast entry after five trading days."),
		until("2024-09-09", "The September review announces that the warning deletes MINECO. It adds CHIPCO, cuts TELCO for low headroom,\n"+
			"frees the shares that the state sold in BANKCO, and undoes SHOPCO's mistake, which was retracted."),
	}
}
