package events

import (
	"encoding/base64"
	"encoding/json"
	"fmt"
	"strings"
	"testing"
)

func event(typ, data string) string {
	return fmt.Sprintf(`{"id":"1","source":"s","type":%q,"subject":"2412","time":"2024-04-09T07:00:00Z","data":%s}`, typ, data)
}

func inBase64(typ, data string) string {
	return strings.Replace(event(typ, `"`+base64.StdEncoding.EncodeToString([]byte(data))+`"`), `"data"`, `"data_base64"`, 1)
}

func registration(more string) string {
	return event("security.registered", `{"methodologies":["ftse-uk"],"calendar":"XLON","shares":100,`+more+`}`)
}

var delisting = event("security.delisted", "{}")

var badEvents = []struct {
	text string
	code Code
	says string
}{
	{"", CodeJSON, "not valid JSON"},
	{delisting[:50], CodeJSON, "byte 50"},
	{delisting + " x", CodeJSON, "not valid JSON"},
	{delisting + delisting, CodeJSON, "not valid JSON"},
	{event("fol.changed", `{"limit":0.4,}`), CodeJSON, "not valid JSON"},
	{inBase64("security.delisted", `{},"id":"2"`), CodeJSON, "data is not valid JSON"},
	{inBase64("security.changed", "{\"name\":\"caf\xe9\"}"), CodeEncoding, "UTF-8"},
	{strings.Replace(delisting, `"data":{}`, `"data_base64":"{}"`, 1), CodeWrongType, "base64"},
	{strings.Replace(delisting, `"id"`, `"data_base64":"e30=","id"`, 1), CodeRepeated, "data is given twice"},
	{"null", CodeWrongType, "not a JSON object"},
	{event("security.changed", "{\"name\":\"caf\xe9\"}"), CodeEncoding, "UTF-8"},
	{event("fol.changed", strings.Repeat("[", 100_000)), CodeTooDeep, "nested"},
	{event("security.changed", `{"name":"`+strings.Repeat("x", MaxEventBytes)+`"}`), CodeTooLarge, "4 MiB"},
	{event("fol.chnged", "{}"), CodeUnknownType, `did you mean "fol.changed"?`},
	{strings.Replace(delisting, `"2412"`, "2412", 1), CodeWrongType, "subject is a JSON number"},
	{strings.Replace(delisting, `"2412"`, `"a\nb"`, 1), CodeName, "control character"},
	{strings.Replace(delisting, "subject", "subjet", 1), CodeMissingField, `is "subjet" a misspelling`},
	{strings.Replace(delisting, `"data"`, `"dta"`, 1), CodeUnknownField, `"dta"`},
	{strings.Replace(delisting, `"id"`, `"effective":"2024-05-01","id"`, 1), CodeUnknownField, "move it into data"},
	{strings.Replace(delisting, `"id"`, `"specversion":"0.3","id"`, 1), CodeUnknownValue, "specversion"},
	{strings.Replace(delisting, "00Z", "00", 1), CodeTime, "with its offset"},
	{strings.Replace(delisting, "04-09", "02-30", 1), CodeTime, "real time"},
	{event("security.delisted", `{"effective":"2023-02-29"}`), CodeDate, `effective: "2023-02-29" is not a date`},
	{event("security.delisted", `[]`), CodeWrongType, "data is a JSON array"},
	{event("fol.changed", `{"limit":49}`), CodeRatioRange, `fol.changed for 2412: limit is 49; write 0.49 or "49%"`},
	{event("fol.changed", `{"limit":"101%"}`), CodeRatioRange, "from 0 to 1"},
	{event("fol.changed", `{"limit":-0.1}`), CodeRatioRange, "from 0 to 1"},
	{event("fol.changed", `{"limit":"0,49"}`), CodeNumber, "not a ratio"},
	{event("fol.changed", `{"limit":1e-999999999}`), CodeNumber, "40 digits"},
	{event("fol.changed", `{}`), CodeMissingField, "limit is missing"},
	{event("fol.changed", `{"limt":0.4}`), CodeUnknownField, `did you mean "limit"?`},
	{event("fol.changed", `{"Limit":0.4}`), CodeUnknownField, `did you mean "limit"?`},
	{event("fol.changed", `{"limit":0.4,"limit":0.5}`), CodeRepeated, "limit is given twice"},
	{event("fol.changed", `{"limit":0.4,"binds_uk":"no"}`), CodeWrongType, "true or false"},
	{event("fol.changed", `{"limit":0.4,"binds_uk":null}`), CodeWrongType, "true or false"},
	{event("fol.changed", `{"limit":0.4,"unlisted_shares":5}`), CodeContradiction, "scope"},
	{event("float.reported", `{"free_float":null}`), CodeWrongType, "free_float is a JSON null"},
	{event("shares.changed", `{"shares":null}`), CodeShareCount, "whole number"},
	{event("shares.changed", `{"shares":10.5}`), CodeShareCount, "whole number"},
	{event("shares.changed", `{"shares":"1.000"}`), CodeShareCount, "without separators"},
	{event("shares.changed", `{"shares":1e30}`), CodeShareCount, "10^15"},
	{event("shares.changed", `{"shares":0}`), CodeShareCount, "shares is 0"},
	{event("shares.split", `{"new":1,"old":0}`), CodeNumber, "above 0"},
	{event("foreign_holding.reported", `{"held":0.1,"shares":5}`), CodeContradiction, "keep one"},
	{event("price.closed", `{"price":"12","currency":"GBp"}`), CodeUnknownValue, `"GBX" for pence`},
	{event("thresholds.published", `{}`), CodeUnknownValue, "north-america"},
	{event("calendar.changed", `{"zone":"Asia/Taipai"}`), CodeUnknownValue, "not a time zone"},
	{event("decision.made", `{"methodology":"moex","reason":"r","action":"freeze"}`), CodeMissingField, "review is missing"},
	{registration(`"country":"GB"`), CodeMissingField, `"holdings":[]`},
	{registration(`"country":"UK","holdings":[]`), CodeUnknownValue, `write "GB"`},
	{registration(`"country":"GB","holdings":[{"holder":"a","category":"fonder","shares":1}]`), CodeUnknownValue, `holdings[0].category is "fonder"; did you mean "founder"?`},
	{registration(`"country":"GB","holdings":[{"holder":"a","category":"founder","shares":1},{"holder":"a","category":"founder","shares":2}]`), CodeRepeated, `"a" twice`},
	{event("calendar.changed", `{"closed":[`+strings.Repeat(`"2024-01-01",`, MaxListItems)+`"2024-01-01"]}`), CodeTooLarge, "20000 items"},
}

func TestBadEventsAreRejectedWithACodeAndAWayOut(t *testing.T) {
	for _, bad := range badEvents {
		_, rejection := Decode([]byte(bad.text))
		if rejection == nil || rejection.Code != bad.code || !strings.Contains(rejection.Message, bad.says) {
			t.Errorf("%.200s\n got %v\nwant %s: …%s…", bad.text, rejection, bad.code, bad.says)
		}
	}
}

func decode(t *testing.T, text string) *Event {
	t.Helper()
	e, rejection := Decode([]byte(text))
	if rejection != nil {
		t.Fatalf("%s: %s", text, rejection)
	}
	return e
}

func TestMeaningDoesNotDependOnSpelling(t *testing.T) {
	limit, shares := event("fol.changed", `{"limit":"0.49"}`), event("shares.changed", `{"shares":1000000}`)
	for _, c := range []struct {
		a, b string
		same bool
	}{
		{limit, event("fol.changed", `{ "limit" : 0.490 }`), true},
		{limit, event("fol.changed", `{"scope":"security","binds_uk":true,"limit":"49 %"}`), true},
		{limit, strings.Replace(limit, `07:00:00Z"`, `15:00:00+08:00","traceparent":"x"`, 1), true},
		{shares, event("shares.changed", `{"shares":"1000000"}`), true},
		{shares, event("shares.changed", `{"shares":1e6}`), true},
		{shares, inBase64("shares.changed", `{"shares":1000000}`), true},
		{shares, strings.Replace(shares, "T07:00:00Z", "t07:00:00z", 1), true},
		{registration(`"country":"GB","holdings":[]`), registration(`"country":"gb","holdings":[],"member":true,"fol":null`), true},
		{limit, event("fol.changed", `{"limit":"0.4900001"}`), false},
		{limit, event("fol.changed", `{"limit":"0.49","effective":"2024-05-01"}`), false},
		{event("fol.changed", `{"limit":null}`), event("fol.changed", `{"limit":0}`), false},
		{event("fol.changed", `{"limit":0.4}`), event("fol.changed", `{"limit":0.4,"individual_limit":0}`), false},
		{limit, strings.Replace(limit, "07:00", "07:01", 1), false},
	} {
		if decode(t, c.a).SameMeaning(decode(t, c.b)) != c.same {
			t.Errorf("want same meaning %t:\n%s\n%s", c.same, c.a, c.b)
		}
	}
}

func TestEncodingWritesTheVersionAndKeepsOtherAttributes(t *testing.T) {
	e := decode(t, strings.Replace(event("shares.changed", `{"shares":"5","effective":"2024-05-01"}`), `"id"`, `"traceparent": "x","id"`, 1))
	got, err := json.Marshal(e)
	want := `{"specversion":"1.0","id":"1","source":"s","type":"shares.changed","subject":"2412","time":"2024-04-09T07:00:00Z",` +
		`"data":{"shares":5,"effective":"2024-05-01"},"traceparent":"x"}`
	if err != nil || string(got) != want {
		t.Errorf("got %s, %v\nwant %s", got, err, want)
	}
}

// FuzzDecode holds that any bytes are either rejected in words, or are JSON whose meaning survives encoding.
func FuzzDecode(f *testing.F) {
	for _, bad := range badEvents {
		f.Add([]byte(bad.text[:min(len(bad.text), 1000)]))
	}
	f.Add([]byte(registration(`"country":"GB","fol":"49%","holdings":[{"holder":"a","category":"founder","shares":1,"flags":["swap"]}],` +
		`"lockups":[{"lockup":"L","holder":"a","shares":1,"expires":"2025-01-01"}]`)))
	f.Add([]byte(event("calendar.changed", `{"zone":"Asia/Taipei","weekend":["sat"],"closed":["2024-01-01"]}`)))
	f.Add([]byte(event("price.closed", `{"price":1.5e3,"currency":"USD","volume":"10"}`)))
	f.Fuzz(func(t *testing.T, text []byte) {
		e, rejection := Decode(text)
		if rejection != nil {
			if rejection.Code == "" || len(rejection.Message) > 4*MaxTextBytes {
				t.Fatalf("unfit rejection %q", rejection)
			}
			return
		}
		if !json.Valid(text) {
			t.Fatal("accepted what is not JSON")
		}
		encoded, err := json.Marshal(e)
		if err != nil {
			t.Fatal(err)
		}
		if again := decode(t, string(encoded)); !e.SameMeaning(again) || again.Ref != e.Ref {
			t.Fatalf("the meaning changed in %s", encoded)
		}
	})
}
