package broker

import "strings"

// MayReplyTo keeps a caller from publishing, with the processor's rights, a notice, an event or an order to JetStream.
func MayReplyTo(subject string) bool {
	return subject != "" && !strings.HasPrefix(subject, root) && !strings.HasPrefix(subject, "$") && !strings.ContainsAny(subject, "*>")
}
