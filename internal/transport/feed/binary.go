package feed

import (
	"bytes"
	"maps"
	"slices"
	"strings"

	"github.com/go-faster/jx"
	"github.com/nats-io/nats.go"
)

// ReadMessage returns what a message asks of the processor, and its events. A message in the binary mode of
// CloudEvents has its attributes in headers and only its data as the body. That is returned as one JSON object,
// because the log keeps no headers.
func ReadMessage(header nats.Header, body []byte) (Request, []byte) {
	request := readRequest(header)
	if !isBinary(header) {
		return request, body
	}
	request.Single = true
	return request, structured(header, body)
}

const attributePrefix = "ce-"

func isBinary(header nats.Header) bool {
	return anyCase(header, attributePrefix+"specversion") != "" &&
		!strings.HasPrefix(strings.ToLower(anyCase(header, "content-type")), "application/cloudevents")
}

// anyCase returns a header's value. NATS keeps the letter case of a name, and the SDKs do not agree on it.
func anyCase(header nats.Header, name string) string {
	for key := range header {
		if strings.EqualFold(key, name) {
			return header.Get(key)
		}
	}
	return ""
}

// structured gives the same bytes for the same message, so that a restored log takes it again with the same hash.
func structured(header nats.Header, body []byte) []byte {
	var out jx.Encoder
	out.ObjStart()
	for _, key := range slices.Sorted(maps.Keys(header)) {
		name, isAttribute := strings.CutPrefix(strings.ToLower(key), attributePrefix)
		if !isAttribute {
			continue
		}
		for _, value := range header[key] {
			out.FieldStart(name)
			out.Str(value)
		}
	}
	switch data := bytes.TrimSpace(body); {
	case len(data) == 0:
	case jx.Valid(data):
		out.FieldStart("data")
		out.Raw(data)
	default: // as it stands it could pass for further attributes; in base64 it is rejected, and kept whole
		out.FieldStart("data_base64")
		out.Base64(body)
	}
	out.ObjEnd()
	return out.Bytes()
}
