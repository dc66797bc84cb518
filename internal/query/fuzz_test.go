package query

import (
	"encoding/json"
	"reflect"
	"testing"
)

// FuzzQueryString holds that a query string is the caller's fault, or gives a request that its query can read.
func FuzzQueryString(f *testing.F) {
	f.Add("as_of=2024-03-18&security=BT.A&security=0050&methodology=ftse-uk&restated")
	f.Add("from=2024-01-01&to=2024-06-01&known_at=2024-04-09T07:00:00%2B08:00")
	f.Add("limit=10&after=5&status=rejected&type=fol.changed")
	f.Add("known_at=2024-04-09")
	f.Fuzz(func(t *testing.T, query string) {
		for _, e := range endpoints {
			body, err := requestFromQuery(e.request, query)
			if err == nil {
				err = json.Unmarshal(body, reflect.New(e.request).Interface())
			}
			if err != nil && ErrorOf(err).Code != BadRequest {
				t.Fatalf("%s: %s: %v", e.name, body, err)
			}
		}
	})
}
