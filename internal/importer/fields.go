package importer

import (
	"reflect"
	"slices"
	"strings"

	"github.com/floatbook/floatbook/calendar"
	"github.com/floatbook/floatbook/events"
)

// A Field is what a column means: mostly the name of an event's field.
type Field string

// The fields that the importer itself reads. All others pass straight into the events.
const (
	fieldSubject       Field = "subject"
	fieldSecurity      Field = "security"
	fieldDate          Field = "date"
	fieldTime          Field = "time"
	fieldEffective     Field = "effective"
	fieldShares        Field = "shares"
	fieldIssued        Field = "shares_in_issue"
	fieldForeignShares Field = "foreign_shares"
	fieldLimit         Field = "limit"
	fieldLimitShares   Field = "limit_shares"
	fieldFOL           Field = "fol"
	fieldHeld          Field = "held"
	fieldForeignHeld   Field = "foreign_held"
	fieldFreeFloat     Field = "free_float"
	fieldHoldings      Field = "holdings"
	fieldHolder        Field = "holder"
	fieldCategory      Field = "category"
	fieldPercent       Field = "percent"
	fieldLockup        Field = "lockup"
	fieldExpires       Field = "expires"
	fieldCalendar      Field = "calendar"
	fieldZone          Field = "zone"
	fieldCovers        Field = "covers"
	fieldClosed        Field = "closed"
	fieldOpen          Field = "open"
	fieldAmount        Field = "amount"
	fieldPrice         Field = "price"
	fieldCurrency      Field = "currency"
	fieldStatus        Field = "status"
)

// A form is the way in which a field's cells are read.
type form uint8

const (
	asText form = iota
	asCount
	asAmount
	asMoney // an amount that may name its currency
	asRatio
	asDay
	asDayOrTruth
	asInstant
	asTruth
	asChoice
	asCurrency
	asWords
	asNames
	asJSON
)

func (f form) isNumber() bool { return f == asCount || f == asAmount || f == asMoney || f == asRatio }

type field struct {
	name     Field
	form     form
	choices  []string
	required bool // by its event
}

var formOfType = map[reflect.Type]form{
	reflect.TypeFor[events.Shares]():   asCount,
	reflect.TypeFor[events.Count]():    asCount,
	reflect.TypeFor[events.Amount]():   asAmount,
	reflect.TypeFor[events.Ratio]():    asRatio,
	reflect.TypeFor[events.Currency](): asCurrency,
	reflect.TypeFor[calendar.Day]():    asDay,
	reflect.TypeFor[bool]():            asTruth,
}

// fieldsOf lists an event's fields from its Go type, so that a new one can be imported at once.
func fieldsOf[Data any]() []field { return fieldsOfType(reflect.TypeFor[Data]()) }

func fieldsOfData(data events.Data) []field { return fieldsOfType(reflect.TypeOf(data).Elem()) }

func fieldsOfType(data reflect.Type) []field {
	fields := []field{}
	for _, member := range reflect.VisibleFields(data) {
		name, options, _ := strings.Cut(member.Tag.Get("json"), ",")
		if name == "" {
			continue
		}
		t := member.Type
		if t.Kind() == reflect.Pointer {
			t = t.Elem()
		}
		f := field{name: Field(name), form: formOfType[t], required: !strings.Contains(options, "omitzero")}
		enumeration, closed := reflect.TypeAssert[interface{ Choices() []string }](reflect.New(t))
		switch {
		case closed:
			f.form, f.choices = asChoice, enumeration.Choices()
		case f.name == fieldNew || f.name == fieldOld: // terms may be decimals
			f.form = asAmount
		case slices.Contains(moneyFields, f.name):
			f.form = asMoney
		case t == reflect.TypeFor[[]events.HolderID]():
			f.form = asNames
		case t.Kind() == reflect.Slice && t.Elem().Kind() == reflect.Struct:
			f.form = asJSON
		case t.Kind() == reflect.Slice:
			f.form = asWords
		}
		fields = append(fields, f)
	}
	return fields
}

var (
	listingFields  = fieldsOf[events.SecurityRegistered]()
	limitFields    = fieldsOf[events.FOLChanged]()
	holdingFields  = fieldsOf[events.HoldingChanged]()
	lockupFields   = fieldsOf[events.LockupStarted]()
	priceFields    = fieldsOf[events.PriceClosed]()
	calendarFields = fieldsOf[events.CalendarChanged]()
)
