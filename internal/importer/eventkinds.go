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

// actionHeadings are those of the dates of a corporate action.
var actionHeadings = map[Field]string{
	fieldEffective: "ex date, ex dividend date, ex div date, ex split date, ex rights date, effective date, execution date, split date, 権利落日, 除權息日期, 除权除息日",
	fieldDate:      "announcement date, announced, declaration date, declared, as of, as of date",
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
	}
	return field{name: name}
}

// addUsual adds the headings and further columns under which publishers give the commonest facts.
func (s *schema) addUsual(t events.Type) {
	var headings map[Field]string
	switch t {
	case "float.reported":
		headings = map[Field]string{fieldFreeFloat: "float, free float factor, free float ratio, free float weight, float factor, ff, ffw, iwf, " +
			"investable weight factor, investible weight factor, investability weight, investability factor, 浮動株比率, streubesitz"}
	case "fol.changed":
		s.synonyms[fieldFOL] = fieldLimit
	case "dividend.declared":
		s.add([]field{{name: fieldDividendType}})
		headings = map[Field]string{
			"amount":          "dividend, dividends, dividend amount, dividend per share, amount per share, dps, cash amount, cash dividend, gross amount, gross dividend",
			fieldDividendType: "type, distribution type",
		}
	case "fx.fixed":
		s.add(rateFields)
		headings = rateHeadings
	}
	s.headings = merged(s.headings, headings)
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
	case im.Kind == Dividends:
		t, fault = dividendType(r)
	}
	if fault == nil && im.Kind == Splits {
		fault = r.checkDirection()
	}
	return []statement{{t, r.only(im.schema.data)}}, fault
}
