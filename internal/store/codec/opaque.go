package codec

import (
	"encoding"
	"math/big"
	"reflect"
	"time"
	"unsafe"

	"github.com/shopspring/decimal"
)

// opaque returns the coder of a struct that has no exported fields and knows how to write itself.
func opaque(t reflect.Type) (coder, bool) {
	switch {
	case t == reflect.TypeFor[decimal.Decimal]():
		return typed((*Writer).Decimal, (*Reader).Decimal), true
	case t == reflect.TypeFor[time.Time]():
		return typed((*Writer).Time, (*Reader).Time), true
	case t.Kind() != reflect.Struct || t.NumField() == 0 || t.Field(0).Anonymous:
		return coder{}, false
	case reflect.PointerTo(t).Implements(reflect.TypeFor[binaryCoded]()):
		return selfCoded(t, binaryCoded.AppendBinary, binaryCoded.UnmarshalBinary), true
	case reflect.PointerTo(t).Implements(reflect.TypeFor[textCoded]()):
		appendText := func(v textCoded, out []byte) ([]byte, error) {
			text, err := v.MarshalText()
			return append(out, text...), err
		}
		return selfCoded(t, appendText, textCoded.UnmarshalText), true
	}
	return coder{}, false
}

type binaryCoded interface {
	encoding.BinaryAppender
	encoding.BinaryUnmarshaler
}

type textCoded interface {
	encoding.TextMarshaler
	encoding.TextUnmarshaler
}

// selfCoded writes a zero value as no bytes at all.
func selfCoded[Coded any](t reflect.Type, write func(Coded, []byte) ([]byte, error), read func(Coded, []byte) error) coder {
	return coder{
		func(w *Writer, at unsafe.Pointer) {
			v := reflect.NewAt(t, at)
			w.own = w.own[:0]
			if coded, _ := reflect.TypeAssert[Coded](v); !v.Elem().IsZero() {
				var err error
				if w.own, err = write(coded, w.own); err != nil {
					w.Err = err
				}
			}
			w.Blob(w.own)
		},
		func(r *Reader, at unsafe.Pointer) {
			v := reflect.NewAt(t, at)
			v.Elem().SetZero()
			if own := r.Blob(); len(own) > 0 {
				coded, _ := reflect.TypeAssert[Coded](v)
				if err := read(coded, own); err != nil {
					r.fail(err)
				}
			}
		},
	}
}

// The forms of a decimal.
const (
	zeroDecimal = iota
	smallDecimal
	longDecimal
)

// Decimal writes an exact number.
func (w *Writer) Decimal(d decimal.Decimal) {
	const smallDigits = 18
	switch {
	case d.IsZero():
		w.Uint(zeroDecimal)
		return
	case d.NumDigits() <= smallDigits:
		w.Uint(smallDecimal)
		w.Int(d.CoefficientInt64())
	default:
		w.Uint(longDecimal)
		w.String(d.Coefficient().String())
	}
	w.Int(int64(d.Exponent()))
}

// Decimal reads an exact number.
func (r *Reader) Decimal() decimal.Decimal {
	switch r.Uint() {
	case smallDecimal:
		coefficient := r.Int()
		return decimal.New(coefficient, int32(r.Int()))
	case longDecimal:
		if coefficient, ok := new(big.Int).SetString(string(r.Blob()), 10); ok {
			return decimal.NewFromBigInt(coefficient, int32(r.Int()))
		}
		r.fail(errDamaged)
	}
	return decimal.Decimal{}
}

// Time writes an instant and its offset from UTC.
func (w *Writer) Time(t time.Time) {
	_, offset := t.Zone()
	w.Int(int64(offset))
	w.Int(t.Unix())
	w.Uint(uint64(t.Nanosecond()))
}

// Time reads an instant and its offset.
func (r *Reader) Time() time.Time {
	offset, t := r.Int(), time.Unix(r.Int(), int64(r.Uint()))
	if offset == 0 {
		return t.UTC()
	}
	return t.In(time.FixedZone("", int(offset)))
}
