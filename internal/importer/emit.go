package importer

import (
	"bytes"
	"crypto/sha256"
	"encoding/hex"
	"encoding/json"
	"errors"
	"strconv"
	"strings"
	"time"

	"github.com/floatbook/floatbook/events"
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
	text = append(text, `,"source":`+literal(im.Source).text+`,"subject":`+literal(subject).text+`,"data":{`...)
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
		if name == fieldShares && t != "holding.changed" && t != "lockup.started" {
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

// write gives an event an id made from all that it says, as Decode spelled it.
// The same fact then has the same id whatever the file's name, format or order.
func (im *Importer) write(at place, event *events.Event) {
	line, err := json.Marshal(event)
	if err == nil {
		sum := sha256.Sum256(line)
		line = bytes.Replace(line, []byte(blankID), hex.AppendEncode(nil, sum[:idBytes]), 1)
		_, err = im.out.Write(append(line, '\n'))
	}
	if im.failure == nil {
		im.failure = err
	}
	im.written[event.Type()]++
	if !im.Now.IsZero() && event.Time.After(im.Now.Add(tolerance)) {
		im.notes.count(Warning, "events dated in the future, which are refused until then (--set time gives the time of publication)",
			at, event.Time.Format(time.RFC3339))
	}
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
		if all[i], fault = im.event(r, s.t, r.values[fieldSecurity].text, s.data); fault != nil {
			return fault
		}
	}
	for _, event := range all {
		im.write(r.place, event)
	}
	return nil
}
