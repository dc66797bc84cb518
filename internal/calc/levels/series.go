package levels

import (
	"maps"
	"slices"
	"strings"
	"unicode"

	"github.com/floatbook/floatbook/events"
)

// A Series is the name of one of the series of GEIS 1.1.1, such as "all-world" or "FTSE Global All Cap".
type Series string

// seriesMembers are the sizes and markets of a series. An empty list means all.
type seriesMembers struct {
	segments []events.Segment
	markets  []events.MarketStatus
}

var namedSeries = map[Series]seriesMembers{
	"all-cap":     {segments: []events.Segment{events.LargeCap, events.MidCap, events.SmallCap}},
	"all-world":   {segments: []events.Segment{events.LargeCap, events.MidCap}},
	"world":       {[]events.Segment{events.LargeCap, events.MidCap}, []events.MarketStatus{events.Developed, events.AdvancedEmerging}},
	"small-cap":   {segments: []events.Segment{events.SmallCap}},
	"micro-cap":   {segments: []events.Segment{events.MicroCap}},
	"small-micro": {segments: []events.Segment{events.SmallCap, events.MicroCap}},
	"total-cap":   {},
}

// Choices lists the short names.
func (Series) Choices() []string {
	var names []string
	for _, name := range slices.Sorted(maps.Keys(namedSeries)) {
		names = append(names, string(name))
	}
	return names
}

// canonical shortens a name as the ground rules write it.
func (s Series) canonical() Series {
	words := slices.DeleteFunc(wordsOf(string(s)), func(word string) bool {
		return slices.Contains([]string{"ftse", "global", "index", "series"}, word)
	})
	return Series(strings.Join(words, "-"))
}

func (s Series) check() error {
	if _, known := namedSeries[s.canonical()]; known || s == "" {
		return nil
	}
	return checkChoices("series", []Series{s})
}

// wordsOf splits a name into its words, in lower case.
func wordsOf(name string) []string {
	return strings.FieldsFunc(strings.ToLower(name), func(r rune) bool { return !unicode.IsLetter(r) && !unicode.IsDigit(r) })
}
