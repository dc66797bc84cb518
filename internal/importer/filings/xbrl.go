package filings

import (
	"regexp"
	"strings"
)

// An instance is the facts of an XBRL document. Nothing that it refers to, such as its schema, is read.
type instance struct {
	byName   map[string][]fact
	values   map[factKey]string
	contexts map[string]factContext
}

// A fact is one tagged value. Its name has no prefix.
type fact struct {
	name, context, value string
	namespace            string
	inline               *element // the tag, if the value is as a page prints it
}

type factKey struct{ name, context string }

// A factContext is the day that a fact is about, and the part of the company.
type factContext struct {
	day     string
	members []member
}

type member struct{ axis, name string }

func newInstance() *instance {
	return &instance{byName: map[string][]fact{}, values: map[factKey]string{}, contexts: map[string]factContext{}}
}

// add keeps the first of the facts with one name and context.
func (x *instance) add(f fact) {
	key := factKey{f.name, f.context}
	if _, repeated := x.values[key]; !repeated {
		x.values[key] = f.value
		x.byName[f.name] = append(x.byName[f.name], f)
	}
}

// addElements adds the facts of plain or inline XBRL.
func (x *instance) addElements(parent *element) {
	for _, e := range parent.children {
		context := e.attribute("contextRef")
		switch {
		case e.name.Local == "context":
			x.contexts[e.attribute("id")] = contextOf(e)
			continue
		case context != "" && strings.HasSuffix(e.name.Space, "/inlineXBRL"):
			x.add(fact{localName(e.attribute("name")), context, e.content, e.name.Space, e})
		case context != "":
			x.add(fact{e.name.Local, context, e.content, e.name.Space, nil})
		}
		x.addElements(e)
	}
}

func contextOf(e *element) factContext {
	c := factContext{day: e.text("instant", "endDate")}
	for _, m := range e.all("explicitMember", "typedMember") {
		c.members = append(c.members, member{localName(m.attribute("dimension")), localName(m.content)})
	}
	return c
}

func localName(name string) string { return name[strings.LastIndex(name, ":")+1:] }

func (x *instance) has(name string) bool { return len(x.byName[name]) > 0 }

// first returns the first fact of a name in any context, or an empty one.
func (x *instance) first(name string) fact {
	if !x.has(name) {
		return fact{}
	}
	return x.byName[name][0]
}

func (x *instance) value(name, context string) string { return x.values[factKey{name, context}] }

var namespaceDate = regexp.MustCompile(`\d{4}-\d\d-\d\d`)

// taxonomy returns the date by which the fact's taxonomy is known, or its whole namespace if that has none.
func (f fact) taxonomy() string {
	if date := namespaceDate.FindString(f.namespace); date != "" {
		return date
	}
	return f.namespace
}
