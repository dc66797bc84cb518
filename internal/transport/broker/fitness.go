package broker

import (
	"context"
	"errors"
	"fmt"
	"strings"

	"github.com/nats-io/nats.go/jetstream"
)

// JetStream's error codes for which the client has no name.
const (
	codeNoPlacement      = 10005
	codeMaxConsumers     = 10026
	codeMaxStreams       = 10027
	codeNoStorage        = 10047
	codeMessageTooLarge  = 10054
	codeNotClustered     = 10074
	codeStoreFailed      = 10077
	codeMaxBytesRequired = 10113
	codeMaxBytesExceeded = 10122
	codeBatchDisabled    = 10174
	codeBatchIncomplete  = 10176
	codeBatchTooLarge    = 10199
	codeTooManyBatches   = 10210
)

// errorCode returns the code of JetStream's refusal, or 0 for any other error.
func errorCode(err error) jetstream.ErrorCode {
	if refusal, refused := errors.AsType[*jetstream.APIError](err); refused {
		return refusal.ErrorCode
	}
	return 0
}

// IsTooLarge reports whether a stream has refused a message for its max_msg_size.
func IsTooLarge(err error) bool { return errorCode(err) == codeMessageTooLarge }

// ErrUnfit says that a setting of NATS would lose messages or stop the processor, until an operator changes it.
var ErrUnfit = errors.New("NATS is not set up as floatbook needs")

func unfit(format string, args ...any) error {
	return fmt.Errorf("%w: %s", ErrUnfit, fmt.Sprintf(format, args...))
}

// leastMessageSize leaves room for an ordinary notice, or for a rejection without its event.
const leastMessageSize = 1 << 10

// CheckSettings returns ErrUnfit for the first stream that may drop what it has acknowledged, or cannot take messages.
func (c *Conn) CheckSettings(ctx context.Context) error {
	for _, name := range streamNames() {
		stream, err := c.JetStream.Stream(ctx, string(name))
		if errors.Is(err, jetstream.ErrStreamNotFound) {
			continue
		}
		if err != nil {
			return c.streamFault(string(name), err)
		}
		if mends := settingsToMend(stream.CachedInfo().Config); len(mends) > 0 {
			return unfit(`stream %s %s ("nats stream edit %[1]s" changes most settings)`, name, strings.Join(mends, "; it also "))
		}
	}
	return nil
}

// settingsToMend says what is wrong with a stream, and what to set instead.
func settingsToMend(config jetstream.StreamConfig) (mends []string) {
	mend := func(wrong bool, format string, args ...any) {
		if wrong {
			mends = append(mends, fmt.Sprintf(format, args...))
		}
	}
	// The outbox refills the other streams, but these two hold the only copy of what they have acknowledged.
	onlyCopy := Stream(config.Name) == EventsStream || Stream(config.Name) == LogStream
	mend(config.MaxAge > 0, "has max_age %s, which drops messages, read or not; set max_age to 0", config.MaxAge)
	mend(config.Retention != jetstream.LimitsPolicy,
		"has %s retention, which drops messages that floatbook may need; set retention to limits", strings.ToLower(config.Retention.String()))
	mend(config.Discard == jetstream.DiscardOld && (config.MaxMsgs > 0 || config.MaxBytes > 0),
		"drops its oldest messages at max_msgs or max_bytes; set discard to new")
	mend(config.MaxMsgsPerSubject > 0 && !config.DiscardNewPerSubject,
		"drops a subject's oldest messages at max_msgs_per_subject; set that to -1")
	mend(onlyCopy && config.Storage == jetstream.MemoryStorage, "is kept in memory, which a restart empties; make it again with file storage")
	mend(config.NoAck, "has no_ack, so that no sender learns what it took; set no_ack to false")
	mend(config.Sealed, "is sealed, and takes no messages; delete it, so that it is made again")
	mend(config.MaxMsgSize > 0 && config.MaxMsgSize < leastMessageSize,
		"has max_msg_size %d, too little for its messages; set it to -1, or at least %d", config.MaxMsgSize, leastMessageSize)
	return mends
}
