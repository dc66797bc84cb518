package report

import (
	"bufio"
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/floatbook/floatbook/calendar"
	"github.com/floatbook/floatbook/events"
	"github.com/floatbook/floatbook/internal/base/sanitize"
	"github.com/floatbook/floatbook/replay"
	"github.com/floatbook/floatbook/rules"
)

// WriteExplanation writes for people how a weight came about: what a reader wants first or, with all, the whole trail.
func WriteExplanation(w io.Writer, explanation *replay.Explanation, all bool) error {
	e := &essay{explanation, bufio.NewWriter(w), all, map[events.Ref]replay.Citation{}, NewProse(explanation), map[entryKey]bool{}}
	for _, c := range e.Events {
		e.cited[c.Ref] = c
	}
	e.lead()
	e.alerts()
	e.position()
	e.facts()
	for _, chapter := range Chapters(explanation, all) {
		e.chapter(chapter)
	}
	if !all {
		e.earlier()
	}
	e.ahead()
	e.assumptions()
	e.key()
	return e.out.Flush()
}

// lead gives the answer: the weight, the reason for it, and the next change.
func (e *essay) lead() {
	name := string(e.Security)
	if e.Name != "" {
		name += " (" + string(e.Name) + ")"
	}
	since := ""
	if e.Since != 0 {
		since = ", since " + e.Since.String()
	}
	fmt.Fprintf(e.out, "%s under %s on %s: %s%s\n", sanitize.Line(name), e.Methodology, e.AsOf, ShortPercent(e.Weight.Weight), since)
	// These lines are not wrapped, so that the answer is always in the first three.
	headline := HeadlineOf(e.Explanation)
	fmt.Fprintf(e.out, "  Why:   %s\n  Next:  %s\n", sanitize.Line(headline.Why), sanitize.Line(headline.Next))
	if e.Forecast {
		e.say("  ", "This is a forecast: what follows past the log's clock if nothing more is learned.")
	}
	if e.Provisional {
		e.say("  ", "The day is provisional, because it is past the known end of the exchange's calendar.")
	}
}

func (e *essay) position() {
	e.heading("The figures in force")
	if e.Status == rules.Member && e.Arithmetic != nil && e.Correction == nil {
		e.say("  ", "%s", e.prose.Readable(e.Arithmetic.Text))
	}
	e.say("  ", "%s", strings.Join(e.figures(), "; "))
}

// figures lists the parts of the position that are not in its arithmetic.
func (e *essay) figures() []string {
	figures := []string{"status " + string(e.Status)}
	if e.Segment != "" {
		figures = append(figures, "segment "+string(e.Segment))
	}
	if e.Rank != 0 {
		figures = append(figures, fmt.Sprintf("rank %d in its region", e.Rank))
	}
	if e.Status == rules.Member {
		figures = append(figures, "index shares "+shortNumber(e.IndexShares.String(), "≈"))
	}
	if e.Headroom != nil {
		figures = append(figures, "headroom "+ShortPercent(*e.Headroom))
	}
	for _, figure := range e.Figures {
		figures = append(figures, strings.ReplaceAll(string(figure.Name), "_", " ")+" "+shortNumber(figure.Value.String(), "≈"))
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

func (e *essay) chapter(c Chapter) {
	if len(c.Reasons) > 0 {
		c.Heading += " (" + words(c.Reasons) + ")"
	}
	e.heading("%s", c.Heading)
	if c.LeftOut > 0 {
		e.say("  ", "%d earlier entries are left out (--all lists them)", c.LeftOut)
	}
	e.entries(c.Entries)
	e.because("  ", c.Because)
}

func (e *essay) earlier() {
	if len(e.Earlier) == 0 {
		return
	}
	e.heading("Earlier changes")
	more := max(0, len(e.Earlier)-mostChanges)
	if more > 0 {
		e.say("  ", `%d before these are left out ("floatbook history" lists them)`, more)
	}
	for _, c := range e.Earlier[more:] {
		e.say("  "+c.Effective.String()+"  ", "%s (%s)", fromTo(c), words(c.Reasons))
	}
}

func (e *essay) ahead() {
	prospects := Prospects(e.Explanation)
	if len(prospects) == 0 {
		return
	}
	e.heading("What is to come")
	for _, p := range prospects {
		lead, r := "  "+p.Day.String()+"  ", p.Review
		switch {
		case r != nil:
			e.say(lead, "the %s review: cut-off %s, decided on %s", r.Month, r.CutOff, r.Announced)
		case p.Announced != 0:
			e.say(lead, "%s (%s), announced on %s", p.What, words(p.Reasons), p.Announced)
		default:
			e.say(lead, "forecast, if nothing more is learned: %s (%s)", p.What, words(p.Reasons))
		}
		e.because("    ", p.Because)
	}
}

func (e *essay) assumptions() {
	if len(e.Assumptions) == 0 {
		return
	}
	e.heading("Assumptions used (the methodology's text does not settle these; --parameters changes them)")
	for _, a := range e.Assumptions {
		value := a.Value
		if slices.ContainsFunc(e.Assumptions, func(other rules.Assumption) bool { return other.Name == a.Name && other.Value != a.Value }) {
			value += " (last used on " + e.lastUse(a).String() + ")"
		}
		e.say("  "+fmt.Sprintf("%-10s  ", a.Basis), "%s = %s. %s", strings.TrimPrefix(string(a.Name), string(e.Methodology)+"."), value, a.Meaning)
		if e.all && a.Evidence != "" {
			e.say(fmt.Sprintf("%14s", ""), "Evidence: %s", a.Evidence)
		}
	}
}

func (e *essay) lastUse(a rules.Assumption) (day calendar.Day) {
	for _, entry := range e.Trail {
		if slices.Contains(entry.Assumptions, a) {
			day = entry.Day
		}
	}
	return day
}

func (e *essay) key() {
	sources := SourcesOf(e.Explanation)
	if len(sources) > 0 {
		e.heading("Clauses are from")
	}
	for _, source := range sources {
		e.say(fmt.Sprintf("  %-10s  ", source.Short), "%s", source.Title)
	}
}
