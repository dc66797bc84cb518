package importer

import (
	"bytes"
	"cmp"
	"crypto/sha256"
	"encoding/hex"
	"encoding/json"
	"errors"
	"fmt"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/floatbook/floatbook/events"
	"github.com/floatbook/floatbook/internal/importer/holders"
)

// idBytes of SHA-256 leave no real chance that two facts share an id.
const idBytes = 16

// blankID stands in for the id while the content is hashed.
var blankID = strings.Repeat("0", 2*idBytes)

// tolerance is how far ahead of the clock a processor lets an event's time be.
const tolerance = 5 * time.Minute

// event passes data through the processor's own checks, and names the column of what they refuse.
func (im *Importer) event(r *record, t events.Type, subject string, data values) (*events.Event, *Fault) {
	text := make([]byte, 0, 512)
	text = append(text, `{"id":"`+blankID+`","type":"`+string(t)+`","time":"`+r.time.Format(time.RFC3339Nano)+`"`...)
	if t.Scope() != events.NoSubject {
		text = append(text, `,"subject":`+literal(subject).text...)
	}
	text = append(text, `,"source":`+literal(im.Source).text+`,"data":{`...)
	for _, name := range sortedKeys(data) {
		v := data[name]
		if !v.literal {
			v = literal(v.text)
		}
		text = append(append(strconv.AppendQuote(text, string(name)), ':'), v.text+","...)
	}
	event, rejection := events.Decode(append(bytes.TrimSuffix(text, []byte(",")), "}}"...))
	if rejection != nil {
		message := strings.TrimPrefix(rejection.Message, string(t)+" for "+subject+": ")
		name := Field(message[:max(0, strings.IndexAny(message, " :.["))])
		if name == fieldShares && (t == "shares.changed" || t == "register.reported" || t == "security.registered") && r.has(fieldIssued) {
			name = fieldIssued
		}
		f, _ := im.schema.field(name)
		return nil, r.fault(f.name, errors.New(message))
	}
	event.Effective = r.effective
	if r.issuedRange != "" {
		event.Extensions = map[string]json.RawMessage{"sharesrange": json.RawMessage(literal(r.issuedRange).text)}
	}
	return event, nil
}

// write gives an event an id made from all that its row states, as Decode spelled it. The same fact then has the same
// id whatever the file's name, format or order. What the import inferred is added afterwards, and marked as such.
func (im *Importer) write(r *record, event *events.Event) {
	stated, inferred := *event, []string{}
	if r.typedByName && cmp.Or(im.HolderRules, holders.Builtin()) == holders.Builtin() {
		stated.Data, inferred = untyped(event.Data), append(inferred, events.InferredCategories)
	}
	content, err := json.Marshal(stated)
	sum := sha256.Sum256(content)
	event.ID = hex.EncodeToString(sum[:idBytes])
	if listing := events.ListingOf(event.Data); listing != nil && listing.Name == "" && r.companyName != "" {
		listing.Name, inferred = r.companyName, append(inferred, events.InferredName)
		im.notes.count(Assumed, fmt.Sprintf("companies named from column %.40q", r.plan.column(fieldIssuer).heading), r.place, string(r.companyName))
	}
	if !r.known.IsZero() {
		event.Time, inferred = r.known, append(inferred, events.InferredTime)
	}
	event.Extensions = merged(event.Extensions, nil)
	event.Extensions[events.SourceRowAttribute] = json.RawMessage(literal(filepath.Base(r.plan.file) + ":" + strconv.Itoa(r.row)).text)
	if len(inferred) > 0 {
		event.Extensions[events.InferredAttribute] = json.RawMessage(literal(strings.Join(inferred, " ")).text)
	}
	line, lineErr := event.MarshalJSON()
	im.failure = cmp.Or(im.failure, err, lineErr)
	if !im.batch.nominal.Equal(stated.Time) || im.batch.size > mostBatched {
		im.flush()
	}
	im.batch = batch{stated.Time, append(im.batch.lines, timedLine{event.Time, append(line, '\n')}), im.batch.size + len(line)}
	im.written[event.Type()]++
	if !im.Now.IsZero() && event.Time.After(im.Now.Add(tolerance)) {
		im.notes.count(Warning, "events whose time is in the future, which are refused until then", r.place, event.Time.Format(time.RFC3339))
	}
}

// untyped returns data as it was before its holders were typed by their names.
func untyped(data events.Data) events.Data {
	stated := func(holdings ...events.Holding) []events.Holding {
		holdings = slices.Clone(holdings)
		for i := range holdings {
			if h := &holdings[i]; h.TypedBy != "" {
				h.Category, h.TypedBy = holders.Default, ""
				h.Flags = slices.DeleteFunc(slices.Clone(h.Flags), func(f events.Flag) bool { return f == events.Pooled })
			}
		}
		return holdings
	}
	switch data := data.(type) {
	case *events.HoldingChanged:
		return &events.HoldingChanged{Holding: stated(data.Holding)[0]}
	case *events.RegisterReported:
		return &events.RegisterReported{Holdings: stated(data.Holdings...), Shares: data.Shares}
	case *events.SecurityRegistered:
		registration := *data
		registration.Holdings = stated(data.Holdings...)
		return &registration
	}
	return data
}

// A batch is successive events of one date. They go out in order of time, because a replay
// would otherwise learn of Tokyo's close only after New York's, on Tokyo's next day.
type batch struct {
	nominal time.Time
	lines   []timedLine
	size    int
}

type timedLine struct {
	time time.Time
	text []byte
}

const mostBatched = 32 << 20 // bytes

func (im *Importer) flush() {
	slices.SortStableFunc(im.batch.lines, func(a, b timedLine) int { return a.time.Compare(b.time) })
	for _, line := range im.batch.lines {
		if im.failure == nil {
			_, im.failure = im.out.Write(line.text)
		}
	}
	im.batch = batch{lines: im.batch.lines[:0]}
}

// A statement is one of the events that a row gives.
type statement struct {
	t    events.Type
	data values
}

// state writes all of a row's events or, if one is refused, none.
func (im *Importer) state(r *record, statements ...statement) *Fault {
	all := make([]*events.Event, len(statements))
	for i, s := range statements {
		var fault *Fault
		if all[i], fault = im.event(r, s.t, r.subject(), s.data); fault != nil {
			return fault
		}
	}
	for _, event := range all {
		im.write(r, event)
	}
	return nil
}
