package importer

import (
	"fmt"
	"slices"
	"strings"

	"github.com/floatbook/floatbook/events"
	"github.com/floatbook/floatbook/internal/base/suggest"
	"github.com/floatbook/floatbook/internal/importer/tables"
)

// A Kind is what a table's rows are about.
type Kind string

// The kinds with names of their own. Any event type is a kind too.
const (
	Securities Kind = "securities"
	Register   Kind = "register"
	Foreign    Kind = "foreign"
	Lockups    Kind = "lockups"
	Prices     Kind = "prices"
	Calendar   Kind = "calendar"
	Holders    Kind = "holders"
	Floats     Kind = "floats"
	Holdings   Kind = "holdings"
	Shares     Kind = "shares"
	Splits     Kind = "splits"
	Dividends  Kind = "dividends"
	FX         Kind = "fx"
)

// Kinds lists the kinds: those with names of their own, and then the event types.
func Kinds() []Kind {
	kinds := slices.Clone(namedKinds)
	for _, t := range events.Types() {
		kinds = append(kinds, Kind(t))
	}
	return kinds
}

var namedKinds = []Kind{Securities, Register, Foreign, Lockups, Prices, Calendar, Holders, Floats, Holdings, Shares, Splits, Dividends, FX}

// kindHint suggests a kind. The command reads filings without this package.
func kindHint(given Kind) string {
	kinds := append(slices.Clone(namedKinds), "filing")
	if strings.Contains(string(given), ".") {
		kinds = Kinds()[len(namedKinds):]
	}
	return suggest.Hint(given, kinds)
}

func (k Kind) listsHolders() bool { return k == Register || k == Holdings || k == Lockups }

// canRegister reports whether a kind's rows are about securities that --register could introduce.
func (k Kind) canRegister() bool {
	if data := k.eventType().New(); data != nil {
		return data.Type().Scope() == events.OfSecurity && events.ListingOf(data) == nil
	}
	return k != Calendar
}

// A schema is the fields of one kind of table.
type schema struct {
	kind   Kind
	fields []field
	// subject is the field that names what a row is about, and data are the fields of its event, if the kind is derived from one.
	subject Field
	data    []field
	// needs are the groups of fields of which each row must have one.
	needs [][]Field
	// synonyms are names that events give to a field; headings, those that tables commonly do.
	synonyms map[Field]Field
	headings map[Field]string
}

var (
	dateFields = []field{{name: fieldDate, form: asDay}, {name: fieldEffective, form: asDay}, {name: fieldTime, form: asInstant}}
	everyRow   = slices.Concat([]field{{name: fieldSecurity}}, dateFields, []field{{name: fieldCalendar}})
	// stakeFields let a holder's shares be checked against, or worked out from, a percentage.
	stakeFields = []field{{name: fieldIssued, form: asCount}, {name: fieldPercent, form: asRatio}}
	// position is what a table of foreign holdings says beside the limit's terms.
	position = []field{
		{name: fieldIssued, form: asCount}, {name: fieldLimit, form: asRatio}, {name: fieldLimitShares, form: asCount},
		{name: fieldHeld, form: asRatio}, {name: fieldForeignShares, form: asCount},
	}
	anyDate      = []Field{fieldDate, fieldEffective, fieldTime}
	listingNeeds = [][]Field{{"methodologies"}, {fieldCalendar}, {"country"}, {fieldIssued}, {fieldFreeFloat, fieldHoldings}}
)

func schemaOf(kind Kind, register bool) (*schema, error) {
	s := &schema{kind: kind, subject: fieldSecurity, headings: usualHeadings, synonyms: map[Field]Field{fieldSubject: fieldSecurity, fieldFOL: fieldLimit, fieldForeignHeld: fieldHeld}}
	s.add(everyRow)
	s.needs = [][]Field{{fieldSecurity}, anyDate}
	switch kind {
	case Securities:
		s.add(position)
		s.synonyms[fieldShares], register = fieldIssued, true
	case Shares:
		s.add(position[:1])
		s.synonyms[fieldShares] = fieldIssued
		s.headings = merged(s.headings, map[Field]string{
			fieldIssued: usualHeadings[fieldIssued] + ", shares issued, number of shares, total shares, share count, 発行済株式数, 發行股數, 总股本, 상장주식수",
		})
		s.needs = append(s.needs, []Field{fieldIssued})
	case Register, Holdings:
		s.add(holdingFields, stakeFields, []field{{name: fieldName}, {name: fieldIssuer}})
		s.needs = append(s.needs, []Field{fieldHolder}, []Field{fieldShares, fieldPercent})
	case Foreign:
		s.add(position, limitFields)
		s.synonyms[fieldShares] = fieldForeignShares
		s.needs = append(s.needs, []Field{fieldLimit, fieldHeld, fieldForeignShares, fieldLimitShares})
	case Lockups:
		s.add(lockupFields, stakeFields)
		s.needs = append(s.needs, []Field{fieldShares, fieldPercent})
	case Prices:
		s.add(priceFields)
		s.needs = append(s.needs, []Field{fieldPrice}, []Field{fieldCurrency})
	case Holders:
		s.add(classificationFields)
		s.synonyms = map[Field]Field{fieldSubject: fieldHolder, fieldName: fieldHolder}
		s.needs = [][]Field{{fieldHolder}, {fieldCategory}, anyDate}
		return s, nil
	case Calendar:
		return calendarSchema(), nil
	case provider:
		return providerSchema(), nil
	default:
		if kind.eventType().New() == nil {
			return nil, fmt.Errorf("--as is %.40q; %s", kind, kindHint(kind))
		}
		s = eventSchema(kind)
	}
	if register && kind.canRegister() {
		if _, known := s.field(fieldShares); !known && s.data != nil {
			s.synonyms[fieldShares] = fieldIssued
		}
		s.add(position, listingFields)
		s.fields = slices.DeleteFunc(s.fields, func(f field) bool { return f.name == fieldShares && kind == Prices })
	}
	return s, nil
}

func calendarSchema() *schema {
	s := &schema{
		kind:     Calendar,
		subject:  fieldCalendar,
		needs:    [][]Field{{fieldCalendar}, {fieldDate, fieldClosed, fieldOpen}},
		synonyms: map[Field]Field{fieldSecurity: fieldCalendar, fieldSubject: fieldCalendar},
		headings: map[Field]string{
			fieldCalendar: "exchange, mic", fieldZone: "time zone",
			fieldDate:   "holiday date, day, calendar date, cal date, trade date, trading date, 日付, 日期, 일자, дата, datum",
			fieldOpen:   "is open, is trading, is trading day, is trade day, is business day, is session, market open, 是否交易, 是否开市",
			fieldClosed: "is closed, is holiday, market closed",
		},
	}
	s.add([]field{
		{name: fieldCalendar}, {name: fieldDate, form: asDay}, {name: fieldTime, form: asInstant},
		{name: fieldClosed, form: asDayOrTruth}, {name: fieldOpen, form: asDayOrTruth},
		{name: fieldStatus, form: asChoice, choices: []string{"closed", "holiday", "open", "half_day", "early_close"}},
	}, calendarFields)
	return s
}

func (s *schema) add(lists ...[]field) {
	for _, f := range slices.Concat(lists...) {
		if _, known := s.field(f.name); !known {
			s.fields = append(s.fields, f)
		}
	}
}

// field finds a field by its name or a synonym.
func (s *schema) field(name Field) (field, bool) {
	if synonym, found := s.synonyms[name]; found {
		name = synonym
	}
	i := slices.IndexFunc(s.fields, func(f field) bool { return tables.Key(string(f.name)) == tables.Key(string(name)) })
	if i < 0 {
		return field{}, false
	}
	return s.fields[i], true
}

// ownNames are the names that events give to a field.
func (s *schema) ownNames(name Field) []string {
	names := []string{string(name)}
	for synonym, meant := range s.synonyms {
		if meant == name {
			names = append(names, string(synonym))
		}
	}
	slices.Sort(names[1:])
	return names
}

func (s *schema) usualNames(name Field) []string {
	if s.headings[name] == "" {
		return nil
	}
	return strings.Split(s.headings[name], ", ")
}

func (s *schema) names() []Field {
	var names []Field
	for _, f := range s.fields {
		for _, name := range s.ownNames(f.name) {
			names = append(names, Field(name))
		}
	}
	return names
}
