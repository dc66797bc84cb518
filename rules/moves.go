package rules

import "reflect"

// MoveTypes lists the types of a methodology's own moves, given one of each, with those that every plan may hold.
func MoveTypes[P Weighed](moves ...Move[P]) []reflect.Type {
	var types []reflect.Type
	for _, move := range append(moves, Deletion[P]{}, Inheritance[P]{}, setting[P]{}, restoration[P]{}) {
		types = append(types, reflect.TypeOf(move))
	}
	return types
}
