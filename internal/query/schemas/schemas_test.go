package schemas_test

import (
	"bytes"
	"encoding/json"
	"flag"
	"fmt"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/santhosh-tekuri/jsonschema/v6"

	"github.com/floatbook/floatbook/events"
	"github.com/floatbook/floatbook/internal/query/schemas"
	"github.com/floatbook/floatbook/internal/testkit/scenario"
	"github.com/floatbook/floatbook/projections"
	"github.com/floatbook/floatbook/replay"
)

var update = flag.Bool("update", false, "write the files in docs/schemas")

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func TestThePublishedFilesAreUpToDate(t *testing.T) {
	for name, generate := range schemas.Files {
		path, want := filepath.Join("..", "..", "..", "docs", "schemas", name), append(must(generate()), '\n')
		if *update {
			must(0, os.WriteFile(path, want, 0o644))
		}
		if !bytes.Equal(must(os.ReadFile(path)), want) {
			t.Errorf(`%s is out of date; run "go generate ./internal/query/schemas"`, name)
		}
	}
}

// validator leaves formats unchecked, as most do by default.
func validator(name string) func(text []byte) error {
	compiler := jsonschema.NewCompiler()
	must(0, compiler.AddResource("urn:schema", must(jsonschema.UnmarshalJSON(bytes.NewReader(must(schemas.Files[name]()))))))
	schema := must(compiler.Compile("urn:schema"))
	return func(text []byte) error { return schema.Validate(must(jsonschema.UnmarshalJSON(bytes.NewReader(text)))) }
}

func TestEveryScenariosEventsAndNoticesAreValid(t *testing.T) {
	event, notice := validator("event.schema.json"), validator("notice.schema.json")
	kinds := map[events.NoticeType]bool{}
	for _, s := range scenario.All(t) {
		log, book := s.Log(t), projections.New()
		for _, r := range log {
			if r.Event != nil {
				if err := event(r.Raw); err != nil {
					t.Errorf("%s: %s: %s", s.Name(), r.Raw, err)
				}
			}
			for _, n := range book.Apply(r).Notices {
				must(0, replay.Seal(&n, log.Record))
				kinds[n.Type] = true
				if notice(must(json.Marshal(n))) != nil {
					t.Errorf("%s: %+v: %s", s.Name(), n, notice(must(json.Marshal(n))))
				}
			}
		}
	}
	if !kinds[events.WeightCancelled] || !kinds[events.WeightAmended] || !kinds[events.SharesEffective] {
		t.Errorf("too few kinds of notice were tried: %v", kinds)
	}
}

func TestANoticeWithAFaultIsNotValid(t *testing.T) {
	const good = `{"specversion":"1.0","id":"1-02","source":"floatbook","type":"weight.scheduled","subject":"0050","time":"2023-09-01T16:00:00Z",
		"data":{"methodology":"ftse-geis","previous":"0","weight":"1","effective":"2023-09-18","announced":"2023-09-01",
		"reasons":["addition"],"causes":[{"source":"s","id":"2"}],"sequence":1,"previous_sequence":0,"new_field":1}}`
	notice := validator("notice.schema.json")
	if err := notice([]byte(good)); err != nil {
		t.Error(err)
	}
	for right, wrong := range map[string]string{`"weight":"1"`: `"weight":1`, `"sequence":1,`: ``, `"0050"`: `50`, `weight.scheduled`: `weight.guessed`} {
		if notice(bytes.Replace([]byte(good), []byte(right), []byte(wrong), 1)) == nil {
			t.Errorf("%q in place of %s is valid", wrong, right)
		}
	}
}

type members = map[string]json.RawMessage

// spoil calls try with an object in which each named member is, in turn, missing or given each of some other values.
func spoil(object members, names []string, try func(members)) {
	values := []string{`null`, `true`, `49`, `"49"`, `"49%"`, `0.5`, `"0.50"`, `-1`, `"-1"`, `""`, `" "`, `"a\nb"`, `"2024-04-09"`, `"2024-04-09T07:00:00"`, `[]`, `[1]`, `{}`}
	for _, name := range names {
		spoilt := maps.Clone(object)
		delete(spoilt, name)
		try(spoilt)
		for _, value := range values {
			spoilt[name] = json.RawMessage(value)
			try(spoilt)
		}
	}
}

// The schema must pass all that the decoder takes, and fail all that the decoder rejects for its form.
func TestTheSchemaAgreesWithTheDecoder(t *testing.T) {
	ofForm := []events.Code{events.CodeWrongType, events.CodeUnknownField, events.CodeUnknownType, events.CodeRatioRange, events.CodeName, events.CodeTime}
	event, refused := validator("event.schema.json"), 0
	agree := func(e members) {
		text := must(json.Marshal(e))
		switch _, rejection := events.Decode(text); {
		case rejection == nil && event(text) != nil && !strings.Contains(event(text).Error(), "/methodology'"): // the fold checks that name
			t.Errorf("only the schema refuses %s: %s", text, event(text))
		case rejection != nil && slices.Contains(ofForm, rejection.Code):
			refused++
			if event(text) == nil {
				t.Errorf("only the decoder refuses %s: %s", text, rejection)
			}
		}
	}
	tried := map[string]bool{}
	untried := func(kind string, object members) []string {
		return slices.DeleteFunc(append(slices.Collect(maps.Keys(object)), "effective", "subject", "limt"), func(name string) bool {
			defer func() { tried[kind+name] = true }()
			return tried[kind+name]
		})
	}
	for _, s := range scenario.All(t) {
		for _, r := range s.Log(t)[1:] {
			e, data := members{}, members{}
			must(0, json.Unmarshal(r.Raw, &e))
			_ = json.Unmarshal(e["data"], &data) // some have none
			spoil(e, untried(fmt.Sprint(r.Event.Type().Scope()), e), agree)
			spoil(data, untried(string(e["type"]), data), func(spoilt members) {
				e["data"] = must(json.Marshal(spoilt))
				agree(e)
			})
		}
	}
	if refused < 1000 {
		t.Errorf("only %d bad events were tried", refused)
	}
}

func TestARequiredFieldIsRequired(t *testing.T) {
	event := validator("event.schema.json")
	for _, text := range []string{
		`{"id":"1","source":"s","time":"2024-04-09T07:00:00Z","type":"fol.changed","subject":"A","data":{}}`,
		`{"id":"1","source":"s","time":"2024-04-09T07:00:00Z","type":"fol.changed","subject":"A"}`,
		`{"id":"1","source":"s","time":"2024-04-09T07:00:00Z","type":"fol.changed","data":{"limit":null}}`,
		`{"id":"1","time":"2024-04-09T07:00:00Z","type":"clock.advanced"}`,
		`{"id":"1","source":"s","time":"2024-04-09T07:00:00Z","type":"holding.changed","subject":"A","data":{"holder":"h","category":"friend","shares":1}}`,
	} {
		if event([]byte(text)) == nil {
			t.Errorf("%s is valid", text)
		}
	}
}
