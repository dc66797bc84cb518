package schemas

import (
	"encoding/json"
	"reflect"
	"strconv"
	"strings"
	"time"

	"github.com/invopop/jsonschema"
	"github.com/shopspring/decimal"

	"github.com/floatbook/floatbook/calendar"
	"github.com/floatbook/floatbook/events"
	"github.com/floatbook/floatbook/projections"
)

// scalarNames are the types that have a written form of their own.
var scalarNames = map[reflect.Type]string{
	reflect.TypeFor[events.Ratio]():     "ratio",
	reflect.TypeFor[events.Amount]():    "amount",
	reflect.TypeFor[events.Shares]():    "whole-number",
	reflect.TypeFor[events.Count]():     "whole-number",
	reflect.TypeFor[events.Text]():      "text",
	reflect.TypeFor[events.HolderID]():  "holder",
	reflect.TypeFor[events.Country]():   "country",
	reflect.TypeFor[events.Currency]():  "currency",
	reflect.TypeFor[calendar.Day]():     "day",
	reflect.TypeFor[calendar.Month]():   "month",
	reflect.TypeFor[calendar.Weekday](): "weekday",
	reflect.TypeFor[decimal.Decimal]():  "decimal",
	reflect.TypeFor[time.Time]():        "time",
}

const (
	digits  = `[0-9]+(\.[0-9]+)?`
	date    = `[0-9]{4}-[0-9]{2}-[0-9]{2}`
	visible = `^ *[^\x00-\x20\x7f][^\x00-\x1f\x7f]*$`
)

// Formats have a pattern too, since most validators take a format as a mere note.
var scalars = map[string]*schema{
	"ratio": {Description: `A fraction from 0 to 1, as 0.49 or "0.49", or a percentage with its sign, as "49%".`, Extras: types("string", "number"),
		Minimum: "0", Maximum: "1", Pattern: `^(0|0?\.[0-9]+|1(\.0+)?|([0-9]{1,2}(\.[0-9]+)?|100(\.0+)?) ?%)$`},
	"amount": {Description: "An exact price, rate or value above 0. A string keeps every digit.", Extras: types("string", "number"),
		ExclusiveMinimum: "0", Pattern: `^([0-9]*[1-9][0-9]*(\.[0-9]+)?|0+\.[0-9]*[1-9][0-9]*)$`},
	"whole-number": {Description: "A whole number, without separators.", Extras: types("string", "integer"),
		Minimum: "0", Maximum: json.Number(strconv.Itoa(events.MaxShares)), Pattern: `^[0-9]{1,16}$`},
	"term": {Description: "One side of a ratio of shares: a whole number or a decimal, without separators.", Extras: types("string", "number"),
		Minimum: "0", Maximum: json.Number(strconv.Itoa(events.MaxShares)), Pattern: `^[0-9]{1,16}(\.[0-9]+)?$`},
	"name": {Description: "An identifier: not blank, and with no control character.", Type: "string",
		MaxLength: new(uint64(events.MaxNameBytes)), Pattern: visible},
	"holder": {Description: "A holder's id or name: not blank, and with no control character.", Type: "string",
		MaxLength: new(uint64(events.MaxTextBytes)), Pattern: visible},
	"text":     {Description: "Free text.", Type: "string", MaxLength: new(uint64(events.MaxTextBytes))},
	"country":  {Description: "An ISO 3166-1 two-letter code, such as GB.", Type: "string", Pattern: `^[A-Za-z]{2}$`},
	"currency": {Description: "An ISO 4217 code, or GBX, ZAC or ILA for pence, cents and agorot.", Type: "string", Pattern: `^[A-Z]{3}$`},
	"day":      {Description: "A day at the security's exchange.", Type: "string", Format: "date", Pattern: `^` + date + `$`},
	"month":    {Type: "string", Pattern: `^[0-9]{4}-(0[1-9]|1[0-2])$`},
	"weekday":  {Description: "A day of the week in English, such as sat.", Type: "string"},
	"decimal":  {Description: "An exact decimal. Do not read it as a binary float.", Type: "string", Pattern: `^` + digits + `$`},
	"time": {Description: "RFC 3339, with its offset.", Type: "string", Format: "date-time",
		Pattern: `^` + date + `T[0-9]{2}:[0-9]{2}:` + digits + `(Z|[+-][0-9]{2}:[0-9]{2})$`},
}

// A describer turns Go types into schemas, and collects the definitions that they share.
type describer struct {
	// input is strict, as events.Decode is. What floatbook writes may gain fields and values.
	input       bool
	definitions jsonschema.Definitions
}

func (d describer) define(name string, s *schema) *schema {
	d.definitions[name] = s
	return ref(name)
}

func (d describer) scalar(name string) *schema { return d.define(name, scalars[name]) }

func (d describer) of(t reflect.Type) *schema {
	enum, closed := reflect.TypeAssert[interface{ Choices() []string }](reflect.New(t))
	switch kind := t.Kind(); {
	case scalarNames[t] != "":
		return d.scalar(scalarNames[t])
	case closed:
		return d.define(t.Name(), enumOf(enum.Choices()))
	case t == reflect.TypeFor[events.Methodology]() && d.input:
		return d.define(t.Name(), enumOf(projections.Methodologies()))
	case kind == reflect.Pointer:
		return d.of(t.Elem())
	case kind == reflect.Slice && d.input:
		return &schema{Type: "array", Items: d.of(t.Elem()), MaxItems: new(uint64(events.MaxListItems))}
	case kind == reflect.Slice:
		return &schema{Type: "array", Items: d.of(t.Elem())}
	case kind == reflect.Struct:
		return d.define(t.Name(), d.fields(t))
	case kind == reflect.Bool:
		return &schema{Type: "boolean"}
	case kind == reflect.Uint64:
		return &schema{Type: "integer", Minimum: "0"}
	}
	return d.scalar("name")
}

func (d describer) fields(t reflect.Type) *schema {
	s := object()
	for _, f := range reflect.VisibleFields(t) {
		name, options, _ := strings.Cut(f.Tag.Get("json"), ",")
		if name == "" || name == "-" {
			continue
		}
		field, optional := d.of(f.Type), strings.Contains(options, "omit")
		if f.Type == reflect.TypeFor[events.Count]() && (name == "new" || name == "old") {
			field = d.scalar("term")
		}
		if !optional {
			s.Required = append(s.Required, name)
		}
		if d.input && nullable(f.Type, optional) {
			field = orNull(field)
		}
		s.Properties.Set(name, field)
	}
	if d.input {
		s.AdditionalProperties = jsonschema.FalseSchema
	}
	return s
}

// nullable is the rule of events.Decode, to which a test holds it: null means "none", but never for a share count or a truth value.
func nullable(t reflect.Type, optional bool) bool {
	if t.Kind() == reflect.Pointer {
		t, optional = t.Elem(), true
	}
	return optional && t.Kind() != reflect.Bool && t != reflect.TypeFor[events.Shares]()
}
