package report

import (
	"fmt"
	"strconv"
	"strings"

	"github.com/floatbook/floatbook/replay"
)

// Differences is the layout of diff. New columns go at the end.
var Differences = Layout[replay.Difference]{
	{Name: "security", Kind: ID, Cell: func(d replay.Difference) string { return string(d.Security) }},
	{Name: "methodology", Cell: func(d replay.Difference) string { return string(d.Methodology) }},
	{Name: "from", Cell: func(d replay.Difference) string { return d.From.String() }},
	{Name: "to", Cell: func(d replay.Difference) string { return d.To.String() }},
	{Name: "base", Kind: Ratio, Cell: func(d replay.Difference) string { return d.Base.String() }},
	{Name: "other", Kind: Ratio, Cell: func(d replay.Difference) string { return d.Other.String() }},
	{Name: "reasons", Cell: func(d replay.Difference) string { return Join(d.Reasons) }},
	{Name: "forecast", Kind: Mark, Sparse: true, Cell: func(d replay.Difference) string { return strconv.FormatBool(d.Forecast) }},
	{Name: "causes", Kind: Text, Cell: causesOf},
}

func causesOf(d replay.Difference) string {
	var causes []string
	for _, e := range d.Events {
		causes = append(causes, fmt.Sprintf("%s %s (%s)", e.Type, e.Ref, e.How))
	}
	for _, p := range d.Parameters {
		causes = append(causes, fmt.Sprintf("%s (%s against %s)", p.Name, p.Other, p.Base))
	}
	if d.Revision != 0 {
		causes = append(causes, fmt.Sprintf("rules revision %d (published under an earlier one)", d.Revision))
	}
	return strings.Join(causes, "; ")
}
