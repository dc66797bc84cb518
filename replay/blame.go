package replay

import (
	"cmp"
	"context"
	"maps"
	"slices"
	"strings"
	"time"

	"github.com/floatbook/floatbook/calendar"
	"github.com/floatbook/floatbook/events"
	"github.com/floatbook/floatbook/internal/calc/alerts"
	"github.com/floatbook/floatbook/internal/calc/revision"
	"github.com/floatbook/floatbook/projections"
)

// A Discrepancy is how two views differ over an event.
type Discrepancy string

// The discrepancies.
const (
	WasRetracted Discrepancy = "retracted"     // a restatement leaves it out
	CameLate     Discrepancy = "late"          // a restatement takes it on an earlier day
	LearnedLater Discrepancy = "learned-later" // one view ends before it was recorded
	IsSupposed   Discrepancy = "what-if"       // it is not in the log
)

// An EventDifference is an event over which two views differ.
type EventDifference struct {
	Citation
	How Discrepancy `json:"how"`
}

// A ParameterDifference is a parameter over which two views differ.
type ParameterDifference struct {
	Name  events.ParameterName `json:"name"`
	Base  string               `json:"base"`
	Other string               `json:"other"`
}

// An input is an event as one view gives it to the fold.
type input struct {
	Citation
	seq   events.Seq
	topic string // the subject or, for a retraction, that of its target
	scope events.Scope
}

// inputs are the events and settings that one side gives to the fold. Only the events that could cause a difference are kept.
type inputs struct {
	Side
	events   map[events.Ref]input
	settings []*events.Settings
}

func inputsOf(ctx context.Context, side Side, bears func(*events.Record) bool) (*inputs, error) {
	in := &inputs{Side: side, events: map[events.Ref]input{}}
	for r, err := range side.records(ctx, side.Source) {
		switch {
		case err != nil:
			return nil, err
		case r.Kind == events.RecordConfigured:
			in.settings = append(in.settings, spelledOut(r.Settings))
		case r.Target() != nil:
			in.events[r.Event.Ref] = input{cite(r), r.Seq, r.Target().Subject, r.Target().Type.Scope()}
		case r.Kind == events.RecordAccepted && bears(r):
			in.events[r.Event.Ref] = input{cite(r), r.Seq, r.Event.Subject, r.Event.Type().Scope()}
		}
	}
	return in, nil
}

// spelledOut returns the full settings that this release uses for a stored record, whichever revision of the rules wrote it.
func spelledOut(stored *events.Settings) *events.Settings {
	if revision.Of(stored) == revision.Current {
		return stored
	}
	if today, err := projections.NewSettings(revision.Overrides(stored)); err == nil {
		return today
	}
	return stored
}

// blame names the events and parameters behind each difference.
func (c Comparison) blame(ctx context.Context, rows []Difference, base, other *course) error {
	if len(rows) == 0 {
		return nil
	}
	// A change may cite another security's event, as a spun-off company's cites its parent's. That security's events are then possible causes too.
	differing, subjects := map[string]bool{}, map[events.Seq][]events.SecurityID{}
	for _, row := range rows {
		differing[string(row.Security)] = true
		for _, cause := range row.cited {
			if _, read := subjects[cause.Seq]; !read {
				subjects[cause.Seq] = c.subjectsOf(cause.Seq)
				for _, id := range subjects[cause.Seq] {
					differing[string(id)] = true
				}
			}
		}
	}
	bears := func(r *events.Record) bool {
		scope := r.Event.Type().Scope()
		_, cited := subjects[r.Seq]
		return differing[r.Event.Subject] || cited || (scope != events.OfSecurity && scope != events.NoSubject)
	}
	a, err := inputsOf(ctx, c.Base, bears)
	if err != nil {
		return err
	}
	b, err := inputsOf(ctx, c.Other, bears)
	if err != nil {
		return err
	}
	suspects := suspectsOf(a, b)
	suspects.subjects = subjects
	for i := range rows {
		id := rows[i].Security
		rows[i].Events = suspects.behind(&rows[i], cmp.Or(other.exchangeOf(id), base.exchangeOf(id)))
	}
	return c.blameParameters(ctx, rows, a, b)
}

// subjectsOf returns the subject of a record that either side has, and a new issue's predecessor.
func (c Comparison) subjectsOf(seq events.Seq) []events.SecurityID {
	for _, side := range []Side{c.Other, c.Base} {
		if r, err := side.Source.Record(seq); err == nil && r.Event != nil {
			ids := []events.SecurityID{events.SecurityID(r.Event.Subject)}
			if ipo, ok := r.Event.Data.(*events.IPOListed); ok && ipo.Predecessor != "" {
				ids = append(ids, ipo.Predecessor)
			}
			return ids
		}
	}
	return nil
}

// A suspect is an event that only one view has, or that the views learn of at different times.
// first and last are the earlier and the later of those times.
type suspect struct {
	input
	how         Discrepancy
	first, last time.Time
}

// suspects are indexed by the ways in which one can be tied to a difference: by citation, by security, by calendar, or market-wide.
type suspects struct {
	bySeq      map[events.Seq][]*suspect // a list, because two what-ifs may give different events the same number
	bySecurity map[events.SecurityID][]*suspect
	calendars  []*suspect
	market     []*suspect
	subjects   map[events.Seq][]events.SecurityID // of the events that the differences cite
}

func suspectsOf(a, b *inputs) *suspects {
	all := &suspects{bySeq: map[events.Seq][]*suspect{}, bySecurity: map[events.SecurityID][]*suspect{}}
	for _, pair := range [][2]*inputs{{a, b}, {b, a}} {
		for _, e := range pair[0].events {
			s := pair[0].suspect(e, pair[1])
			if s == nil {
				continue
			}
			all.bySeq[s.seq] = append(all.bySeq[s.seq], s)
			switch id := events.SecurityID(s.topic); s.scope {
			case events.OfSecurity:
				all.bySecurity[id] = append(all.bySecurity[id], s)
			case events.OfCalendar:
				all.calendars = append(all.calendars, s)
			default:
				all.market = append(all.market, s)
			}
		}
	}
	return all
}

// suspect returns how the other side differs over an event, or nil if it does not. If both sides have the event,
// only the side that learned of it later reports it, so that it is listed once.
func (in *inputs) suspect(e input, other *inputs) *suspect {
	s := &suspect{input: e, first: e.Recorded, last: e.Recorded}
	whatIf, _ := in.Source.(*WhatIf)
	switch theirs, shared := other.events[e.Ref]; {
	case shared && theirs.Recorded.Before(e.Recorded):
		s.how, s.first = CameLate, theirs.Recorded
	case shared:
		return nil
	case whatIf != nil && whatIf.supposes(e.seq):
		s.how = IsSupposed
	case !other.Restated || !other.knew(e.seq):
		s.how = LearnedLater
	case e.Type == (&events.EventRetracted{}).Type():
		return nil // the retracted event is reported instead
	default:
		s.how = WasRetracted
	}
	return s
}

// knew reports whether a record is in the real log, and was recorded by the side's known-at time.
func (s Side) knew(seq events.Seq) bool {
	if whatIf, ok := s.Source.(*WhatIf); ok && whatIf.supposes(seq) {
		return false
	}
	r, err := s.Source.Record(seq)
	return err == nil && (s.KnownAt.IsZero() || !r.Recorded.After(s.KnownAt))
}

// behind returns the events that caused a difference. These are the suspects that the differing changes cite.
// An event that prevents a change is cited by none, so behind then falls back on the first of these groups that
// has a suspect from before the difference: those of the security and of related ones, its calendar's, the market's.
func (all *suspects) behind(d *Difference, exchange *calendar.Calendar) []EventDifference {
	const most = 20 // only the latest are named, because a whole feed may have come late
	var named, related []*suspect
	seen := map[events.SecurityID]bool{d.Security: true}
	for _, cause := range d.cited {
		for _, id := range all.subjects[cause.Seq] {
			if !seen[id] {
				seen[id], related = true, append(related, all.bySecurity[id]...)
			}
		}
		named = append(named, all.bySeq[cause.Seq]...)
	}
	if d.moved && !slices.ContainsFunc(d.latest, func(c events.Cause) bool { return all.bySeq[c.Seq] != nil }) {
		named = append(named, all.bySecurity[d.Security]...) // an earlier cause does not explain the new gap
	}
	ownCalendar := slices.DeleteFunc(slices.Clone(all.calendars), func(s *suspect) bool { return s.topic != string(exchange.Name()) })
	for _, group := range [][]*suspect{named, slices.Concat(all.bySecurity[d.Security], related), ownCalendar, all.market} {
		group = slices.DeleteFunc(slices.Clone(group), func(s *suspect) bool {
			first := exchange.DayAt(s.first)
			cited := slices.ContainsFunc(d.cited, func(c events.Cause) bool { return c.Seq == s.seq })
			return (first > d.began && !cited) || (s.how == CameLate && first == exchange.DayAt(s.last))
		})
		slices.SortFunc(group, func(a, b *suspect) int {
			return cmp.Or(cmp.Compare(a.seq, b.seq), cmp.Compare(a.String(), b.String()))
		})
		var causes []EventDifference
		for _, s := range slices.Compact(group) {
			causes = append(causes, EventDifference{s.Citation, s.how})
		}
		if len(causes) > 0 {
			return causes[max(0, len(causes)-most):]
		}
	}
	return nil
}

// blameParameters names the parameters that caused each difference. If only a few differ between the views, it folds
// once more for each, with that one set back to the base's value, and names those that change the result.
func (c Comparison) blameParameters(ctx context.Context, rows []Difference, a, b *inputs) error {
	const mostFolds = 8
	differing := parameterDifferences(a, b)
	without := map[events.ParameterName]*course{}
	for _, p := range differing {
		if len(differing) == 1 || len(differing) > mostFolds {
			break
		}
		side := c.Other
		side.Source = &WhatIf{Log: side.Source, Parameters: events.Parameters{p.Name: a.settings[0].Parameters[p.Name]}}
		var err error
		if without[p.Name], err = c.fold(ctx, side, c.To); err != nil {
			return err
		}
	}
	for i := range rows {
		row := &rows[i]
		own := slices.DeleteFunc(slices.Clone(differing), func(p ParameterDifference) bool {
			group, _, _ := strings.Cut(string(p.Name), ".")
			return group != string(row.Methodology) && group != alerts.ParameterGroup
		})
		row.Parameters = slices.DeleteFunc(slices.Clone(own), func(p ParameterDifference) bool {
			return without[p.Name] != nil && without[p.Name].weightOn(line{row.Security, row.Methodology}, row.From).Equal(row.Other)
		})
		if len(row.Parameters) == 0 && len(row.Events) == 0 {
			row.Parameters = own // no single one makes the difference, so all are named
		}
	}
	return nil
}

func parameterDifferences(a, b *inputs) []ParameterDifference {
	if len(a.settings) == 0 || len(b.settings) == 0 {
		return nil
	}
	var differing []ParameterDifference
	for _, name := range slices.Sorted(maps.Keys(b.settings[len(b.settings)-1].Parameters)) {
		if base, other := a.parameter(name), b.parameter(name); base != other && base != "" {
			differing = append(differing, ParameterDifference{name, base, other})
		}
	}
	return differing
}

// parameter writes the values that a parameter has had in a side, in order.
func (in *inputs) parameter(name events.ParameterName) string {
	var values []string
	for _, settings := range in.settings {
		if dated := settings.Parameters[name]; len(dated) > 0 {
			texts := make([]string, len(dated))
			for i, v := range dated {
				texts[i] = v.Value
				if v.From != 0 {
					texts[i] += " from " + v.From.String()
				}
			}
			values = append(values, strings.Join(texts, ", "))
		}
	}
	return strings.Join(slices.Compact(values), ", then ")
}
