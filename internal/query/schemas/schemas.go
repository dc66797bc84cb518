// Package schemas makes the JSON Schemas of events and notices from their Go types.
package schemas

//go:generate go test . -run TestThePublishedFilesAreUpToDate -update

import (
	"bytes"
	"encoding/json"
	"reflect"

	"github.com/invopop/jsonschema"

	"github.com/floatbook/floatbook/calendar"
	"github.com/floatbook/floatbook/events"
)

type schema = jsonschema.Schema

// Files makes each schema, by the name of its file.
var Files = map[string]func() ([]byte, error){
	"event.schema.json":  func() ([]byte, error) { return encode(event()) },
	"notice.schema.json": func() ([]byte, error) { return encode(notice()) },
}

func encode(s *schema) ([]byte, error) {
	var text bytes.Buffer
	encoder := json.NewEncoder(&text)
	encoder.SetIndent("", "  ")
	err := encoder.Encode(s)
	return bytes.TrimSpace(text.Bytes()), err
}

func event() *schema {
	d := describer{input: true, definitions: jsonschema.Definitions{}}
	name := d.of(reflect.TypeFor[string]())
	s := object(
		member{"specversion", &schema{Enum: []any{events.SpecVersion, nil}}},
		member{"id", name},
		member{"source", name},
		member{"type", enumOf(events.Types())},
		member{"subject", orNull(&schema{Type: "string"})},
		member{"time", d.scalar("time")},
		member{"data", orNull(&schema{Type: "object"})},
		member{"effective", jsonschema.FalseSchema}, // it belongs in data
		member{"data_base64", orNull(&schema{Type: "string", ContentEncoding: "base64", ContentMediaType: "application/json"})},
	)
	s.Required = []string{"id", "source", "type", "time"}
	s.AdditionalProperties = &schema{Description: "Other CloudEvents attributes are kept, and mean nothing.", Extras: types("string", "number", "boolean", "null")}
	for _, t := range events.Types() {
		when := object(member{"type", &schema{Const: t}})
		when.Required = []string{"type"}
		s.AllOf = append(s.AllOf, &schema{If: when, Then: d.eventOf(t)})
	}
	s.Version, s.Title, s.Definitions = jsonschema.Version, "floatbook event", d.definitions
	s.Description = "One fact, as a CloudEvents 1.0 object. The processor also checks that its fields agree with each other and with the log."
	return s
}

// eventOf describes the subject and the data of one type of event.
func (d describer) eventOf(t events.Type) *schema {
	data := d.fields(reflect.TypeOf(t.New()).Elem())
	data.Properties.Set("effective", orNull(d.of(reflect.TypeFor[calendar.Day]())))
	d.definitions[string(t)] = data

	s := object(member{"data", orNull(ref(string(t)))})
	if len(data.Required) > 0 {
		s = object(member{"data", ref(string(t))})
		s.OneOf = []*schema{{Required: []string{"data"}}, {Required: []string{"data_base64"}}}
	}
	subject := reflect.TypeFor[string]()
	switch t.Scope() {
	case events.NoSubject: // one that is given means nothing, but must be a name
		s.Properties.Set("subject", &schema{AnyOf: []*schema{d.of(subject), {Type: "null"}, {Const: ""}}})
		return s
	case events.OfCurrency:
		subject = reflect.TypeFor[events.Currency]()
	case events.OfRegion:
		subject = reflect.TypeFor[events.Region]()
	case events.OfCountry:
		subject = reflect.TypeFor[events.Country]()
	case events.OfHolder:
		subject = reflect.TypeFor[events.HolderID]()
	default:
	}
	s.Properties.Set("subject", d.of(subject))
	s.Required = append(s.Required, "subject")
	return s
}

func notice() *schema {
	d := describer{definitions: jsonschema.Definitions{}}
	s := d.fields(reflect.TypeFor[events.Notice]())
	s.Properties.Set("specversion", &schema{Const: events.SpecVersion})
	s.Properties.Set("source", &schema{Const: events.NoticeSource})
	s.Properties.Set("type", enumOf([]events.NoticeType{
		events.WeightScheduled, events.WeightAmended, events.WeightCancelled, events.WeightEffective,
		events.SharesScheduled, events.SharesAmended, events.SharesCancelled, events.SharesEffective,
		events.SegmentScheduled, events.SegmentAmended, events.SegmentCancelled, events.SegmentEffective,
	}))
	s.Version, s.Title, s.Definitions = jsonschema.Version, "floatbook notice", d.definitions
	s.Description = "A change of a weight, of index shares or of a size segment, as a CloudEvents 1.0 object. A later release may add fields."
	return s
}

type member struct {
	name   string
	schema *schema
}

func object(members ...member) *schema {
	s := &schema{Type: "object", Properties: jsonschema.NewProperties()}
	for _, m := range members {
		s.Properties.Set(m.name, m.schema)
	}
	return s
}

func ref(name string) *schema { return &schema{Ref: "#/$defs/" + name} }

func orNull(s *schema) *schema { return &schema{AnyOf: []*schema{s, {Type: "null"}}} }

func types(names ...string) map[string]any { return map[string]any{"type": names} }

func enumOf[T ~string](values []T) *schema {
	s := &schema{Type: "string"}
	for _, value := range values {
		s.Enum = append(s.Enum, value)
	}
	return s
}
