package importer

import (
	"fmt"
	"slices"
	"strings"

	"github.com/floatbook/floatbook/internal/base/suggest"
	"github.com/floatbook/floatbook/internal/importer/tables"
)

// A Kind is what a table's rows are about.
type Kind string

// The kinds.
const (
	Securities Kind = "securities"
	Register   Kind = "register"
	Foreign    Kind = "foreign"
	Lockups    Kind = "lockups"
	Prices     Kind = "prices"
	Calendar   Kind = "calendar"
	Holders    Kind = "holders"
)

// Kinds lists the kinds.
func Kinds() []Kind { return []Kind{Securities, Register, Foreign, Lockups, Prices, Calendar, Holders} }

// A schema is the fields of one kind of table.
type schema struct {
	kind   Kind
	fields []field
	// needs are the groups of fields of which each row must have one.
	needs [][]Field
	// synonyms are names that events give to a field; headings, those that tables commonly do.
	synonyms map[Field]Field
	headings map[Field]string
}

var (
	everyRow = []field{{name: fieldSecurity}, {name: fieldDate, form: asDay}, {name: fieldEffective, form: asDay}, {name: fieldTime, form: asInstant}}
	// position is what a table of foreign holdings says beside the limit's terms.
	position = []field{
		{name: fieldIssued, form: asCount}, {name: fieldLimit, form: asRatio}, {name: fieldLimitShares, form: asCount},
		{name: fieldHeld, form: asRatio}, {name: fieldForeignShares, form: asCount},
	}
	anyDate      = []Field{fieldDate, fieldEffective, fieldTime}
	listingNeeds = [][]Field{{"methodologies"}, {fieldCalendar}, {"country"}, {fieldIssued}, {fieldFreeFloat, fieldHoldings}}
)

var usualHeadings = map[Field]string{
	fieldSecurity:  "subject, security id, security code, stock code, share code, code, ticker, symbol, isin",
	fieldDate:      "as of, as of date, trade date, report date, start date, start, day",
	fieldEffective: "effective date",
	fieldIssued:    "shares outstanding, outstanding shares, issued shares, listed shares",
	fieldLimit:     "foreign limit, foreign ownership limit",
	fieldHolder:    "holder name, shareholder, shareholder name, investor, investor name",
	fieldCategory:  "holder type, investor type, shareholder type, type",
	fieldShares:    "shares held, number of shares",
	fieldPercent:   "percentage, %, pct, stake",
	fieldLockup:    "lockup id",
	fieldExpires:   "expiry, expiry date, end date",
	fieldPrice:     "close, closing price, close price, close/last",
	fieldCurrency:  "ccy",
	fieldName:      "security name, company name, issuer name",
	fieldIssuer:    "name",
	fieldAliases:   "alias, other names, also known as",
}

func schemaOf(kind Kind, register bool) (*schema, error) {
	s := &schema{kind: kind, headings: usualHeadings, synonyms: map[Field]Field{"subject": fieldSecurity, fieldFOL: fieldLimit, fieldForeignHeld: fieldHeld}}
	s.add(everyRow)
	s.needs = [][]Field{{fieldSecurity}, anyDate}
	switch kind {
	case Securities:
		s.add(position)
		s.synonyms[fieldShares], register = fieldIssued, true
	case Register:
		s.add(holdingFields, position[:1], []field{{name: fieldPercent, form: asRatio}, {name: fieldName}, {name: fieldIssuer}})
		s.needs = append(s.needs, []Field{fieldHolder}, []Field{fieldShares})
	case Foreign:
		s.add(position, limitFields)
		s.synonyms[fieldShares] = fieldForeignShares
		s.needs = append(s.needs, []Field{fieldLimit, fieldHeld, fieldForeignShares, fieldLimitShares})
	case Lockups:
		s.add(lockupFields)
		s.needs = append(s.needs, []Field{fieldHolder}, []Field{fieldShares})
	case Prices:
		s.add(priceFields)
		s.needs = append(s.needs, []Field{fieldPrice}, []Field{fieldCurrency})
	case Holders:
		s.add(classificationFields)
		s.synonyms = map[Field]Field{"subject": fieldHolder, fieldName: fieldHolder}
		s.needs = [][]Field{{fieldHolder}, {fieldCategory}, anyDate}
		return s, nil
	case Calendar:
		return calendarSchema(), nil
	default:
		return nil, fmt.Errorf("--as is %.40q; %s", kind, suggest.Hint(kind, Kinds()))
	}
	if register {
		s.add(position, listingFields)
		s.fields = slices.DeleteFunc(s.fields, func(f field) bool { return f.name == fieldShares && kind == Prices })
	}
	return s, nil
}

func calendarSchema() *schema {
	s := &schema{
		kind:     Calendar,
		needs:    [][]Field{{fieldCalendar}, {fieldDate, fieldClosed, fieldOpen}},
		synonyms: map[Field]Field{fieldSecurity: fieldCalendar, "subject": fieldCalendar},
		headings: map[Field]string{fieldCalendar: "exchange, mic", fieldDate: "holiday date, day", fieldZone: "time zone"},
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
