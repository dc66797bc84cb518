package backup

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"time"
	"unicode/utf8"

	"github.com/floatbook/floatbook/events"
	"github.com/floatbook/floatbook/internal/store/eventlog"
)

// The lines of a backup, as docs/backup.md lists them.

const backupWord = "backup"

type firstLine struct {
	Floatbook string        `json:"floatbook"`
	Format    uint64        `json:"format"`
	Log       eventlog.ID   `json:"log"`
	Records   events.Seq    `json:"records"`
	Hash      eventlog.Hash `json:"hash"`
	Recorded  time.Time     `json:"recorded"`
	Position  position      `json:"position"`
}

type position struct {
	Stream   string    `json:"stream"`
	Sequence uint64    `json:"sequence"`
	Time     time.Time `json:"time"`
}

// A line is a record, a notice of the record before it, or the end.
type line struct {
	Record   events.Seq       `json:"record,omitzero"`
	Kind     string           `json:"kind,omitzero"`
	Recorded time.Time        `json:"recorded,omitzero"`
	Hash     eventlog.Hash    `json:"hash,omitzero"`
	Retracts *events.Target   `json:"retracts,omitzero"`
	Confirms *events.Target   `json:"confirms,omitzero"`
	Code     events.Code      `json:"code,omitzero"`
	Message  exact            `json:"message,omitzero"`
	Returned time.Time        `json:"returned,omitzero"`
	Settings *events.Settings `json:"settings,omitzero"`

	Revision  *events.Revision  `json:"revision,omitzero"`
	Published *events.Published `json:"published,omitzero"`

	Notice      uint64             `json:"notice,omitzero"`
	Topic       events.Topic       `json:"topic,omitzero"`
	Methodology events.Methodology `json:"methodology,omitzero"`
	Security    events.SecurityID  `json:"security,omitzero"`

	// The bytes of an event or notice are in JSON if they can stand in a line as they are, and otherwise in Bytes.
	Bytes exact           `json:"bytes,omitzero"`
	JSON  json.RawMessage `json:"json,omitzero"`

	Digest *eventlog.Hash `json:"sha256,omitzero"`
}

var kindNames = map[events.RecordKind]string{
	events.RecordAccepted:   "accepted",
	events.RecordRejected:   "rejected",
	events.RecordTick:       "tick",
	events.RecordResumed:    "resumed",
	events.RecordConfigured: "configured",
	events.RecordRevised:    "revised",
	events.RecordPublished:  "published",
}

func recordLine(link eventlog.Link) line {
	l := line{
		Record: link.Seq, Kind: kindNames[link.Kind], Recorded: link.Recorded, Hash: link.Hash,
		Retracts: link.Retracts, Confirms: link.Confirms, Returned: link.Returned, Settings: link.Settings, Revision: link.Revision, Published: link.Published,
	}
	if link.Rejection != nil {
		l.Code, l.Message = link.Rejection.Code, exact(link.Rejection.Message)
	}
	return l.carrying(link.Raw)
}

func noticeLine(o eventlog.OutboxEntry) line {
	return line{Notice: o.Sequence, Topic: events.Topic(o.Channel), Methodology: o.Methodology, Security: o.Security}.carrying(o.Notice)
}

func (l line) carrying(content []byte) line {
	// Rejected bytes may be nested more deeply than a reader of JSON allows.
	if l.Code == "" && bytes.HasPrefix(content, []byte("{")) && bytes.HasSuffix(content, []byte("}")) &&
		!bytes.ContainsAny(content, "\r\n") && json.Valid(content) {
		l.JSON = content
	} else if len(content) > 0 {
		l.Bytes = content
	}
	return l
}

func (l line) content() []byte {
	if l.JSON != nil {
		return l.JSON
	}
	return l.Bytes
}

// encode puts JSON in last and untouched, for encoding/json would take out its spaces.
func (l line) encode(out *bytes.Buffer) error {
	verbatim := l.JSON
	l.JSON = nil
	if err := encodeLine(out, l); err != nil || verbatim == nil {
		return err
	}
	out.Truncate(out.Len() - len("}\n"))
	out.WriteString(`,"json":`)
	out.Write(verbatim)
	out.WriteString("}\n")
	return nil
}

func encodeLine[T any](out *bytes.Buffer, value T) error {
	encoder := json.NewEncoder(out)
	encoder.SetEscapeHTML(false)
	return encoder.Encode(value)
}

// record leaves the event undecoded, so that a changed one is reported by its hash.
func (l line) record() (*events.Record, error) {
	record := &events.Record{Seq: l.Record, Recorded: l.Recorded.UTC()}
	for kind, name := range kindNames {
		if name == l.Kind {
			record.Kind = kind
		}
	}
	switch record.Kind {
	case events.RecordAccepted:
		record.Raw = l.content()
		record.Retracts, record.Confirms = l.Retracts, l.Confirms
	case events.RecordRejected:
		record.Raw, record.Rejection = l.content(), &events.Rejection{Code: l.Code, Message: string(l.Message)}
	case events.RecordTick:
	case events.RecordResumed:
		record.Returned = l.Returned.UTC()
	case events.RecordConfigured:
		record.Settings = l.Settings
		if l.Settings == nil {
			return nil, fmt.Errorf("record %d has lost its settings", l.Record)
		}
	case events.RecordRevised:
		record.Revision = l.Revision
		if l.Revision == nil {
			return nil, fmt.Errorf("record %d has lost its revision", l.Record)
		}
	case events.RecordPublished:
		record.Published = l.Published
		if l.Published == nil {
			return nil, fmt.Errorf("record %d has lost what was published", l.Record)
		}
	default:
		return nil, fmt.Errorf("record %d is of an unknown kind, %.40q", l.Record, l.Kind)
	}
	return record, nil
}

// exact is bytes that come back unchanged: a string if they are text, and otherwise {"base64":"…"}.
type exact []byte

type encoded struct {
	Base64 []byte `json:"base64"`
}

// MarshalJSON implements json.Marshaler.
func (e exact) MarshalJSON() ([]byte, error) {
	// Escapes can make text six times as long.
	if !utf8.Valid(e) || len(e) > maxLineBytes/8 {
		return json.Marshal(encoded{e})
	}
	var out bytes.Buffer
	err := encodeLine(&out, string(e))
	return out.Bytes(), err
}

// UnmarshalJSON implements json.Unmarshaler.
func (e *exact) UnmarshalJSON(text []byte) error {
	var plain string
	var other encoded
	switch {
	case json.Unmarshal(text, &plain) == nil:
		*e = exact(plain)
	case json.Unmarshal(text, &other) == nil:
		*e = other.Base64
	default:
		return errors.New("bytes are neither a string nor base64")
	}
	return nil
}
