package broker

import "strings"

// MayReplyTo reports whether a reply subject is safe. Replies are sent with the processor's rights, so a caller
// could otherwise make it publish a notice, an event or a JetStream command.
func MayReplyTo(subject string) bool {
	return subject != "" && !strings.HasPrefix(subject, root) && !strings.HasPrefix(subject, "$") && !strings.ContainsAny(subject, "*>")
}
