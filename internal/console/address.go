package console

import (
	"encoding"
	"fmt"
	"maps"
	"net/url"
	"slices"
	"strconv"
	"time"

	"github.com/floatbook/floatbook/calendar"
	"github.com/floatbook/floatbook/events"
	"github.com/floatbook/floatbook/internal/query"
)

// An address is a page and its parameters. Users' text only ever goes in a parameter,
// since a browser would take an id such as ".." or "A/B" in a path for something else.
type address struct {
	path  string
	query url.Values
}

// viewParameters choose the view of the log, and go along from page to page.
var viewParameters = []string{"as_of", "known_at", "restated"}

// Get returns a parameter.
func (a address) Get(name string) string { return a.query.Get(name) }

// With sets a parameter or, to the empty value, removes it.
func (a address) With(name, value string) address {
	query := url.Values{}
	maps.Copy(query, a.query)
	query.Del(name)
	if value != "" {
		query.Set(name, value)
	}
	return address{a.path, query}
}

// Without removes parameters.
func (a address) Without(names ...string) address {
	for _, name := range names {
		a = a.With(name, "")
	}
	return a
}

// To leads to another page, in the same view of the log.
func (a address) To(path string) address {
	to := address{path: path}
	for _, name := range viewParameters {
		to = to.With(name, a.Get(name))
	}
	return to
}

func (a address) security(id, methodology string) address {
	return a.To("/security").With("id", id).With("methodology", methodology)
}

// Security leads to a security's page.
func (a address) Security(id events.SecurityID) address { return a.security(string(id), "") }

// WhatIf leads to the form for a security. A what-if starts from the log's clock, so the day is left behind.
func (a address) WhatIf(id events.SecurityID) address {
	return a.To("/what-if").Without("as_of").With("id", string(id))
}

// Review leads to the review that takes effect on a day.
func (a address) Review(effective calendar.Day) address {
	return a.To("/review").With("month", effective.Month().String())
}

// Events leads to every event of a security.
func (a address) Events(id events.SecurityID) address {
	return a.To("/events").With("list", everyStatus).With("id", string(id))
}

func (a address) String() string {
	if len(a.query) == 0 {
		return a.path
	}
	return a.path + "?" + a.query.Encode()
}

// A field is a parameter that a form passes on unseen.
type field struct{ Name, Value string }

// Fields lists the parameters in order.
func (a address) Fields() []field {
	var fields []field
	for _, name := range slices.Sorted(maps.Keys(a.query)) {
		fields = append(fields, field{name, a.Get(name)})
	}
	return fields
}

func badRequest(format string, args ...any) error {
	return &query.Error{Code: query.BadRequest, Message: fmt.Sprintf(format, args...)}
}

// read parses a parameter, if it is there.
func (a address) read(name string, into encoding.TextUnmarshaler) error {
	if text := a.Get(name); text != "" {
		if err := into.UnmarshalText([]byte(text)); err != nil {
			return badRequest("%s: %s", name, err)
		}
	}
	return nil
}

// number parses a parameter that counts, and is 0 if it is not there.
func (a address) number(name string) (uint64, error) {
	n, err := strconv.ParseUint(a.Get(name), 10, 63)
	if err != nil && a.Get(name) != "" {
		return 0, badRequest("%s is %.40q; write a whole number", name, a.Get(name))
	}
	return n, nil
}

// pickerLayout is how a browser's picker writes a time. It has no zone, so the console labels it UTC.
const pickerLayout = "2006-01-02T15:04:05"

func (a address) view() (view query.ReadOptions, err error) {
	for _, layout := range []string{pickerLayout, "2006-01-02T15:04"} {
		if at, err := time.Parse(layout, a.Get("known_at")); err == nil {
			a = a.With("known_at", at.Format(time.RFC3339Nano))
		}
	}
	if text := a.Get("restated"); text != "" {
		if view.Restated, err = strconv.ParseBool(text); err != nil {
			return view, badRequest("restated is %.40q; write true or false", text)
		}
	}
	err = a.read("known_at", &view.KnownAt)
	return view, err
}
