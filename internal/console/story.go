package console

import (
	"slices"

	"github.com/floatbook/floatbook/events"
	"github.com/floatbook/floatbook/internal/query/report"
	"github.com/floatbook/floatbook/replay"
	"github.com/floatbook/floatbook/rules"
)

// A story is an explanation's trail, arranged for a page.
type story struct {
	Chapters []chapter
	// Today has the limits and screens as the day's own facts measure.
	Today *passage
	// Texts are the documents whose clauses are cited.
	Texts []report.Source

	here  address
	whole bool
	prose report.Prose
	cited report.Citations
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
	s := &story{here: here, whole: whole, prose: report.NewProse(e), cited: map[events.Ref]replay.Citation{}, told: map[*rules.Entry]bool{}, Texts: report.SourcesOf(e)}
	for _, c := range e.Events {
		s.cited[c.Ref] = c
	}
	if e.Facts != nil {
		s.Today = &passage{Entry: e.Facts, Findings: s.readable(e.Facts.Notes)}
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
	s.told[entry] = true
	if entry.Event != nil {
		p.Cited = new(s.cited[entry.Event.Ref])
	}
	for _, note := range s.readable(entry.Notes) {
		if note.Outcome == rules.NotTested {
			p.Untested = append(p.Untested, note)
		} else {
			p.Findings = append(p.Findings, note)
		}
	}
	if s.whole || len(p.Untested) == 1 {
		p.Findings, p.Untested = s.readable(entry.Notes), nil
	}
	if holders := report.LargestFirst(entry.Holders); len(holders) > 0 {
		p.Register = register(s.cited, holders[:min(len(holders), report.MostHolders)]).whole(s.here, "Register as counted on "+entry.Day.String(), "")
	}
	return p
}

// Readable rounds the percentages of a finding, and puts separators in its counts.
func (s *story) Readable(text string) string { return s.prose.Readable(text) }

func (s *story) readable(notes []rules.Note) []rules.Note {
	notes = slices.Clone(notes)
	for i := range notes {
		notes[i].Text = s.Readable(notes[i].Text)
	}
	return notes
}

// Citations says what the latest of some causes were.
func (s *story) Citations(causes []events.Cause) []replay.Citation {
	var citations []replay.Citation
	for _, cause := range report.LatestCauses(causes) {
		if c, found := s.cited[cause.Ref]; found {
			citations = append(citations, c)
		}
	}
	return citations
}

func register(cited report.Citations, holders []rules.HolderNote) *sheet[rules.HolderNote] {
	layout := report.Holders(cited)
	for i, c := range layout {
		if c.Name == "holder" || c.Name == "from" {
			layout[i].Kind = report.ID // users' text, which a download must guard
		}
	}
	return newSheet(layout, holders, "holder", "category", "shares", "stake", "treated_as", "by")
}
