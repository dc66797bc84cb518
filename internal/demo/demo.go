// Package demo is a short history of five invented companies, told in chapters.
package demo

import (
	_ "embed"
	"slices"
	"strings"

	"github.com/floatbook/floatbook/calendar"
)

// Events is the whole history, one event a line.
//
//go:embed events.jsonl
var Events string

// Sequel is an event that the story leaves for the user to send: the day on which the September review takes effect.
const Sequel = `{"id":"21","source":"clock","type":"clock.advanced","time":"2024-09-23T14:00:00Z"}`

// ReplayDay is the past day that the demo ends with: the Friday before the June review.
var ReplayDay = calendar.MustDay("2024-06-21")

// A Chapter is some events, and what to look for in the notices that they cause.
type Chapter struct {
	Text   string
	Events string
}

// Chapters returns the story in order.
func Chapters() []Chapter {
	lines := slices.Collect(strings.Lines(Events))
	next := func(count int, text string) Chapter {
		chapter := Chapter{text, strings.Join(lines[:count], "")}
		lines = lines[count:]
		return chapter
	}
	return []Chapter{
		next(4, "Four London companies are registered, and get their opening weights."),
		next(2, "Shareholding: BREWCO's founder sells to under 10%, which frees the stake at the March review."),
		next(2, "Foreign ownership limit: AIRCO's falls to 44% on 27 March. T+2 counts around Easter."),
		next(3, "Lock-up: SOFTCO's expires. The June review also finds AIRCO's headroom under 10%, and more of MINECO free."),
		next(3, "Warning notice: one on MINECO cancels its rise. A second cut of AIRCO's limit amends its weight."),
		next(4, "IPO: ORBIT lists in New York, large enough for fast entry after five trading days."),
		next(2, "The September review announces that the warning deletes MINECO."),
	}
}
