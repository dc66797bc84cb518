package report

import (
	"encoding/json"
	"strconv"
	"time"

	"github.com/floatbook/floatbook/replay"
)

// A LogRow is a stored event with as much of its envelope as can be read.
type LogRow struct {
	replay.StoredEvent
	envelope map[string]json.RawMessage
}

// LogRowOf opens a stored event's envelope.
func LogRowOf(e replay.StoredEvent) LogRow {
	row := LogRow{StoredEvent: e}
	_ = json.Unmarshal(e.Event, &row.envelope) // rejected input may have none
	return row
}

func attribute(name string, kind Kind) Column[LogRow] {
	return Column[LogRow]{Name: name, Kind: kind, Cell: func(r LogRow) string {
		var text string
		if json.Unmarshal(r.envelope[name], &text) != nil {
			return string(r.envelope[name])
		}
		return text
	}}
}

// Log is the layout of log as a table. New columns go at the end.
var Log = Layout[LogRow]{
	{Name: "seq", Kind: Number, Verbatim: true, Cell: func(r LogRow) string { return strconv.FormatUint(uint64(r.Seq), 10) }},
	{Name: "recorded", Cell: func(r LogRow) string {
		if r.Recorded.IsZero() {
			return ""
		}
		return r.Recorded.Format(time.RFC3339)
	}},
	{Name: "status", Cell: func(r LogRow) string { return string(r.Status) }},
	attribute("source", ID),
	attribute("id", ID),
	attribute("type", Text),
	attribute("subject", ID),
	attribute("time", Text),
	{Name: "why", Kind: Text, Sparse: true, Cell: func(r LogRow) string {
		switch {
		case r.Rejection != nil:
			return r.Rejection.Error()
		case r.RetractedBy != nil:
			return "retracted by " + r.RetractedBy.String()
		}
		return ""
	}},
	attribute("data", Text),
}
