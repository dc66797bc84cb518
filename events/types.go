package events

import (
	"maps"
	"reflect"
	"slices"
)

// A Type is an event's CloudEvents type, such as "fol.changed".
type Type string

// A Scope is the kind of thing that an event's subject names.
type Scope uint8

// The scopes.
const (
	NoSubject Scope = iota
	OfSecurity
	OfCalendar
	OfCurrency
	OfRegion
	OfCountry
	OfHolder
)

// catalogue is every type that Decode accepts, by the scope of its subject.
var catalogue = index(actionTypes, eligibilityTypes, map[Scope][]Data{
	OfSecurity: {
		&SecurityRegistered{}, &IPOListed{}, &SecurityChanged{}, &SecurityDelisted{},
		&SharesChanged{}, &SharesSplit{},
		&HoldingChanged{}, &RegisterReported{}, &FloatReported{}, &LockupStarted{}, &LockupExpired{},
		&FOLChanged{}, &ForeignHoldingReported{},
		&WarningIssued{}, &WarningRescinded{}, &WarningCleared{}, &DecisionMade{},
		&PriceClosed{}, &LiquidityAssessed{}, &HoldersCounted{}, &IndexFactorSet{},
	},
	OfCalendar: {&CalendarChanged{}},
	OfCurrency: {&FXFixed{}},
	OfHolder:   {&HolderClassified{}},
	OfRegion:   {&ThresholdsPublished{}},
	NoSubject:  {&EventRetracted{}, &EventConfirmed{}, &ClockAdvanced{}},
})

type catalogued struct {
	scope  Scope
	goType reflect.Type
	shape  *shape
}

func index(groups ...map[Scope][]Data) map[Type]catalogued {
	byType := map[Type]catalogued{}
	for _, byScope := range groups {
		for scope, list := range byScope {
			for _, data := range list {
				goType := reflect.TypeOf(data).Elem()
				byType[data.Type()] = catalogued{scope, goType, shapeOf(goType)}
			}
		}
	}
	return byType
}

// Types lists every event type, sorted.
func Types() []Type { return slices.Sorted(maps.Keys(catalogue)) }

// Scope returns what the subject of an event of type t names.
func (t Type) Scope() Scope { return catalogue[t].scope }

// New returns empty data of type t, or nil if t is not an event type.
func (t Type) New() Data {
	entry, known := catalogue[t]
	if !known {
		return nil
	}
	data, _ := reflect.TypeAssert[Data](reflect.New(entry.goType))
	return data
}
