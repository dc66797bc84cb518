package broker

import (
	"bytes"
	"encoding/json"
	"strings"
	"unicode/utf8"

	"github.com/floatbook/floatbook/events"
)

// Rejected is a message on [RejectedSubject].
type Rejected struct {
	events.Rejection
	Sequence uint64     `json:"sequence"` // rises by one over all rejections
	Record   events.Seq `json:"record"`   // where the log keeps the whole event
	// Event is the bytes as they came, if they are UTF-8. Otherwise EventBase64 is.
	Event       string `json:"event"`
	EventBase64 []byte `json:"event_base64,omitzero"`
	Size        int    `json:"size"`
	// Truncated says that only the first of the Size bytes fit in a message.
	Truncated bool `json:"truncated,omitzero"`
}

// Rejection returns the message for a rejected record, cut to the size that its stream takes.
func (p *Publisher) Rejection(sequence uint64, record *events.Record) (Message, error) {
	body, err := encodeRejected(sequence, record, p.conn.RoomIn(p.tails[RejectedStream].stream.CachedInfo()))
	return Message{sequence, RejectedSubject, body}, err
}

func encodeRejected(sequence uint64, record *events.Record, room int) ([]byte, error) {
	message := Rejected{Rejection: *record.Rejection, Sequence: sequence, Record: record.Seq, Size: len(record.Raw)}
	isText := utf8.Valid(record.Raw)
	// Escaping can make text six times as long, so the only measure is to encode it.
	for keep := min(len(record.Raw), room); ; keep = keep * 3 / 4 {
		for isText && keep > 0 && keep < len(record.Raw) && !utf8.RuneStart(record.Raw[keep]) {
			keep--
		}
		message.Truncated = keep < len(record.Raw)
		if isText {
			message.Event = string(record.Raw[:keep])
		} else {
			message.EventBase64 = record.Raw[:keep]
		}
		var body bytes.Buffer
		encoder := json.NewEncoder(&body)
		encoder.SetEscapeHTML(false)
		if err := encoder.Encode(message); err != nil || body.Len() <= room || keep+len(message.Message) == 0 {
			return bytes.TrimSpace(body.Bytes()), err
		}
		if keep == 0 {
			message.Message = strings.ToValidUTF8(message.Message[:len(message.Message)*3/4], "")
		}
	}
}

// Rejects reports whether a message on [RejectedSubject] is about the same event as a record, for the same fault.
func Rejects(body []byte, record *events.Record) bool {
	var message Rejected
	return json.Unmarshal(body, &message) == nil && message.Code == record.Rejection.Code && message.Size == len(record.Raw) &&
		bytes.HasPrefix(record.Raw, append(message.EventBase64, message.Event...))
}
