package query_test

import (
	"bytes"
	"encoding/json"
	"fmt"
	"net/http"
	"net/url"
	"strings"
	"testing"

	"github.com/santhosh-tekuri/jsonschema/v6"

	"github.com/floatbook/floatbook/internal/query"
	"github.com/floatbook/floatbook/internal/testkit/scenario"
)

// An api is a server's routes and their description.
type api struct {
	url      string
	compiler *jsonschema.Compiler
	Paths    map[string]map[string]struct {
		OperationID string
		Summary     string
		Parameters  []struct{ Name, Description string }
	}
}

func apiOf(t *testing.T, views query.SourceFunc) *api {
	t.Helper()
	a := &api{url: overHTTP(t, query.NewServer(views)), compiler: jsonschema.NewCompiler()}
	_, _, text := fetch(t, http.MethodGet, a.url+"/v1/openapi.json", "")
	must(t, json.Unmarshal(text, a))
	document, err := jsonschema.UnmarshalJSON(bytes.NewReader(text))
	must(t, err)
	a.compiler.AssertFormat()
	must(t, a.compiler.AddResource("urn:openapi", document))
	return a
}

// schema compiles the schema at a place in an operation, which checks it and all that it refers to.
func (a *api) schema(t *testing.T, path, place string) *jsonschema.Schema {
	t.Helper()
	schema, err := a.compiler.Compile("urn:openapi#/paths/" + strings.ReplaceAll(path, "/", "~1") + "/" + place + "/schema")
	must(t, err)
	return schema
}

const asJSON = "/content/application~1json"

// ask checks the answer against the description.
func (a *api) ask(t *testing.T, method, route, body string) (status int, text string) {
	t.Helper()
	status, h, answer := fetch(t, method, a.url+route, body)
	path, _, _ := strings.Cut(route, "?")
	place := "get/responses/200"
	if status != http.StatusOK {
		path, place = "/v1/weights", "get/responses/default"
	}
	value, err := jsonschema.UnmarshalJSON(bytes.NewReader(answer))
	must(t, err)
	if err := a.schema(t, path, place+asJSON).Validate(value); err != nil {
		t.Errorf("%s: %.1000s", route, err)
	}
	if h.Get("Content-Type") != "application/json" || h.Get("X-Content-Type-Options") != "nosniff" {
		t.Errorf("%s: a browser could take it for a page: %v", route, h)
	}
	return status, string(answer)
}

func TestTheDescriptionIsWhole(t *testing.T) {
	a, ids := apiOf(t, nil), map[string]bool{}
	for _, name := range []string{"weights", "history", "explain", "series", "upcoming", "diff", "log"} {
		if len(a.Paths["/v1/"+name]) != 2 {
			t.Errorf("%s has no GET or no POST", name)
		}
	}
	for path, operations := range a.Paths {
		a.schema(t, path, "post/requestBody"+asJSON)
		for method, operation := range operations {
			if ids[operation.OperationID] || operation.Summary == "" {
				t.Errorf("%s %s needs its own id and a summary", method, path)
			}
			ids[operation.OperationID] = true
			a.schema(t, path, method+"/responses/200"+asJSON)
			for i, p := range operation.Parameters {
				a.schema(t, path, fmt.Sprint(method, "/parameters/", i))
				if p.Description == "" {
					t.Errorf("%s: %s is not described", path, p.Name)
				}
			}
		}
	}
}

func TestAnswersFitTheDescription(t *testing.T) {
	for seed := range uint64(5) {
		lines := strings.Split(string(bytes.Join(scenario.Random(seed, 150), []byte("\n"))), "\n")
		a := apiOf(t, fixed(logOf(t, append(lines, "not JSON", `{"id":1}`)...)))
		for _, route := range []string{
			"weights", "history?to=2024-06-01", "upcoming?known_at=2022-06-10", "log", "series?security=X+Y",
			"explain?security=A&security=0050&as_of=2022-12-09", "explain?security=BT.A",
			"flows?aum=1000000&cap=0.5&known_at=2022-06-10", "constituents?currency=local&as_of=2022-06-10",
			"diff?other.restated&base.known_at=2022-09-01T00:00:00%2B09:00",
		} {
			if status, text := a.ask(t, http.MethodGet, "/v1/"+route, ""); status != http.StatusOK || !strings.Contains(text, `"rows":[`) {
				t.Errorf("%s: %d %.300s", route, status, text)
			}
		}
	}
}

func TestTheSchemasAreServed(t *testing.T) {
	url := overHTTP(t, query.NewServer(nil))
	for _, name := range []string{"event", "notice"} {
		if status, _, text := fetch(t, http.MethodGet, url+"/v1/"+name+".schema.json", ""); status != http.StatusOK || !bytes.Contains(text, []byte("floatbook "+name)) {
			t.Errorf("%s: %d %.200s", name, status, text)
		}
	}
}

func TestRoutes(t *testing.T) {
	a := apiOf(t, fixed(logOf(t, append([]string{registration("<b>&", `"holdings":[]`)}, mistakes...)...)))
	for _, c := range []struct {
		method, route, body string
		status              int
		want                string
	}{
		{"GET", "weights?security=" + url.QueryEscape("<b>&"), "", 200, `"security":"\u003cb\u003e\u0026"`},
		{"GET", "series?security=LATE&from=2024-04-12", "", 200, `"rows":[{"day":"2024-04-12","methodology":"ftse-uk","status":"member","weight":"0.44"`},
		{"POST", "weights", `{"securities":["LATE"],"as_of":"2024-07-05","with":[` + event("if", "2024-07-02", "fol.changed", "LATE", `"limit":"40%"`) + `]}`, 200, `"weight":"0.4"`},
		{"POST", "history", "", 200, `"opening-weight"`},

		{"GET", "weights?security=NONE", "", 404, `security \"NONE\" is unknown`},
		{"GET", "history?to=2020-01-01", "", 404, "there is no data"},
		{"GET", "weights?as_of=2099-01-01", "", 404, "over 30 years past"},
		{"GET", "upcoming?to=2024-01-05", "", 404, "before the log's clock"},
		{"GET", "weight", "", 404, "/v1/weights"},

		{"GET", "weights?asof=2024-01-02", "", 400, `did you mean \"as_of\"?`},
		{"GET", "weights?as_of=2024-02-30", "", 400, "as_of: "},
		{"GET", "weights?as_of=2024-01-02&as_of=2024-01-03", "", 400, "given 2 times"},
		{"GET", "weights?known_at=2024-05-01T09:00:00+09:00", "", 400, "write + as %2B"},
		{"GET", "history?from=2024-05-01&to=2024-04-01", "", 400, "is after the last"},
		{"GET", "explain", "", 400, "name the security"},
		{"GET", "log?status=lost", "", 400, "is not known"},
		{"GET", "log?limit=100001", "", 400, "from 1 to 100000"},
		{"POST", "weights?restated", "{}", 400, "no query string"},
		{"POST", "weights", strings.Repeat(" ", 8<<20+1), 413, "over 8 MiB"},
		{"DELETE", "log", "", 405, "only reads"},
	} {
		if status, text := a.ask(t, c.method, "/v1/"+c.route, c.body); status != c.status || !strings.Contains(text, c.want) {
			t.Errorf("%s %s: got %d %.300s, want %d with %s", c.method, c.route, status, text, c.status, c.want)
		}
	}
}
