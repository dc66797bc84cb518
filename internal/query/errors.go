package query

import (
	"context"
	"errors"
	"fmt"
	"net/http"

	"github.com/floatbook/floatbook/events"
	"github.com/floatbook/floatbook/internal/store/eventlog"
	"github.com/floatbook/floatbook/replay"
)

// A Code is the stable name of a reason for not answering.
type Code string

// The codes.
const (
	BadRequest  Code = "bad-request"
	NoAnswer    Code = "no-answer"
	NotAllowed  Code = "method-not-allowed"
	TooLarge    Code = "too-large"
	Unavailable Code = "unavailable"
	Internal    Code = "internal"
)

// Status returns the HTTP status of a code, which is also NATS's error code.
func (c Code) Status() int {
	switch c {
	case BadRequest:
		return http.StatusBadRequest
	case NoAnswer:
		return http.StatusNotFound
	case NotAllowed:
		return http.StatusMethodNotAllowed
	case TooLarge:
		return http.StatusRequestEntityTooLarge
	case Unavailable:
		return http.StatusServiceUnavailable
	default:
		return http.StatusInternalServerError
	}
}

// An Error is sent in place of an answer.
type Error struct {
	Code    Code   `json:"code"`
	Message string `json:"message"`
	// Rejected lists the what-if events that are at fault, if any are.
	Rejected []RejectedWhatIf `json:"rejected,omitempty"`
}

// A RejectedWhatIf is a what-if event that the log would not take, by its list in the request and its place there, from 0.
type RejectedWhatIf struct {
	List  string `json:"list"`
	Index int    `json:"index"`
	events.Rejection
}

func (e *Error) Error() string { return e.Message }

func newError(code Code, format string, args ...any) *Error {
	return &Error{Code: code, Message: fmt.Sprintf(format, args...)}
}

// ErrorOf classifies any error of a query.
func ErrorOf(err error) *Error {
	if queryErr, ok := errors.AsType[*Error](err); ok {
		return queryErr
	}
	if none, ok := errors.AsType[*replay.NoAnswerError](err); ok && none.BadQuestion {
		return newError(BadRequest, "%s", err)
	} else if ok {
		return newError(NoAnswer, "%s", err)
	}
	if errors.Is(err, context.Canceled) {
		return newError(Unavailable, "the query was cancelled")
	}
	return newError(Internal, "%s", eventlog.Explain(err))
}
