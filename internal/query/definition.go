package query

import (
	"bytes"
	"context"
	"encoding/json"
	"errors"
	"io"
	"reflect"
	"strings"

	"github.com/floatbook/floatbook/replay"
)

type answerer[Request, Answer any] = func(context.Context, replay.Source, Request) (*Answer, error)

// A Definition is a name, and the way from a typed request to a typed answer.
type Definition[Request, Answer any] struct {
	name   string
	answer answerer[Request, Answer]
	// glances, if set, reports whether the processor's own fold can answer a request. See [Server.Glance].
	glances func(Request) bool
}

// An endpoint is a query as the services see it: JSON in, JSON out.
type endpoint struct {
	name, summary   string
	request, answer reflect.Type
	serve           func(ctx context.Context, s *Server, request []byte) ([]byte, error)
}

// endpoints has every query that was defined, in order.
var endpoints []endpoint

func define[Request, Answer any](name, summary string, answer answerer[Request, Answer]) Definition[Request, Answer] {
	return Definition[Request, Answer]{name: name, answer: acceptingNames(answer)}.register(summary)
}

// defineGlance defines a query of one day that only reads the fold as it stands, unless it names a day.
func defineGlance[Answer any](name, summary string, answer answerer[DayRequest, Answer]) Definition[DayRequest, Answer] {
	return Definition[DayRequest, Answer]{name, acceptingNames(answer), DayRequest.IsOfTheMarketNow}.register(summary)
}

func (q Definition[Request, Answer]) register(summary string) Definition[Request, Answer] {
	endpoints = append(endpoints, endpoint{q.name, summary, reflect.TypeFor[Request](), reflect.TypeFor[Answer](), q.serve})
	return q
}

// From answers from a log at hand.
func (q Definition[Request, Answer]) From(ctx context.Context, log replay.Source, request Request) (*Answer, error) {
	return q.answer(ctx, log, request)
}

// On answers from one view of a server's log, when the server has room.
func (q Definition[Request, Answer]) On(ctx context.Context, s *Server, request Request) (answer *Answer, err error) {
	err = s.run(ctx, func(ctx context.Context, log replay.Source) (err error) {
		if q.glances != nil && q.glances(request) {
			catchUp(ctx, log)
		}
		answer, err = q.answer(ctx, log, request)
		return err
	})
	return answer, err
}

func (q Definition[Request, Answer]) serve(ctx context.Context, s *Server, body []byte) ([]byte, error) {
	var request Request
	if err := decodeRequest(body, &request); err != nil {
		return nil, err
	}
	answer, err := q.On(ctx, s, request)
	if err != nil {
		return nil, err
	}
	return json.Marshal(answer)
}

// decodeRequest is strict: a misspelt known_at must not quietly give today's answer.
func decodeRequest[Request any](body []byte, request *Request) error {
	if len(bytes.TrimSpace(body)) == 0 {
		return nil
	}
	decoder := json.NewDecoder(bytes.NewReader(body))
	decoder.DisallowUnknownFields()
	err := decoder.Decode(request)
	if mistyped, ok := errors.AsType[*json.UnmarshalTypeError](err); ok {
		field := mistyped.Field[strings.LastIndex(mistyped.Field, ".")+1:]
		return newError(BadRequest, "the request has a JSON %.40s where it cannot, at %.80q; see %s", mistyped.Value, field, descriptionPath)
	}
	if err != nil {
		return newError(BadRequest, "the request cannot be read: %.200s; see %s", strings.TrimPrefix(err.Error(), "json: "), descriptionPath)
	}
	if _, err := decoder.Token(); !errors.Is(err, io.EOF) {
		return newError(BadRequest, "the request goes on after its end; send one JSON object")
	}
	return nil
}
