package report

import (
	"slices"
	"strings"

	"github.com/floatbook/floatbook/replay"
)

// A Source is a methodology's document, and the word with which a clause of it begins.
type Source struct{ Short, Title string }

var sources = []Source{
	{"Float", "FTSE Russell, Free Float Restrictions, v2.6"},
	{"UK", "FTSE UK Index Series Foreign Ownership Restrictions and Minimum Foreign Headroom Requirement, v1.7"},
	{"GEIS", "FTSE Global Equity Index Series, Ground Rules, v13.4"},
	{"FFW", "Tokyo Stock Exchange, Free Float Weight Calculation Methodology, April 2022"},
	{"MOEX", "Moscow Exchange, Free Float Methodology"},
}

// SourcesOf lists the documents whose clauses an explanation cites.
func SourcesOf(e *replay.Explanation) []Source {
	cited := map[string]bool{}
	cite := func(clause string) {
		short, _, _ := strings.Cut(clause, " ")
		cited[short] = true
	}
	for _, entry := range e.Trail {
		for _, note := range entry.Notes {
			cite(note.Clause)
		}
		for _, holder := range entry.Holders {
			cite(holder.Clause)
		}
	}
	return slices.DeleteFunc(slices.Clone(sources), func(s Source) bool { return !cited[s.Short] })
}
