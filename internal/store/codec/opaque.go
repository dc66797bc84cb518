package codec

import (
	"encoding"
	"math/big"
	"reflect"
	"time"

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
		return selfCoded(binaryCoded.AppendBinary, binaryCoded.UnmarshalBinary), true
	case reflect.PointerTo(t).Implements(reflect.TypeFor[textCoded]()):
		appendText := func(v textCoded, out []byte) ([]byte, error) {
			text, err := v.MarshalText()
			return append(out, text...), err
		}
		return selfCoded(appendText, textCoded.UnmarshalText), true
	}
	return coder{}, false
}

// typed makes a coder of the Writer's and the Reader's methods for T.
func typed[T any](write func(*Writer, T), read func(*Reader) T) coder {
	address := func(v reflect.Value) *T {
		pointer, _ := reflect.TypeAssert[*T](v.Addr())
		return pointer
	}
	return coder{func(w *Writer, v reflect.Value) { write(w, *address(v)) }, func(r *Reader, v reflect.Value) { *address(v) = read(r) }}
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
func selfCoded[Coded any](write func(Coded, []byte) ([]byte, error), read func(Coded, []byte) error) coder {
	return coder{
		func(w *Writer, v reflect.Value) {
			w.scratch = w.scratch[:0]
			if coded, _ := reflect.TypeAssert[Coded](v.Addr()); !v.IsZero() {
				var err error
				if w.scratch, err = write(coded, w.scratch); err != nil {
					w.Err = err
				}
			}
			w.Blob(w.scratch)
		},
		func(r *Reader, v reflect.Value) {
			v.SetZero()
			if own := r.Blob(); len(own) > 0 {
				coded, _ := reflect.TypeAssert[Coded](v.Addr())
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
