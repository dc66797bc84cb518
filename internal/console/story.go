package console

import (
	"maps"
	"slices"
	"strings"

	"github.com/floatbook/floatbook/events"
	"github.com/floatbook/floatbook/internal/report"
	"github.com/floatbook/floatbook/replay"
	"github.com/floatbook/floatbook/rules"
)

// What the short story shows at most. The whole trail has no limit.
const (
	mostCauses = 5
	fewHolders = 25
)

// A story is an explanation's trail, arranged for a page.
type story struct {
	Chapters []chapter
	// Today has the limits and screens as the day's own facts measure.
	Today *passage
	// Texts are the documents whose clauses are cited.
	Texts []field

	here  address
	whole bool
	cited map[events.Ref]replay.Citation
	told  map[*rules.Entry]bool
}

type chapter struct {
	report.Chapter
	Passages []*passage
	Because  []replay.Citation
}

// A passage is one run of the rules.
type passage struct {
	*rules.Entry
	Cited *replay.Citation
	// Again says that an earlier chapter has its findings.
	Again bool
	// Untested are the screens that lacked data. They are folded away, so as not to bury the Findings.
	Findings, Untested []rules.Note
	// Register has the largest holders as the entry counted them.
	Register *table
}

func tell(e *replay.Explanation, here address, whole bool) *story {
	s := &story{here: here, whole: whole, cited: map[events.Ref]replay.Citation{}, told: map[*rules.Entry]bool{}, Texts: textsOf(e)}
	for _, c := range e.Events {
		s.cited[c.Ref] = c
	}
	if e.Facts != nil {
		s.Today = &passage{Entry: e.Facts, Findings: e.Facts.Notes}
	}
	for _, told := range report.Chapters(e, whole) {
		c := chapter{Chapter: told, Because: s.Citations(told.Because)}
		for _, entry := range told.Entries {
			c.Passages = append(c.Passages, s.passage(entry))
		}
		s.Chapters = append(s.Chapters, c)
	}
	return s
}

func (s *story) passage(entry *rules.Entry) *passage {
	p := &passage{Entry: entry, Again: s.told[entry]}
	if s.told[entry] = true; entry.Event != nil {
		p.Cited = new(s.cited[entry.Event.Ref])
	}
	for _, note := range entry.Notes {
		if note.Outcome == rules.NotTested {
			p.Untested = append(p.Untested, note)
		} else {
			p.Findings = append(p.Findings, note)
		}
	}
	if s.whole || len(p.Untested) == 1 {
		p.Findings, p.Untested = entry.Notes, nil
	}
	if holders := largestFirst(entry.Holders); len(holders) > 0 {
		p.Register = register(holders[:min(len(holders), fewHolders)]).whole(s.here, "Register as counted on "+entry.Day.String(), "")
	}
	return p
}

// Citations says what the latest of some causes were.
func (s *story) Citations(causes []events.Cause) []replay.Citation {
	var citations []replay.Citation
	for _, cause := range latestCauses(causes) {
		if c, found := s.cited[cause.Ref]; found {
			citations = append(citations, c)
		}
	}
	return citations
}

func latestCauses(causes []events.Cause) []events.Cause {
	return causes[max(0, len(causes)-mostCauses):]
}

func textsOf(e *replay.Explanation) []field {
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
	var texts []field
	for _, short := range slices.Sorted(maps.Keys(cited)) {
		if title := report.TextOf(short); title != "" {
			texts = append(texts, field{short, title})
		}
	}
	return texts
}

func largestFirst(holders []rules.HolderNote) []rules.HolderNote {
	return slices.SortedStableFunc(slices.Values(holders), func(a, b rules.HolderNote) int { return b.Shares.Cmp(a.Shares) })
}

func register(holders []rules.HolderNote) *sheet[rules.HolderNote] {
	layout := slices.Clone(report.Holders)
	for i, c := range layout {
		if c.Name == "holder" || c.Name == "from" {
			layout[i].Kind = report.ID // users' text, which a download must guard
		}
	}
	return newSheet(layout, holders, "holder", "category", "shares", "stake", "treated_as", "by")
}
