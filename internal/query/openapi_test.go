package query_test

import (
	"encoding/json"
	"net/http"
	"os"
	"strings"
	"testing"

	"github.com/getkin/kin-openapi/openapi3"

	"github.com/floatbook/floatbook/internal/query"
)

// Generated clients name their types after the components, so a name that was released must stay.
func TestReleasedComponentsKeepTheirNames(t *testing.T) {
	released, err := os.ReadFile("testdata/released-components.txt")
	must(t, err)
	_, _, text := fetch(t, http.MethodGet, overHTTP(t, query.NewServer(nil))+"/v1/openapi.json", "")
	var description struct {
		Components struct{ Schemas map[string]json.RawMessage }
	}
	must(t, json.Unmarshal(text, &description))
	for name := range strings.FieldsSeq(string(released)) {
		if description.Components.Schemas[name] == nil {
			t.Errorf("the component %s is gone; pin its name in componentNames", name)
		}
	}
}

func TestTheDescriptionIsValidOpenAPI(t *testing.T) {
	_, _, text := fetch(t, http.MethodGet, overHTTP(t, query.NewServer(nil))+"/v1/openapi.json", "")
	description, err := openapi3.NewLoader().LoadFromData(text)
	must(t, err)
	must(t, description.Validate(t.Context()))
	if scheme := description.Components.SecuritySchemes["bearer"]; scheme == nil || scheme.Value.Scheme != "bearer" {
		t.Error("the description lacks the bearer scheme")
	}
	for path, want := range map[string]bool{"/v1/explain": true, "/v1/series": true, "/v1/weights": false} {
		route := description.Paths.Find(path)
		if route.Get.Parameters.GetByInAndName("query", "security").Required != want || route.Post.RequestBody.Value.Required != want {
			t.Errorf("%s: whether a security is required should be %t", path, want)
		}
	}
}
