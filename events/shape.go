package events

import (
	"encoding"
	"errors"
	"fmt"
	"reflect"
	"slices"
	"strings"

	"github.com/go-faster/jx"

	"github.com/floatbook/floatbook/calendar"
	"github.com/floatbook/floatbook/internal/base/suggest"
)

const effectiveField = "effective"

// A shape reads JSON into one Go type, strictly: encoding/json would ignore a
// misspelt field, match any letter case, take null for zero and let a repeated
// field overwrite the first. The Go types stay the one definition of the format:
// a field is optional when its tag says omitzero, and a required pointer may be null.
type shape struct {
	goType  reflect.Type
	checks  bool // the type is a checker
	parses  bool // the type reads its own text
	numeric bool // it may be written as a JSON number too
	choices []string
	element *shape
	fields  []field
}

type field struct {
	name     string
	index    []int
	required bool
	shape    *shape
}

// An enumeration is a string type with a closed set of values.
type enumeration interface {
	Choices() []string
}

var numericTypes = []reflect.Type{
	reflect.TypeFor[Ratio](), reflect.TypeFor[Amount](), reflect.TypeFor[Shares](), reflect.TypeFor[Count](),
}

func shapeOf(t reflect.Type) *shape {
	s := &shape{goType: t, numeric: slices.Contains(numericTypes, t)}
	_, s.parses = reflect.TypeAssert[encoding.TextUnmarshaler](reflect.New(t))
	_, s.checks = reflect.TypeAssert[checker](reflect.New(t))
	if enum, ok := reflect.TypeAssert[enumeration](reflect.New(t)); ok {
		s.choices = enum.Choices()
	}
	switch {
	case s.parses:
	case t.Kind() == reflect.Pointer || t.Kind() == reflect.Slice:
		s.element = shapeOf(t.Elem())
	case t.Kind() == reflect.Struct:
		for _, f := range reflect.VisibleFields(t) {
			if name, options, _ := strings.Cut(f.Tag.Get("json"), ","); name != "" {
				s.fields = append(s.fields, field{name, f.Index, !strings.Contains(options, "omitzero"), shapeOf(f.Type)})
			}
		}
	}
	return s
}

// read fills v from JSON whose syntax is known to be right.
func (s *shape) read(d *jx.Decoder, v reflect.Value) *Rejection {
	switch kind := s.goType.Kind(); {
	case s.parses || kind == reflect.String:
		return s.readScalar(d, v)
	case kind == reflect.Pointer:
		v.Set(reflect.New(s.element.goType))
		return s.element.read(d, v.Elem())
	case kind == reflect.Slice:
		return s.readList(d, v)
	case kind == reflect.Struct:
		return s.readObject(d, v, nil)
	case d.Next() != jx.Bool:
		return wrongType(d, "true or false, without quotes")
	default:
		truth, err := d.Bool()
		v.SetBool(truth)
		return asRejection(err)
	}
}

func (s *shape) readScalar(d *jx.Decoder, v reflect.Value) *Rejection {
	var text []byte
	var err error
	switch next := d.Next(); {
	case next == jx.String:
		text, err = d.StrBytes()
	case next == jx.Number && s.numeric:
		text, err = d.Num()
	case s.goType == reflect.TypeFor[Shares]():
		return Reject(CodeShareCount, " is a JSON %s; write a whole number of shares", next)
	case s.numeric:
		return wrongType(d, "a number")
	default:
		return wrongType(d, "a string, in quotes")
	}
	switch {
	case err != nil:
		return asRejection(err)
	case s.parses:
		parser, _ := reflect.TypeAssert[encoding.TextUnmarshaler](v.Addr())
		return s.fault(parser.UnmarshalText(text))
	}
	if i := slices.Index(s.choices, string(text)); i >= 0 {
		v.SetString(s.choices[i]) // a market's registers then share each category's text
		return nil
	}
	v.SetString(string(text))
	if s.choices != nil {
		return checkChoice(v.String(), s.choices)
	}
	if s.goType == reflect.TypeFor[HolderID]() {
		return checkHolder(v.String())
	}
	return checkName(v.String())
}

// fault gives a code to the plain errors of package calendar.
func (s *shape) fault(err error) *Rejection {
	rejection := asRejection(err)
	if rejection != nil && (s.goType == reflect.TypeFor[calendar.Day]() || s.goType == reflect.TypeFor[calendar.Month]()) {
		rejection.Code = CodeDate
	}
	return rejection
}

func (s *shape) readList(d *jx.Decoder, v reflect.Value) *Rejection {
	if d.Next() != jx.Array {
		return wrongType(d, "a list, in square brackets")
	}
	v.Set(reflect.MakeSlice(s.goType, 0, 0))
	items, err := d.ArrIter()
	for i := 0; err == nil && items.Next(); i++ {
		if i == MaxListItems {
			return Reject(CodeTooLarge, " has over %d items; send the rest in further events", MaxListItems)
		}
		v.Grow(1)
		v.SetLen(i + 1)
		if rejection := s.element.read(d, v.Index(i)); rejection != nil {
			return rejection.after(fmt.Sprintf("[%d]", i))
		}
	}
	// The fold keeps a market's registers for good, so they must not keep the room that they had to grow.
	if v.Cap() > v.Len() {
		v.Set(reflect.AppendSlice(reflect.MakeSlice(s.goType, 0, v.Len()), v))
	}
	return asRejection(errors.Join(err, items.Err()))
}

// effectiveMember is the one member of data that is not a field of its Go type.
var effectiveMember = field{name: effectiveField, shape: shapeOf(reflect.TypeFor[calendar.Day]())}

// readObject fills a struct. With effective not nil, the object may hold that member too.
func (s *shape) readObject(d *jx.Decoder, v reflect.Value, effective *calendar.Day) *Rejection {
	if d.Next() != jx.Object {
		return wrongType(d, "an object, in braces")
	}
	var seen uint64
	var terms writtenTerms
	members, err := d.ObjIter()
	for err == nil && members.Next() {
		key := members.Key()
		var f *field
		var target reflect.Value
		i := slices.IndexFunc(s.fields, func(f field) bool { return f.name == string(key) })
		switch {
		case i >= 0:
			f, target = &s.fields[i], v.FieldByIndex(s.fields[i].index)
		case effective != nil && string(key) == effectiveField:
			i, f, target = len(s.fields), &effectiveMember, reflect.ValueOf(effective).Elem()
		default:
			return s.unknown(string(key), effective != nil)
		}
		if seen&(1<<i) != 0 {
			return repeated("." + f.name)
		}
		seen |= 1 << i
		var rejection *Rejection
		if f.isTerm() {
			rejection = terms.read(f, d, target)
		} else {
			rejection = f.read(d, target)
		}
		if rejection != nil {
			return rejection.after("." + f.name)
		}
	}
	if err = errors.Join(err, members.Err()); err != nil {
		return asRejection(err)
	}
	if rejection := terms.settle(); rejection != nil {
		return rejection
	}
	return s.complete(v, seen)
}

func (s *shape) complete(v reflect.Value, seen uint64) *Rejection {
	for i := range s.fields {
		if s.fields[i].required && seen&(1<<i) == 0 {
			return Reject(CodeMissingField, ".%s is missing; add it", s.fields[i].name)
		}
	}
	if s.checks {
		c, _ := reflect.TypeAssert[checker](v.Addr())
		if rejection := c.check(); rejection != nil {
			return rejection.after(".")
		}
	}
	return nil
}

func (f *field) read(d *jx.Decoder, v reflect.Value) *Rejection {
	if d.Next() == jx.Null && f.nullable() {
		return asRejection(d.Null())
	}
	return f.shape.read(d, v)
}

// nullable reports whether null means "none". It never does for a share count or
// a truth value, where a feed's missing cell would quietly become a default.
func (f *field) nullable() bool {
	t := f.shape.goType
	pointer := t.Kind() == reflect.Pointer
	if pointer {
		t = t.Elem()
	}
	return (pointer || !f.required) && t.Kind() != reflect.Bool && t != reflect.TypeFor[Shares]()
}

func (s *shape) unknown(name string, withEffective bool) *Rejection {
	var known []string
	for _, f := range s.fields {
		known = append(known, f.name)
	}
	if withEffective {
		known = append(known, effectiveField)
	}
	return Reject(CodeUnknownField, " has no field %.40q; %s", name, suggest.Hint(name, known))
}

func checkChoice(value string, choices []string) *Rejection {
	if slices.Contains(choices, value) {
		return nil
	}
	return Reject(CodeUnknownValue, " is %.40q; %s", value, suggest.Hint(value, choices))
}

func wrongType(d *jx.Decoder, want string) *Rejection {
	return Reject(CodeWrongType, " is a JSON %s; write %s", d.Next(), want)
}

func asRejection(err error) *Rejection {
	if err == nil {
		return nil
	}
	if rejection, ok := errors.AsType[*Rejection](err); ok {
		return rejection
	}
	return Reject(CodeUnknownValue, ": %s", err)
}

// choices converts an enumeration's values for its Choices method.
func choices[E ~string](values ...E) []string {
	out := make([]string, len(values))
	for i, value := range values {
		out[i] = string(value)
	}
	return out
}
