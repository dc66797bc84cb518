// Package broker is floatbook's side of NATS: the embedded server, connections, streams and subjects.
//
// [Connect] or [Embed] gives a [Conn]. The processor reads the stream of events with a [Consumer], and writes
// notices and rejections with a [Publisher]. Neither stores its progress: the caller says where to read, and a
// stream's last message says what has been published. Subscribers read notices with a [Watcher] or a [Poller].
//
// docs/nats.md describes the streams for the authors of feeds and subscribers.
package broker

import (
	"fmt"
	"net/url"
	"strings"

	"github.com/floatbook/floatbook/events"
)

// The subjects, and the beginnings of those that end in a name.
const (
	root = "floatbook."

	EventsPrefix    = root + "events."
	OutcomesPrefix  = root + "outcomes."
	RejectedSubject = root + "rejected"
	// ProgressSubject is where a feed that is kept waiting asks how far the processor has got.
	ProgressSubject = root + "progress"
)

// NoticeSubject returns the subject of a security's notices. An empty methodology or security matches all.
func NoticeSubject(topic events.Topic, methodology events.Methodology, security events.SecurityID) string {
	return root + string(topic) + "." + tokenOrAll(string(methodology)) + "." + tokenOrAll(string(security))
}

func tokenOrAll(name string) string {
	if name == "" {
		return "*"
	}
	return Escape(name)
}

// Escape makes one subject token of any text, by percent-encoding every byte but letters, digits, "-" and "_".
func Escape(text string) string {
	var token strings.Builder
	for _, c := range []byte(text) {
		if 'a' <= c && c <= 'z' || 'A' <= c && c <= 'Z' || '0' <= c && c <= '9' || c == '-' || c == '_' {
			token.WriteByte(c)
		} else {
			fmt.Fprintf(&token, "%%%02X", c)
		}
	}
	return token.String()
}

// Unescape undoes [Escape].
func Unescape(token string) (string, error) { return url.PathUnescape(token) }
