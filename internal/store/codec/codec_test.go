package codec

import (
	"fmt"
	"reflect"
	"testing"
	"time"

	"github.com/shopspring/decimal"

	"github.com/floatbook/floatbook/internal/calc/exact"
)

type sample struct {
	Truth      bool
	Number     int32
	Nil, Empty []string
	Bytes      []byte
	ByName     map[string]*sample
	Decimals   [3]decimal.Decimal
	Third      exact.Fraction
	When       time.Time
	Held       []fmt.Stringer
	private    int
}

func example() sample {
	return sample{
		Truth: true, Number: -7, Empty: []string{}, Bytes: []byte{0, 255},
		ByName:   map[string]*sample{"none": nil, "inner": {Number: 1}},
		Decimals: [3]decimal.Decimal{{}, decimal.New(-49, -2), decimal.RequireFromString("0.12345678901234567890123")},
		Third:    exact.Int(1).Div(exact.Int(3)),
		When:     time.Date(2024, time.March, 18, 0, 0, 0, 5, time.UTC),
		Held:     []fmt.Stringer{nil, time.March, new(time.Second)},
	}
}

var codec = NewCodec(reflect.TypeFor[time.Month](), reflect.TypeFor[*time.Duration]())

func encoded(t testing.TB) []byte {
	t.Helper()
	var w Writer
	codec.Write(&w, new(example()))
	if w.Err != nil {
		t.Fatal(w.Err)
	}
	return w.Bytes
}

func TestAValueComesBackWholeAndUnexportedFieldsStay(t *testing.T) {
	got, want, r := sample{private: 5, Nil: []string{"old"}}, example(), Reader{Rest: encoded(t)}
	want.private = 5
	codec.Read(&r, &got)
	if r.Err != nil || len(r.Rest) > 0 || !reflect.DeepEqual(got, want) {
		t.Errorf("got %+v, %v\nwant %+v", got, r.Err, want)
	}
}

func TestATypeThatTheCodecWasNotToldOfIsAnError(t *testing.T) {
	var w Writer
	codec.Write(&w, &sample{Held: []fmt.Stringer{time.Monday}})
	if w.Err == nil {
		t.Error("no error")
	}
}

func TestBytesCutShortAreAnError(t *testing.T) {
	whole := encoded(t)
	for size := range whole {
		r := Reader{Rest: whole[:size]}
		codec.Read(&r, new(sample))
		if r.Err == nil {
			t.Errorf("no error with %d of %d bytes", size, len(whole))
		}
	}
}
