package report

import (
	"bufio"
	"fmt"
	"io"
	"strconv"

	"github.com/floatbook/floatbook/replay"
)

// Alerts is the layout of the alerts. New columns go at the end.
var Alerts = Layout[replay.Alert]{
	{Name: "security", Kind: ID, Cell: func(a replay.Alert) string { return string(a.Security) }},
	{Name: "code", Cell: func(a replay.Alert) string { return string(a.Code) }},
	{Name: "raised", Cell: func(a replay.Alert) string { return a.Raised.String() }},
	{Name: "held", Kind: Mark, Cell: func(a replay.Alert) string { return strconv.FormatBool(a.Held) }},
	{Name: "detail", Kind: Text, Cell: func(a replay.Alert) string { return a.Detail }},
	{Name: "stake", Kind: Ratio, Cell: func(a replay.Alert) string { return a.Stake.String() }},
	{Name: "events", Kind: Text, Cell: alertEvents},
	{Name: "advice", Kind: Text, Cell: func(a replay.Alert) string { return a.Advice }},
}

func alertEvents(a replay.Alert) string {
	refs := make([]string, len(a.Events))
	for i, cause := range a.Events {
		refs[i] = cause.String()
	}
	return Join(refs)
}

// WriteAlerts writes the alerts for people. Their sentences are too long for a table, so each is a paragraph.
func WriteAlerts(w io.Writer, alerts []replay.Alert) error {
	e := &essay{out: bufio.NewWriter(w)}
	for i, a := range alerts {
		if i > 0 {
			fmt.Fprintln(e.out)
		}
		e.alert("", a)
	}
	return e.out.Flush()
}

func (e *essay) alerts() {
	if len(e.Alerts) > 0 {
		e.heading("Alerts (the data behind this weight may be wrong)")
	}
	for _, a := range e.Alerts {
		e.alert("  ", a)
	}
}

func (e *essay) alert(indent string, a replay.Alert) {
	held := ""
	if a.Held {
		held = ", held"
	}
	e.say(indent, "%s: %s%s, raised %s, with %s of weight at stake", a.Security, a.Code, held, a.Raised, Percent(a.Stake.Round(4)))
	e.say(indent+"  Found:   ", "%s", a.Detail)
	e.say(indent+"  Events:  ", "%s", alertEvents(a))
	e.say(indent+"  To do:   ", "%s", a.Advice)
}
