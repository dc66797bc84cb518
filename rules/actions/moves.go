package actions

import (
	"reflect"

	"github.com/floatbook/floatbook/rules"
)

// Moves lists the types of the moves that a [Track] schedules.
func Moves() []reflect.Type {
	return rules.MoveTypes[count](adjustment{}, recount{}, undoing{})
}
