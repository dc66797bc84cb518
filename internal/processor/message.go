package processor

import (
	"crypto/sha256"
	"time"

	"github.com/floatbook/floatbook/internal/ingest"
	"github.com/floatbook/floatbook/internal/ingest/framing"
	"github.com/floatbook/floatbook/internal/store/eventlog"
	"github.com/floatbook/floatbook/internal/transport/feed"
)

// A Message is one message of the stream of events, decoded.
type Message struct {
	Position eventlog.Position
	Received time.Time // by the wall clock

	request feed.Request
	offers  []ingest.Offer
	digest  eventlog.Hash // of a labelled message, whose receipt is kept
	size    int           // roughly, in memory
}

// NewMessage does the work on a message that needs no state, so that it can run ahead of the core.
func NewMessage(position eventlog.Position, received time.Time, request feed.Request, body []byte) *Message {
	const decodedEventSize = 512
	m := &Message{Position: position, Received: received, request: request, offers: offers(body, request.Single)}
	m.size = 2*len(body) + (1+len(m.offers))*decodedEventSize
	if m.labelled() {
		digest := sha256.New()
		digest.Write([]byte(request.Token + "." + request.Batch + "."))
		digest.Write(body)
		digest.Sum(m.digest[:0])
	}
	return m
}

func (m *Message) labelled() bool { return m.request.Token != "" && m.request.Batch != "" }

func offers(body []byte, single bool) []ingest.Offer {
	if single {
		return []ingest.Offer{ingest.Decode(body)}
	}
	frames, rejection := framing.Split(body)
	if rejection != nil {
		return []ingest.Offer{{Raw: body, Rejection: rejection}}
	}
	decoded := make([]ingest.Offer, len(frames))
	for i, frame := range frames {
		decoded[i] = ingest.Decode(frame)
	}
	return decoded
}
