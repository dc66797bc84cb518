package query_test

import (
	"encoding/json"
	"net/http"
	"os"
	"strings"
	"testing"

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
