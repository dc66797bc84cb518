package events

import (
	"math/rand/v2"
	"reflect"
	"slices"
	"testing"
)

var dailySamples = []string{
	`{"specversion":"1.0","id":"1","source":"x","type":"price.closed","subject":"BT.A","time":"2024-01-08T16:30:00Z","data":{"price":"98.27","currency":"GBX","volume":10}}`,
	`{"data": {"effective": "2024-01-05", "currency": "USD", "price": 0.5}, "id": "a b", "source": "x", "type": "price.closed", "subject": "A", "time": "2024-01-08T16:30:00+08:00"} `,
	`{"id":"1","source":"x","type":"foreign_holding.reported","subject":"0050","time":"2024-01-08T16:30:00Z","data":{"held":"41.5%"}}`,
	`{"id":"1","source":"x","type":"foreign_holding.reported","subject":"0050","time":"2024-01-08T16:30:00Z","data":{"shares":100},"inferred":"time","sourcerow":"a.csv:2"}`,
}

// agrees fails if the short cut takes an event that the full decoder refuses or reads otherwise.
func agrees(t *testing.T, text []byte) (taken bool) {
	t.Helper()
	quick := decodeDaily(text)
	if quick == nil {
		return false
	}
	if full, rejection := decodeAny(text); !reflect.DeepEqual(quick, full) {
		t.Fatalf("%s\nis %+v by the short cut, and %+v (%v) in full", text, quick, full, rejection)
	}
	return true
}

func TestTheShortCutAgreesWithTheFullDecoder(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	pieces := []string{`"`, `\`, ",", ":", "{", "}", " ", "\n", "\x00", "é", "0", "9", ".", "-", "e", "null", "", `"held":0.5,`, `"volume":1,`, `"id":"2",`, `"data":{},`}
	for _, sample := range dailySamples {
		if !agrees(t, []byte(sample)) {
			t.Errorf("the short cut does not take %s", sample)
		}
		for range 30_000 {
			text := []byte(sample)
			for range 1 + random.IntN(2) {
				at := random.IntN(len(text))
				text = slices.Replace(text, at, min(len(text), at+[]int{0, 1, random.IntN(25)}[random.IntN(3)]), []byte(pieces[random.IntN(len(pieces))])...)
			}
			agrees(t, text)
		}
	}
}

func FuzzTheShortCut(f *testing.F) {
	for _, sample := range dailySamples {
		f.Add([]byte(sample))
	}
	f.Fuzz(func(t *testing.T, text []byte) { agrees(t, text) })
}
