package events

import (
	"bytes"
	"encoding/json"
	"errors"
	"io"
	"maps"
	"reflect"
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/go-faster/jx"

	"github.com/floatbook/floatbook/calendar"
	"github.com/floatbook/floatbook/internal/base/suggest"
)

const maxExtensions = 64

// The attributes that floatbook reads, in the order of the attributes array.
var attributeNames = [...]string{"specversion", "id", "source", "type", "subject", "time"}

type envelope struct {
	attributes [len(attributeNames)]struct {
		text    []byte
		present bool
	}
	data       []byte
	extensions map[string]json.RawMessage
}

// A checker is data whose fields must agree with each other. Checking also
// spells each default one way, so that equal meanings encode equally.
type checker interface {
	check() *Rejection
}

// Decode reads and validates one event. The result shares no memory with text.
func Decode(text []byte) (*Event, *Rejection) {
	if len(text) <= MaxEventBytes {
		if event := decodeDaily(text); event != nil {
			return event, nil
		}
	}
	return decodeAny(text)
}

func decodeAny(text []byte) (*Event, *Rejection) {
	if rejection := checkBytes(text); rejection != nil {
		return nil, rejection
	}
	d := jx.GetDecoder()
	defer jx.PutDecoder(d)
	var env envelope
	if rejection := env.read(d, text); rejection != nil {
		return nil, rejection
	}
	event, entry, rejection := env.event()
	if rejection != nil {
		return nil, rejection
	}
	if rejection := event.readData(d, entry, env.data); rejection != nil {
		return nil, rejection.About(event.Type(), event.Subject)
	}
	return event, nil
}

func checkBytes(text []byte) *Rejection {
	switch {
	case len(text) > MaxEventBytes:
		return Reject(CodeTooLarge, "the event is over %d MiB; send a large register as several holding.changed events", MaxEventBytes>>20)
	case !utf8.Valid(text):
		return Reject(CodeEncoding, "the event is not valid UTF-8; save or send it as UTF-8")
	case tooDeep(text):
		return Reject(CodeTooDeep, "the JSON is nested more than %d deep; no event needs more than five levels", MaxDepth)
	}
	return nil
}

func tooDeep(text []byte) bool {
	if bytes.Count(text, []byte("{"))+bytes.Count(text, []byte("[")) <= MaxDepth {
		return false
	}
	depth, quoted := 0, false
	for i := 0; i < len(text) && depth <= MaxDepth; i++ {
		switch c := text[i]; {
		case c == '\\':
			i++
		case c == '"':
			quoted = !quoted
		case quoted:
		case c == '{' || c == '[':
			depth++
		case c == '}' || c == ']':
			depth--
		}
	}
	return depth > MaxDepth
}

func (env *envelope) read(d *jx.Decoder, text []byte) *Rejection {
	d.ResetBytes(text)
	err := d.ObjBytes(env.readMember)
	if err == nil && d.Next() == jx.Invalid && d.Skip() == io.EOF { //nolint:errorlint // a wrapped EOF is a truncated value
		return nil
	}
	// encoding/json words a syntax error better, and a syntax error outranks any other.
	if syntax, broken := errors.AsType[*json.SyntaxError](json.Unmarshal(text, new(json.RawMessage))); broken {
		return Reject(CodeJSON, "not valid JSON at byte %d: %s; write one whole JSON object for each event", syntax.Offset, syntax)
	}
	if rejection, ok := errors.AsType[*Rejection](err); ok {
		return rejection
	}
	return Reject(CodeWrongType, "the event is not a JSON object; write one with id, source, type and time")
}

func (env *envelope) readMember(d *jx.Decoder, key []byte) (err error) {
	if string(key) == "data" {
		if env.data != nil {
			return repeated("data")
		}
		env.data, err = d.Raw()
		return err
	}
	if string(key) == "data_base64" {
		return env.readBase64(d)
	}
	for i, name := range attributeNames {
		if name != string(key) {
			continue
		}
		attribute := &env.attributes[i]
		switch next := d.Next(); {
		case attribute.present:
			return repeated(name)
		case next == jx.Null:
			return d.Null()
		case next != jx.String:
			return Reject(CodeWrongType, "%s is a JSON %s; write it as a string, in quotes", name, next)
		}
		attribute.present = true
		attribute.text, err = d.StrBytes()
		return err
	}
	return env.readExtension(d, string(key))
}

// readBase64 reads data as a CloudEvents SDK writes it when it is given bytes.
func (env *envelope) readBase64(d *jx.Decoder) error {
	switch {
	case d.Next() == jx.Null:
		return d.Null()
	case env.data != nil:
		return repeated("data")
	}
	data, err := d.Base64()
	switch {
	case err != nil:
		return Reject(CodeWrongType, `data_base64 is not a string in base64; put the event's content in "data", as JSON`)
	case !json.Valid(data):
		return Reject(CodeJSON, "the event's data is not valid JSON; send one JSON object as its data")
	}
	if rejection := checkBytes(data); rejection != nil {
		return rejection
	}
	env.data = data
	return nil
}

// readExtension keeps an attribute, unless it is surely a field of data in the wrong place.
func (env *envelope) readExtension(d *jx.Decoder, name string) error {
	switch next := d.Next(); {
	case name == effectiveField:
		return Reject(CodeUnknownField, `"effective" stands beside data, where it would be ignored; move it into data`)
	case next == jx.Object || next == jx.Array:
		return Reject(CodeUnknownField, `attribute %.40q holds content; put the event's content in "data", as JSON`, name)
	case len(env.extensions) == maxExtensions:
		return Reject(CodeTooLarge, "the event has over %d extra attributes; drop some", maxExtensions)
	}
	value, err := d.Raw()
	if env.extensions == nil {
		env.extensions = map[string]json.RawMessage{}
	}
	env.extensions[name] = bytes.Clone(bytes.TrimSpace(value))
	return err
}

func repeated(name string) *Rejection {
	return Reject(CodeRepeated, "%s is given twice; keep one", name)
}

func (env *envelope) event() (*Event, catalogued, *Rejection) {
	a := &env.attributes
	version, id, source, typ, subject, published := &a[0], &a[1], &a[2], &a[3], &a[4], &a[5]
	entry, known := catalogue[Type(typ.text)]
	for i, name := range attributeNames {
		optional := name == "specversion" || (name == "subject" && entry.scope == NoSubject)
		if !env.attributes[i].present && !optional {
			return nil, entry, env.missing(name)
		}
	}
	if version.present && string(version.text) != SpecVersion {
		return nil, entry, Reject(CodeUnknownValue, "specversion is %.40q; write %q or leave it out", version.text, SpecVersion)
	}
	if !known {
		return nil, entry, Reject(CodeUnknownType, "type %.60q is not known; %s", typ.text, suggest.Hint(Type(typ.text), Types()))
	}
	event := &Event{Ref: Ref{string(source.text), string(id.text)}, Subject: string(subject.text), Extensions: env.extensions}
	if rejection := event.checkNames(entry.scope); rejection != nil {
		return nil, entry, rejection
	}
	// RFC 3339 allows a lower-case t and z, and Go does not.
	if err := event.Time.UnmarshalText(bytes.ToUpper(published.text)); err != nil || event.Time.Year() < calendar.FirstYear {
		return nil, entry, Reject(CodeTime, "time is %.50q; write a real time with its offset, such as 2024-04-09T07:00:00Z", published.text).
			About(Type(typ.text), event.Subject)
	}
	return event, entry, nil
}

func (env *envelope) missing(name string) *Rejection {
	if nearest, typo := suggest.Nearest(name, slices.Sorted(maps.Keys(env.extensions))); typo {
		return Reject(CodeMissingField, "the event has no %s; is %.40q a misspelling of it?", name, nearest)
	}
	return Reject(CodeMissingField, "the event has no %s; add it", name)
}

func (e *Event) checkNames(scope Scope) *Rejection {
	if rejection := checkName(e.ID); rejection != nil {
		return rejection.after("id")
	}
	if rejection := checkName(e.Source); rejection != nil {
		return rejection.after("source")
	}
	if rejection := e.checkSubject(scope); rejection != nil {
		return rejection.after("subject")
	}
	return nil
}

func (e *Event) checkSubject(scope Scope) *Rejection {
	switch {
	case scope == OfCurrency:
		return asRejection(new(Currency).UnmarshalText([]byte(e.Subject)))
	case scope == OfRegion:
		return checkChoice(e.Subject, Region("").Choices())
	case scope == OfCountry:
		var country Country
		rejection := asRejection(country.UnmarshalText([]byte(e.Subject)))
		e.Subject = string(country)
		return rejection
	case scope == OfHolder:
		return checkHolder(e.Subject)
	case scope == NoSubject && e.Subject == "":
		return nil
	}
	return checkName(e.Subject)
}

func (e *Event) readData(d *jx.Decoder, entry catalogued, data []byte) *Rejection {
	value := reflect.New(entry.goType)
	e.Data, _ = reflect.TypeAssert[Data](value)
	d.ResetBytes(data)
	if data == nil || d.Next() == jx.Null {
		d.ResetBytes([]byte("{}"))
	}
	if rejection := entry.shape.readObject(d, value.Elem(), &e.Effective); rejection != nil {
		if path, inField := strings.CutPrefix(rejection.Message, "."); inField {
			return &Rejection{rejection.Code, path}
		}
		return rejection.after("data")
	}
	return nil
}
