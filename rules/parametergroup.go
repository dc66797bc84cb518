package rules

import "github.com/floatbook/floatbook/events"

// NewParameterGroup starts a set of parameters that belong to no methodology. It has no NoticeDays.
func NewParameterGroup(name string) *ParameterSet {
	return &ParameterSet{methodology: events.Methodology(name)}
}
