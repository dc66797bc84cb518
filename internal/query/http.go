package query

import (
	"encoding/json"
	"errors"
	"io"
	"net/http"
	"slices"
	"strings"

	"github.com/floatbook/floatbook/internal/query/schemas"
)

const (
	routePrefix     = "/v1/"
	descriptionPath = routePrefix + "openapi.json"
)

// ServeHTTP implements http.Handler. Mount it on "/v1/". No route changes anything.
func (s *Server) ServeHTTP(w http.ResponseWriter, r *http.Request) {
	header := w.Header()
	header.Set("Content-Type", "application/json")
	header.Set("X-Content-Type-Options", "nosniff")
	header.Set("Cache-Control", "no-store")
	body, err := s.route(w, r)
	if err != nil {
		queryErr := ErrorOf(err)
		if queryErr.Code == Unavailable {
			header.Set("Retry-After", "5")
		}
		if queryErr.Code == NotAllowed {
			header.Set("Allow", "GET, HEAD, POST")
		}
		w.WriteHeader(queryErr.Code.Status())
		body, _ = json.Marshal(queryErr) // strings and numbers always encode
	}
	_, _ = w.Write(body) // a client that has gone cannot be told
	_, _ = io.WriteString(w, "\n")
}

func (s *Server) route(w http.ResponseWriter, r *http.Request) ([]byte, error) {
	if !slices.Contains([]string{http.MethodGet, http.MethodHead, http.MethodPost}, r.Method) {
		return nil, newError(NotAllowed, "the API only reads; use GET or POST, and publish events through NATS")
	}
	if r.URL.Path == descriptionPath {
		return description()
	}
	if generate := schemas.Files[strings.TrimPrefix(r.URL.Path, routePrefix)]; generate != nil {
		return generate()
	}
	paths := []string{descriptionPath}
	for _, e := range endpoints {
		paths = append(paths, routePrefix+e.name)
		if r.URL.Path == routePrefix+e.name {
			request, err := e.requestIn(w, r)
			if err != nil {
				return nil, err
			}
			return e.serve(r.Context(), s, request)
		}
	}
	return nil, newError(NoAnswer, "there is no route %.80q; the routes are %s", r.URL.Path, strings.Join(paths, ", "))
}

// requestIn returns the request as JSON: a POST's body, or what a GET's query string says.
func (e endpoint) requestIn(w http.ResponseWriter, r *http.Request) ([]byte, error) {
	if r.Method != http.MethodPost {
		return requestFromQuery(e.request, r.URL.RawQuery)
	}
	if r.URL.RawQuery != "" {
		return nil, newError(BadRequest, "a POST takes no query string; put the whole request in its body")
	}
	body, err := io.ReadAll(http.MaxBytesReader(w, r.Body, maxRequestBytes))
	if _, over := errors.AsType[*http.MaxBytesError](err); over {
		return nil, errTooLarge
	}
	if err != nil {
		return nil, newError(BadRequest, "the request cannot be read: %s", err)
	}
	return body, nil
}
