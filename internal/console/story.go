package console

import (
	"fmt"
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
	mostRecent = 12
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
	Heading  string
	Reasons  []events.RuleCode
	Passages []*passage
	Because  []replay.Citation
	LeftOut  int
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
	if whole {
		s.add(chapter{Heading: "The whole trail"}, slices.DeleteFunc(slices.Clone(e.Trail), func(entry *rules.Entry) bool {
			return entry.Occasion == rules.OnQuestion || len(entry.Notes) == 0
		}))
		return s
	}
	if c := e.Change; c != nil {
		heading := fmt.Sprintf("How it went from %s to %s", report.Percent(c.Previous), report.Percent(c.Weight))
		untold := slices.DeleteFunc(slices.Clone(c.Causes), func(cause events.Cause) bool {
			return slices.ContainsFunc(e.Origin, func(o *rules.Entry) bool { return o.Event != nil && o.Event.Ref == cause.Ref })
		})
		s.add(chapter{Heading: heading, Reasons: c.Reasons, Because: s.Citations(untold)}, e.Origin)
	}
	s.add(chapter{Heading: "The latest change that left the weight as it was"}, e.Revision)
	moved := func(note rules.Note) bool { return note.Rule != "opening-shares" }
	if n := len(e.SharesOrigin); n > 0 && slices.ContainsFunc(e.SharesOrigin[n-1].Notes, moved) {
		s.add(chapter{Heading: "How the index shares came to be " + grouped(e.IndexShares.String())}, e.SharesOrigin)
	}
	heading := "What has happened so far"
	if r := e.LatestReview; r != nil {
		if heading = "Since the latest review’s cut-off"; !s.told[r] {
			s.add(chapter{Heading: "The latest review"}, []*rules.Entry{r})
		}
	}
	earlier := max(0, len(e.Recent)-mostRecent)
	s.add(chapter{Heading: heading, LeftOut: earlier}, e.Recent[earlier:])
	return s
}

func (s *story) add(c chapter, entries []*rules.Entry) {
	for _, entry := range entries {
		c.Passages = append(c.Passages, s.passage(entry))
	}
	if len(c.Passages) > 0 || len(c.Because) > 0 {
		s.Chapters = append(s.Chapters, c)
	}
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
