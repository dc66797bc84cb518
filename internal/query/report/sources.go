package report

import (
	"slices"
	"strings"
	"sync"

	"github.com/floatbook/floatbook/projections"
	"github.com/floatbook/floatbook/replay"
	"github.com/floatbook/floatbook/rules"
)

// A Source is a methodology's document.
type Source = rules.Source

var sources = sync.OnceValue(projections.Sources)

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
	return slices.DeleteFunc(slices.Clone(sources()), func(s Source) bool { return !cited[s.Short] })
}
