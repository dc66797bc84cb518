package query

import (
	"cmp"
	"encoding"
	"encoding/json"
	"fmt"
	"maps"
	"net/url"
	"reflect"
	"slices"
	"strconv"
	"strings"

	"github.com/floatbook/floatbook/internal/base/suggest"
)

// An argument is a field of a request that a query string can set.
type argument struct {
	name  string
	field reflect.StructField // with its Index from the request's top
}

// argumentsOf lists a request's arguments. Each has its JSON name, unless a query tag gives another or, as "-", none.
func argumentsOf(request reflect.Type) []argument {
	var arguments []argument
	for _, field := range reflect.VisibleFields(request) {
		name, _, _ := strings.Cut(cmp.Or(field.Tag.Get("query"), field.Tag.Get("json")), ",")
		switch {
		case name == "" || name == "-":
		case field.Type.Kind() == reflect.Struct && !isText(field.Type):
			for _, inner := range argumentsOf(field.Type) {
				inner.name, inner.field.Index = name+"."+inner.name, slices.Concat(field.Index, inner.field.Index)
				arguments = append(arguments, inner)
			}
		default:
			arguments = append(arguments, argument{name, field})
		}
	}
	return arguments
}

func isText(t reflect.Type) bool {
	return reflect.PointerTo(t).Implements(reflect.TypeFor[encoding.TextUnmarshaler]())
}

func requestFromQuery(request reflect.Type, query string) ([]byte, error) {
	values, err := url.ParseQuery(query)
	if err != nil {
		return nil, newError(BadRequest, "the query string cannot be read: %.200s; percent-encode its values", err)
	}
	var names []string
	filled := reflect.New(request)
	for _, a := range argumentsOf(request) {
		if err := a.set(filled.Elem().FieldByIndex(a.field.Index), values[a.name]); err != nil {
			return nil, newError(BadRequest, "%s: %s", a.name, err)
		}
		names = append(names, a.name)
		delete(values, a.name)
	}
	if len(values) > 0 {
		unknown := fmt.Sprintf("%.80s", slices.Min(slices.Collect(maps.Keys(values))))
		return nil, newError(BadRequest, "there is no parameter %q; %s", unknown, suggest.Hint(unknown, names))
	}
	return json.Marshal(filled.Interface())
}

func (a argument) set(field reflect.Value, texts []string) error {
	if field.Kind() != reflect.Slice && len(texts) > 1 {
		return fmt.Errorf("it is given %d times; keep one", len(texts))
	}
	for _, text := range texts {
		target := field
		if field.Kind() == reflect.Slice {
			field.Set(reflect.Append(field, reflect.Zero(field.Type().Elem())))
			target = field.Index(field.Len() - 1)
		}
		if err := setText(target, text); err != nil {
			return err
		}
	}
	return nil
}

func setText(v reflect.Value, text string) error {
	if v.Kind() == reflect.Pointer {
		v.Set(reflect.New(v.Type().Elem()))
		v = v.Elem()
	}
	if parser, ok := reflect.TypeAssert[encoding.TextUnmarshaler](v.Addr()); ok {
		err := parser.UnmarshalText([]byte(text))
		if err != nil && strings.Contains(text, " ") {
			return fmt.Errorf("%w (in a URL, write + as %%2B)", err)
		}
		return err
	}
	switch v.Kind() {
	case reflect.String:
		v.SetString(text)
	case reflect.Bool:
		on, err := strconv.ParseBool(cmp.Or(text, "true"))
		if err != nil {
			return fmt.Errorf("%.40q is not a switch; write true or false", text)
		}
		v.SetBool(on)
	default:
		if json.Unmarshal([]byte(text), v.Addr().Interface()) != nil {
			return fmt.Errorf("%.40q is not a whole number from 0 up", text)
		}
	}
	return nil
}
