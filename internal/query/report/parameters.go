package report

import (
	"strings"

	"github.com/floatbook/floatbook/rules"
)

// Parameters is the layout of the list of parameters.
var Parameters = Layout[rules.Definition]{
	{Name: "name", Cell: func(d rules.Definition) string { return string(d.Name) }},
	{Name: "value", Cell: datedValues},
	{Name: "basis", Cell: func(d rules.Definition) string { return string(d.Basis) }},
	{Name: "clause", Cell: func(d rules.Definition) string { return d.Clause }},
	{Name: "meaning", Cell: func(d rules.Definition) string { return d.Meaning }},
	{Name: "evidence", Cell: func(d rules.Definition) string { return d.Evidence }},
}

func datedValues(d rules.Definition) string {
	values := make([]string, len(d.Values))
	for i, v := range d.Values {
		values[i] = v.Value
		if v.From != 0 {
			values[i] = "from " + v.From.String() + ": " + v.Value
		}
	}
	return strings.Join(values, "; ")
}
