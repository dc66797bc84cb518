package query

import (
	"cmp"
	"encoding/json"
	"maps"
	"path"
	"reflect"
	"slices"
	"strings"
	"sync"

	"github.com/invopop/jsonschema"
	"github.com/shopspring/decimal"

	"github.com/floatbook/floatbook/calendar"
	"github.com/floatbook/floatbook/events"
)

// The parts of an OpenAPI 3.1 document that the description uses.
type (
	document struct {
		OpenAPI    string                          `json:"openapi"`
		Info       map[string]string               `json:"info"`
		Paths      map[string]map[string]operation `json:"paths"`
		Security   []map[string][]string           `json:"security"`
		Components struct {
			Schemas         jsonschema.Definitions    `json:"schemas"`
			SecuritySchemes map[string]securityScheme `json:"securitySchemes"`
		} `json:"components"`
	}
	securityScheme struct {
		Type        string `json:"type"`
		Scheme      string `json:"scheme"`
		Description string `json:"description"`
	}
	operation struct {
		ID         string             `json:"operationId"`
		Summary    string             `json:"summary"`
		Parameters []parameter        `json:"parameters,omitempty"`
		Request    *content           `json:"requestBody,omitempty"`
		Responses  map[string]content `json:"responses"`
	}
	parameter struct {
		Name        string             `json:"name"`
		In          string             `json:"in"`
		Description string             `json:"description,omitempty"`
		Required    bool               `json:"required,omitzero"`
		Schema      *jsonschema.Schema `json:"schema"`
	}
	content struct {
		Description string                                   `json:"description"`
		Content     map[string]map[string]*jsonschema.Schema `json:"content"`
		Required    bool                                     `json:"required,omitzero"` // only of a request
	}
)

// aboutNamedSecurities lists the queries that have no answer for a whole market.
var aboutNamedSecurities = []string{Explain.name, Series.name}

// description is the OpenAPI description, made from the queries' Go types.
var description = sync.OnceValues(func() ([]byte, error) {
	d := document{OpenAPI: "3.1.0", Paths: map[string]map[string]operation{}, Info: map[string]string{
		"title": "floatbook", "version": apiVersion,
		"description": "Read-only queries about the log. Each is also served on the NATS subject " + subjectPrefix + "<name>, with the same JSON.",
	}}
	d.Components.Schemas = jsonschema.Definitions{}
	d.Components.SecuritySchemes = map[string]securityScheme{"bearer": {"http", "bearer", "The token of serve --http-token, if it has one."}}
	d.Security = []map[string][]string{{"bearer": {}}, {}} // the empty choice is a processor without a token
	for _, e := range endpoints {
		responses := map[string]content{
			"200":     d.content("The answer.", e.answer),
			"default": d.content("Why there is no answer.", reflect.TypeFor[Error]()),
		}
		get := operation{ID: e.name, Summary: e.summary, Responses: responses}
		for _, a := range argumentsOf(e.request) {
			required := a.name == "security" && slices.Contains(aboutNamedSecurities, e.name)
			get.Parameters = append(get.Parameters, parameter{a.name, "query", a.field.Tag.Get("jsonschema_description"), required, d.schema(a.field.Type)})
		}
		body := d.content("The query.", e.request)
		if slices.Contains(aboutNamedSecurities, e.name) {
			body.Required = true
			body.Content["application/json"]["schema"].Required = []string{"securities"}
		}
		post := operation{ID: e.name + "ByPost", Summary: e.summary, Request: &body, Responses: responses}
		d.Paths[routePrefix+e.name] = map[string]operation{"get": get, "post": post}
	}
	text, err := json.MarshalIndent(d, "", "  ")
	return []byte(strings.ReplaceAll(string(text), `"#/$defs/`, `"#/components/schemas/`)), err
})

func (d *document) content(description string, t reflect.Type) content {
	return content{Description: description, Content: map[string]map[string]*jsonschema.Schema{"application/json": {"schema": d.schema(t)}}}
}

// schema describes a type, and moves the definitions that it needs into the document.
func (d *document) schema(t reflect.Type) *jsonschema.Schema {
	// Answers may gain fields, so a client must allow more.
	reflector, named := jsonschema.Reflector{Anonymous: true, AllowAdditionalProperties: true, Mapper: scalarSchema}, map[string]reflect.Type{}
	reflector.Namer = func(t reflect.Type) string {
		named[schemaName(t)] = t
		return schemaName(t)
	}
	s := reflector.ReflectFromType(t)
	for name, definition := range s.Definitions {
		if named[name] != nil {
			allowNulls(named[name], definition)
		}
	}
	maps.Copy(d.Components.Schemas, s.Definitions)
	s.Version, s.Definitions = "", nil
	return s
}

// allowNulls marks the figures that are null where they do not apply. The reflector does not tell a pointer from a value.
func allowNulls(t reflect.Type, s *jsonschema.Schema) {
	for _, field := range reflect.VisibleFields(t) {
		name, options, _ := strings.Cut(field.Tag.Get("json"), ",")
		if property, found := s.Properties.Get(name); found && field.Type == reflect.TypeFor[*decimal.Decimal]() && options == "" {
			property.Type, property.Extras = "", map[string]any{"type": []string{"string", "null"}}
		}
	}
}

// componentPrefixes pins the prefixes that differ from their packages' names. Generated clients
// name their types after the components, so a component's name can never change.
var componentPrefixes = map[string]string{"query": "ask", "levels": "index"}

// componentNames pins the components whose Go types have other names.
var componentNames = map[reflect.Type]string{
	reflect.TypeFor[Error]():       "ask.Failure",
	reflect.TypeFor[ReadOptions](): "ask.View",
}

// schemaName puts a prefix before a type's name, since several packages have a Change.
func schemaName(t reflect.Type) string {
	if t.Kind() != reflect.Struct || t.Name() == "" {
		return ""
	}
	pkg := path.Base(t.PkgPath())
	return cmp.Or(componentNames[t], cmp.Or(componentPrefixes[pkg], pkg)+"."+t.Name())
}

func scalarSchema(t reflect.Type) *jsonschema.Schema {
	switch t {
	case reflect.TypeFor[decimal.Decimal](), reflect.TypeFor[events.Amount]():
		return &jsonschema.Schema{Type: "string", Format: "decimal", Pattern: `^-?[0-9]+(\.[0-9]+)?$`}
	case reflect.TypeFor[events.Ratio]():
		return &jsonschema.Schema{Type: "string", Pattern: `^[0-9]+(\.[0-9]+)?%?$`}
	case reflect.TypeFor[calendar.Day]():
		return &jsonschema.Schema{Type: "string", Format: "date"}
	case reflect.TypeFor[calendar.Month]():
		return &jsonschema.Schema{Type: "string", Pattern: `^[0-9]{4}-[0-9]{2}$`}
	case reflect.TypeFor[Moment]():
		return &jsonschema.Schema{Type: "string", AnyOf: []*jsonschema.Schema{{Format: "date-time"}, {Format: "date"}}}
	}
	return nil
}
