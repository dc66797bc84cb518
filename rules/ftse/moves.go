package ftse

import (
	"reflect"

	"github.com/floatbook/floatbook/rules"
)

func (*series) Moves() []reflect.Type {
	return rules.MoveTypes[parts](opening{}, addition{}, update{}, limitCap{}, zeroCut{}, exclusion{})
}
