package report

import (
	"bufio"
	"cmp"
	"fmt"
	"io"
	"slices"
	"strings"
	"time"

	"github.com/mattn/go-runewidth"
	"github.com/shopspring/decimal"

	"github.com/floatbook/floatbook/events"
	"github.com/floatbook/floatbook/internal/printable"
	"github.com/floatbook/floatbook/replay"
	"github.com/floatbook/floatbook/rules"
)

// What a short explanation shows at most.
const (
	lineWidth   = 100
	mostHolders = 25
	mostEntries = 12
	mostCauses  = 5
)

// An essay writes one explanation for people.
type essay struct {
	*replay.Explanation
	out   *bufio.Writer
	all   bool
	cited map[events.Ref]replay.Citation
}

// WriteExplanation writes for people how a weight came about: what a reader wants first or, with all, the whole trail.
func WriteExplanation(w io.Writer, explanation *replay.Explanation, all bool) error {
	e := &essay{explanation, bufio.NewWriter(w), all, map[events.Ref]replay.Citation{}}
	for _, c := range e.Events {
		e.cited[c.Ref] = c
	}
	e.lead()
	e.facts()
	if all {
		e.heading("The whole trail")
		e.entries(slices.DeleteFunc(slices.Clone(e.Trail), func(entry *rules.Entry) bool { return entry.Occasion == rules.OnQuestion }))
	} else {
		e.origin()
		e.review()
	}
	e.ahead()
	e.assumptions()
	return e.out.Flush()
}

func (e *essay) heading(format string, args ...any) {
	fmt.Fprintf(e.out, "\n%s\n", printable.Line(fmt.Sprintf(format, args...)))
}

// say writes text after a lead, wrapped under its own first word.
func (e *essay) say(lead, format string, args ...any) {
	line, indent := lead, runewidth.StringWidth(lead)
	for i, word := range strings.Fields(printable.Line(fmt.Sprintf(format, args...))) {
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

func (e *essay) lead() {
	name := string(e.Security)
	if e.Name != "" {
		name += " (" + string(e.Name) + ")"
	}
	since := ""
	if e.Since != 0 {
		since = ", since " + e.Since.String()
	}
	e.say("", "%s under %s on %s: %s%s", name, e.Methodology, e.AsOf, Percent(e.Weight.Weight), since)
	switch note := e.Arithmetic; {
	case e.Status == rules.Candidate:
		e.say("  ", "It is a candidate: it has not been added, and only a member has a weight.")
	case note == nil:
	case e.Status == rules.Member:
		e.say("  ", "%s", note.Text)
	default:
		e.say("  ", "%s %s", note.Text, authority(note.Rule, note.Clause))
	}
	if figures := e.figures(); len(figures) > 0 {
		e.say("  ", "%s", strings.Join(figures, "; "))
	}
	if e.Forecast {
		e.say("  ", "This is a forecast: what follows past the log's clock if nothing more is learned.")
	}
	if e.Provisional {
		e.say("  ", "The day is provisional, being past the known end of the exchange's calendar.")
	}
}

// figures are the parts of the position that are not in its arithmetic.
func (e *essay) figures() []string {
	figures := []string{"status " + string(e.Status)}
	if e.Headroom != nil {
		figures = append(figures, "headroom "+shortPercent(*e.Headroom))
	}
	if len(e.Flags) > 0 {
		figures = append(figures, "flagged "+words(e.Flags))
	}
	return figures
}

func (e *essay) facts() {
	if e.Facts == nil {
		return
	}
	e.heading("The register and the limits on %s", e.AsOf)
	e.register("  ", e.Facts.Holders)
	e.notes("  ", e.Facts)
}

var holderLayout = Layout[rules.HolderNote]{
	{Name: "holder", Cell: func(h rules.HolderNote) string { return string(h.Holder) }},
	{Name: "category", Cell: func(h rules.HolderNote) string { return string(h.Category) }},
	{Name: "shares", Kind: Number, Cell: func(h rules.HolderNote) string { return h.Shares.String() }},
	{Name: "stake", Kind: Number, Cell: func(h rules.HolderNote) string { return shortPercent(h.Stake) }},
	{Name: "treated_as", Cell: treatment},
	{Name: "by", Cell: func(h rules.HolderNote) string { return authority(h.Rule, h.Clause) }},
}

func treatment(h rules.HolderNote) string {
	switch {
	case h.Shares.IsZero():
		return "not counted"
	case h.Restricted.IsZero():
		return "free"
	case h.Restricted.Equal(h.Shares):
		return "restricted"
	}
	return h.Restricted.String() + " restricted"
}

// register lists the largest holders first.
func (e *essay) register(indent string, holders []rules.HolderNote) {
	if len(holders) == 0 {
		return
	}
	shown := slices.SortedStableFunc(slices.Values(holders), func(a, b rules.HolderNote) int { return b.Shares.Cmp(a.Shares) })
	if !e.all {
		shown = shown[:min(len(shown), mostHolders)]
	}
	_ = holderLayout.WriteIndented(e.out, indent, shown) // Flush reports the error
	if more := len(holders) - len(shown); more > 0 {
		e.say(indent, "and %d smaller holders (--all lists them)", more)
	}
}

func (e *essay) origin() {
	if e.Change == nil {
		return
	}
	c := e.Change
	e.heading("How it went from %s to %s (%s)", Percent(c.Previous), Percent(c.Weight), words(c.Reasons))
	e.entries(e.Origin)
	for _, cause := range e.latest(c.Causes) {
		if event, found := e.cited[cause.Ref]; found {
			e.say("  because of  ", "%s %s, %s", event.Type, event.Ref, timesOf(event))
		}
	}
}

// timesOf names the recorded time only where it is not the event's own.
func timesOf(c replay.Citation) string {
	text := "public " + c.Time.UTC().Format(time.RFC3339)
	if !c.Recorded.Equal(c.Time) {
		text += ", known " + c.Recorded.Format(time.RFC3339)
	}
	return text
}

func (e *essay) review() {
	heading := "What has happened so far"
	if r := e.LatestReview; r != nil {
		heading = "Since the latest review's cut-off"
		if !slices.ContainsFunc(e.Origin, func(o *rules.Entry) bool { return o.Day == r.Day && o.Title == r.Title }) {
			e.heading("The latest review")
			e.entries([]*rules.Entry{r})
		}
	}
	if len(e.Recent) == 0 {
		return
	}
	e.heading("%s", heading)
	earlier := max(0, len(e.Recent)-mostEntries)
	if earlier > 0 {
		e.say("  ", "%d earlier entries are left out (--all lists them)", earlier)
	}
	e.entries(e.Recent[earlier:])
}

func (e *essay) entries(entries []*rules.Entry) {
	const indent = "    "
	for _, entry := range entries {
		title := entry.Title
		if entry.Event != nil {
			title += " " + entry.Event.String()
		}
		e.say("  "+entry.Day.String()+"  ", "%s", title)
		if e.all {
			e.register(indent, entry.Holders)
		}
		e.notes(indent, entry)
	}
}

func (e *essay) notes(indent string, entry *rules.Entry) {
	for _, note := range entry.Notes {
		text := note.Text + " " + authority(note.Rule, note.Clause)
		var refs []string
		for _, cause := range e.latest(note.Causes) {
			if entry.Event == nil || cause.Ref != entry.Event.Ref {
				refs = append(refs, cause.String())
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
}

func (e *essay) latest(causes []events.Cause) []events.Cause {
	if e.all {
		return causes
	}
	return causes[max(0, len(causes)-mostCauses):]
}

func (e *essay) ahead() {
	if len(e.Scheduled) == 0 && e.NextReview == nil {
		return
	}
	e.heading("What is to come")
	for _, c := range e.Scheduled {
		e.say("  "+c.Effective.String()+"  ", "%s to %s (%s), announced on %s", Percent(c.Previous), Percent(c.Weight), words(c.Reasons), c.Announced)
	}
	if r := e.NextReview; r != nil {
		e.say("  "+r.Effective.String()+"  ", "the %s review: cut-off %s, decided on %s", r.Month, r.CutOff, r.Announced)
	}
	if len(e.Scheduled) == 0 {
		e.say("  ", "No change of weight has been announced.")
	}
}

func (e *essay) assumptions() {
	if len(e.Assumptions) == 0 {
		return
	}
	e.heading("Assumptions used (the methodology's text does not settle these; --parameters changes them)")
	for _, a := range e.Assumptions {
		e.say("  "+fmt.Sprintf("%-10s  ", a.Basis), "%s = %s. %s", strings.TrimPrefix(string(a.Name), string(e.Methodology)+"."), a.Value, a.Meaning)
	}
}

// authority names a rule for people: by its clause, and always by the code that notices carry.
func authority(rule events.RuleCode, clause string) string {
	return "[" + strings.TrimSuffix(string(rule)+": "+clause, ": ") + "]"
}

func words[S ~string](codes []S) string {
	return cmp.Or(strings.ReplaceAll(Join(codes), ";", ", "), "no rule")
}

// shortPercent writes a figure that decides nothing by its last digits, marking one that was rounded.
func shortPercent(ratio decimal.Decimal) string {
	if rounded := ratio.Round(6); !rounded.Equal(ratio) {
		return "≈" + Percent(rounded)
	}
	return Percent(ratio)
}
