package importer

import (
	"cmp"
	"slices"

	"github.com/floatbook/floatbook/events"
)

// eventOf gives the event of each kind whose rows are one event each. The kind and the type's name read a table alike.
var eventOf = map[Kind]events.Type{
	Floats: "float.reported", Holdings: "holding.changed", Shares: "shares.changed", Splits: "shares.split",
	Dividends: "dividend.declared", FX: "fx.fixed", Lockups: "lockup.started", Prices: "price.closed", Holders: "holder.classified",
}

// canonical returns the kind's short name, if it has one.
func (k Kind) canonical() Kind {
	for kind, t := range eventOf {
		if Kind(t) == k {
			return kind
		}
	}
	return k
}

// eventType returns the type of a kind's events, or something that is no type.
func (k Kind) eventType() events.Type { return cmp.Or(eventOf[k], events.Type(k)) }

// subjectFields name the column that gives an event's subject.
var subjectFields = map[events.Scope]Field{
	events.OfSecurity: fieldSecurity, events.OfCalendar: fieldCalendar, events.OfCurrency: fieldCurrency,
	events.OfRegion: "region", events.OfCountry: "country", events.OfHolder: fieldHolder,
}

// eventSchema derives a table's columns from the fields of an event type.
func eventSchema(kind Kind) *schema {
	t := kind.eventType()
	s := &schema{kind: kind, subject: subjectFields[t.Scope()], data: fieldsOfData(t.New()), synonyms: map[Field]Field{}, headings: usualHeadings}
	isData := func(name Field) bool {
		return slices.ContainsFunc(s.data, func(f field) bool { return f.name == name })
	}
	if isData(s.subject) {
		s.subject = fieldSubject
	} else if s.subject != "" {
		s.synonyms[fieldSubject] = s.subject
	}
	if s.subject != "" {
		s.add([]field{subjectField(s.subject)})
		s.needs = [][]Field{{s.subject}}
	}
	s.add(dateFields, s.data)
	s.needs = append(s.needs, anyDate)
	if t.Scope() == events.OfSecurity {
		s.add(everyRow)
		s.headings = merged(s.headings, map[Field]string{
			fieldSubject:   usualHeadings[fieldSecurity],
			fieldEffective: actionHeadings[fieldEffective],
			fieldDate:      actionHeadings[fieldDate] + ", " + usualHeadings[fieldDate],
		})
	}
	for _, f := range s.data {
		switch {
		case !f.required:
		case f.name == fieldNew || f.name == fieldOld:
			s.needs = append(s.needs, []Field{f.name, fieldRatio})
		case kind == Floats:
			s.needs = append(s.needs, []Field{fieldFreeFloat, fieldFloatShares})
		case kind == FX:
			s.needs = append(s.needs, []Field{fieldUSD, fieldPerUSD, fieldRate})
		default:
			s.needs = append(s.needs, []Field{f.name})
		}
	}
	if isData(fieldNew) {
		s.add(termsFields)
	}
	s.addUsual(t)
	return s
}

func subjectField(name Field) field {
	switch name {
	case fieldCurrency:
		return field{name: name, form: asCurrency}
	case "region":
		return field{name: name, form: asChoice, choices: events.Region("").Choices()}
	default:
		return field{name: name}
	}
}

// addUsual adds the headings and further columns under which publishers give the commonest facts.
func (s *schema) addUsual(t events.Type) {
	switch t {
	case "float.reported":
		s.add(floatFields)
		s.headings = merged(s.headings, floatHeadings)
	case "fol.changed":
		s.synonyms[fieldFOL] = fieldLimit
	case "dividend.declared":
		s.add([]field{{name: fieldDividendType}})
		s.headings = merged(s.headings, dividendHeadings)
	case "fx.fixed":
		s.add(rateFields)
		s.needs[0] = append(s.needs[0], fieldQuote)
		s.headings = merged(s.headings, rateHeadings)
	}
}

// eventFacts returns the event of a row whose columns are that event's fields.
func (im *Importer) eventFacts(r *record) ([]statement, *Fault) {
	t := im.Kind.eventType()
	var fault *Fault
	switch {
	case r.has(fieldRatio):
		fault = im.termsFromRatio(r)
	case im.Kind == FX:
		fault = im.rateInDollars(r)
	case im.Kind == Floats:
		fault = im.floatFromShares(r)
	case im.Kind == Dividends:
		t, fault = dividendType(r)
	}
	if fault == nil && im.Kind == Splits {
		fault = r.checkDirection()
	}
	return []statement{{t, r.only(im.schema.data)}}, fault
}
