package importer

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"strings"
)

// A Topic is the word in front of a line of the summary.
type Topic string

// The topics, in the order in which they are shown.
const (
	Read    Topic = "read"
	Skipped Topic = "skipped"
	Assumed Topic = "assumed"
	Warning Topic = "warning"
	Wrote   Topic = "wrote"
)

var topics = []Topic{Read, Skipped, Assumed, Warning, Wrote}

// A Note is one line of the summary. Its text may quote the file.
type Note struct {
	Topic Topic
	Text  string
}

// notes keep each remark once, with a count and a few examples, however many rows it concerns.
type notes struct {
	order   []Note
	tallies map[Note]*tally
}

type tally struct {
	count    int
	examples []string
}

const mostExamples = 3

func (n *notes) tally(note Note) *tally {
	if n.tallies[note] == nil {
		n.order, n.tallies[note] = append(n.order, note), &tally{}
	}
	return n.tallies[note]
}

func (n *notes) say(topic Topic, format string, args ...any) {
	n.tally(Note{topic, fmt.Sprintf(format, args...)})
}

func (n *notes) count(topic Topic, what string, at place, example string) {
	t := n.tally(Note{topic, what})
	t.count++
	if t.count > mostExamples {
		return
	}
	where := at.String()
	if example != "" {
		where += fmt.Sprintf(" %.40q", example)
	}
	t.examples = append(t.examples, where)
}

// Summary says what was read, skipped, assumed and written.
func (im *Importer) Summary() []Note {
	var summary []Note
	for _, note := range im.notes.order {
		if t := im.notes.tallies[note]; t.count > mostExamples {
			note.Text += fmt.Sprintf(": %d, such as %s", t.count, t.examples[0])
		} else if t.count > 0 {
			note.Text += fmt.Sprintf(": %d (%s)", t.count, strings.Join(t.examples, ", "))
		}
		summary = append(summary, note)
	}
	if im.badRows > 0 {
		summary = append(summary, Note{Skipped, plural(im.badRows, "bad row") + ", named above"})
	}
	total, parts := 0, []string{}
	for _, t := range sortedKeys(im.written) {
		total, parts = total+im.written[t], append(parts, fmt.Sprintf("%d %s", im.written[t], t))
	}
	summary = append(summary, Note{Wrote, strings.TrimSuffix(plural(total, "event")+": "+strings.Join(parts, ", "), ": ")})
	slices.SortStableFunc(summary, func(a, b Note) int { return slices.Index(topics, a.Topic) - slices.Index(topics, b.Topic) })
	return summary
}

func (im *Importer) noteFile(p *plan, rows int) {
	if p.filtered > 0 {
		im.notes.say(Skipped, "%s of %s, by --where", plural(p.filtered, "row"), p.file)
	}
	if rows == 0 && !p.hasAside {
		im.notes.say(Warning, "%s has a header and no rows", p.file)
	}
	about := []string{p.table.Format}
	if p.table.Header == nil {
		about[0] = "a list"
	}
	if p.table.Sheet != "" {
		about = append(about, fmt.Sprintf("%.40q", p.table.Sheet))
	}
	if p.table.Encoding != "" {
		about = append(about, p.table.Encoding)
	}
	im.notes.say(Read, "%s: %s (%s)", p.file, plural(rows, "row"), strings.Join(about, ", "))
	if p.table.Guessed {
		im.notes.say(Assumed, "%s is in %s, by the look of its text; --encoding changes it", p.file, p.table.Encoding)
	}
	var used, unused []string
	for i, h := range p.header {
		before := len(used)
		for _, c := range p.columns {
			if c.index == i && c.hasOwnName && !slices.ContainsFunc(p.columns, func(o *column) bool { return o != c && o.index == i }) {
				used = append(used, c.heading)
			} else if c.index == i {
				used = append(used, im.schema.spoken(c.name)+"="+c.heading)
			}
		}
		if len(used) == before && h.text != "" && p.filterOn(i) == nil {
			unused = append(unused, h.text)
		}
	}
	if p.table.Header != nil {
		im.notes.say(Read, "columns %s", strings.Join(used, ", "))
	}
	if unused != nil {
		im.notes.say(Skipped, "columns %.400s", strings.Join(unused, ", "))
	}
	if above := len(p.table.Titles) - p.table.UpperRows; above > 0 && p.table.Format != "JSON" && p.table.Header != nil {
		im.notes.say(Skipped, "%s above the header of %s", plural(above, "line"), p.file)
	}
}

func plural(n int, noun string) string {
	if n == 1 {
		return "1 " + noun
	}
	return fmt.Sprintf("%d %ss", n, noun)
}

func list[S ~string](items []S, last string) string {
	var out strings.Builder
	for i, item := range items {
		if i > 0 && i == len(items)-1 {
			out.WriteString(" " + last + " ")
		} else if i > 0 {
			out.WriteString(", ")
		}
		out.WriteString(string(item))
	}
	return out.String()
}

func sortedKeys[M ~map[K]V, K cmp.Ordered, V any](m M) []K { return slices.Sorted(maps.Keys(m)) }
