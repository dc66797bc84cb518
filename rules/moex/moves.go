package moex

import (
	"reflect"

	"github.com/floatbook/floatbook/rules"
)

func (*methodology) Moves() []reflect.Type {
	return rules.MoveTypes[parts](approval{})
}
