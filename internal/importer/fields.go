package importer

import (
	"reflect"
	"strings"

	"github.com/floatbook/floatbook/calendar"
	"github.com/floatbook/floatbook/events"
)

// A Field is what a column means: mostly the name of an event's field.
type Field string

// The fields that the importer itself reads. All others pass straight into the events.
const (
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
	asRatio
	asDay
	asDayOrTruth
	asInstant
	asTruth
	asChoice
	asCurrency
	asWords
	asJSON
)

func (f form) isNumber() bool { return f == asCount || f == asAmount || f == asRatio }

type field struct {
	name    Field
	form    form
	choices []string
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
func fieldsOf[Data any]() []field {
	var fields []field
	for _, member := range reflect.VisibleFields(reflect.TypeFor[Data]()) {
		name, _, _ := strings.Cut(member.Tag.Get("json"), ",")
		if name == "" {
			continue
		}
		t := member.Type
		if t.Kind() == reflect.Pointer {
			t = t.Elem()
		}
		f := field{name: Field(name), form: formOfType[t]}
		enumeration, closed := reflect.TypeAssert[interface{ Choices() []string }](reflect.New(t))
		switch {
		case closed:
			f.form, f.choices = asChoice, enumeration.Choices()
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
