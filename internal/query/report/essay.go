package report

import (
	"bufio"
	"cmp"
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/mattn/go-runewidth"

	"github.com/floatbook/floatbook/events"
	"github.com/floatbook/floatbook/internal/base/sanitize"
	"github.com/floatbook/floatbook/replay"
	"github.com/floatbook/floatbook/rules"
)

// What a short explanation shows at most.
const (
	lineWidth   = 100
	MostHolders = 25
	mostEntries = 12
	mostCauses  = 5
	mostChanges = 8
)

// An essay writes one explanation for people.
type essay struct {
	*replay.Explanation
	out   *bufio.Writer
	all   bool
	cited Citations
	prose Prose
	// written has the entries that were shown.
	written map[entryKey]bool
}

// Citations are the events that an explanation names.
type Citations map[events.Ref]replay.Citation

// Label names an event for people, as [replay.Citation.Label] does.
func (c Citations) Label(ref events.Ref) string { return cmp.Or(c[ref].SourceRow, ref.String()) }

// An entryKey identifies an entry by its content. Pointers will not do, because an answer that came as JSON has a copy of the entry in each place.
type entryKey string

func keyOf(entry *rules.Entry) entryKey {
	return entryKey(fmt.Sprint(entry.Day, entry.Title, entry.Steps, entry.Notes))
}

func (e *essay) heading(format string, args ...any) {
	fmt.Fprintf(e.out, "\n%s\n", sanitize.Line(fmt.Sprintf(format, args...)))
}

// say writes text after a prefix, and indents any further lines to the width of the prefix.
func (e *essay) say(lead, format string, args ...any) {
	line, indent := lead, runewidth.StringWidth(lead)
	for i, word := range strings.Fields(sanitize.Line(fmt.Sprintf(format, args...))) {
		switch {
		case i == 0:
		case runewidth.StringWidth(line)+1+runewidth.StringWidth(word) > lineWidth:
			fmt.Fprintln(e.out, line)
			line = strings.Repeat(" ", indent)
		default:
			line += " "
		}
		line += word
	}
	fmt.Fprintln(e.out, line)
}

func (e *essay) entries(entries []*rules.Entry) {
	const indent = "    "
	for _, entry := range entries {
		title := entry.Title
		if entry.Event != nil {
			title += " " + e.stated(entry.Event.Ref)
		}
		if e.written[keyOf(entry)] && !e.all {
			e.say("  "+entry.Day.String()+"  ", "%s, as above", entry.Title)
			continue
		}
		e.written[keyOf(entry)] = true
		e.say("  "+entry.Day.String()+"  ", "%s", title)
		if e.all {
			e.register(indent, entry.Holders)
		} else if others := e.otherHolders(entry.Holders); len(others) > 0 {
			e.say(indent, "holders that counted differently then than on %s:", e.AsOf)
			e.register(indent, others)
		}
		e.notes(indent, entry)
	}
}

// stated names an event with what it said and, if it came late, when.
func (e *essay) stated(ref events.Ref) string {
	event, text := e.cited[ref], e.cited.Label(ref)
	if event.Summary != "" {
		text += ": " + e.prose.Readable(event.Summary)
	}
	if !event.Recorded.Equal(event.Time) {
		text += fmt.Sprintf(" (public %s, known %s)", event.Time.UTC().Format(time.RFC3339), event.Recorded.Format(time.RFC3339))
	}
	return text
}

func (e *essay) because(indent string, causes []events.Cause) {
	shown := e.latest(causes)
	if more := len(causes) - len(shown); more > 0 {
		e.say(indent+"because of  ", "%d earlier events (--all lists them)", more)
	}
	for _, cause := range shown {
		if event, found := e.cited[cause.Ref]; found {
			e.say(indent+"because of  ", "%s %s %s", event.Recorded.Format(time.DateOnly), event.Type, e.stated(event.Ref))
		}
	}
}

// notes writes an entry's findings. Screens that were not tested share one line, unless the whole trail is wanted.
func (e *essay) notes(indent string, entry *rules.Entry) {
	const several = 2
	var untested []events.RuleCode
	for _, note := range entry.Notes {
		if note.Outcome == rules.NotTested {
			untested = append(untested, note.Rule)
		}
	}
	brief := !e.all && len(untested) >= several
	for _, note := range entry.Notes {
		if !brief || note.Outcome != rules.NotTested {
			e.note(indent, entry, note)
		}
	}
	if brief {
		e.say(fmt.Sprintf("%s%-10s  ", indent, rules.NotTested), "%s (--all says why)", words(untested))
	}
}

func (e *essay) note(indent string, entry *rules.Entry, note rules.Note) {
	text := e.prose.Readable(note.Text) + " " + Authority(note.Rule, note.Clause)
	var refs []string
	for _, cause := range e.latest(note.Causes) {
		// Facts from one file share its label.
		if label := e.cited.Label(cause.Ref); (entry.Event == nil || cause.Ref != entry.Event.Ref) && !slices.Contains(refs, label) {
			refs = append(refs, label)
		}
	}
	if len(refs) > 0 {
		text += " from " + strings.Join(refs, ", ")
	}
	if more := len(note.Causes) - len(e.latest(note.Causes)); more > 0 {
		text += fmt.Sprintf(" and %d earlier", more)
	}
	e.say(fmt.Sprintf("%s%-10s  ", indent, note.Outcome), "%s", text)
}

func (e *essay) latest(causes []events.Cause) []events.Cause {
	if e.all {
		return causes
	}
	return LatestCauses(causes)
}

// LatestCauses returns as many causes as a short explanation names.
func LatestCauses(causes []events.Cause) []events.Cause {
	return causes[max(0, len(causes)-mostCauses):]
}

// Authority names a rule for people: by its clause, and always by the code that notices carry.
func Authority(rule events.RuleCode, clause string) string {
	return "[" + strings.TrimSuffix(string(rule)+": "+clause, ": ") + "]"
}

func words[S ~string](codes []S) string {
	return cmp.Or(strings.ReplaceAll(Join(codes), ";", ", "), "no rule")
}
