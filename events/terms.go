package events

import (
	"reflect"

	"github.com/go-faster/jx"
	"github.com/shopspring/decimal"
)

// writtenTerms holds the new and old of an action as a feed wrote them, which may be as decimals.
type writtenTerms struct {
	terms []writtenTerm
	// fractional says that one of them has a fraction.
	fractional bool
	// refusal is what a whole number's reader said of one that has none, such as "1.000".
	refusal *Rejection
}

type writtenTerm struct {
	value  decimal.Decimal
	target reflect.Value
}

func (f *field) isTerm() bool {
	return f.shape.goType == reflect.TypeFor[Count]() && (f.name == "new" || f.name == "old")
}

var amountShape = shapeOf(reflect.TypeFor[Amount]())

// read fills a field with a whole number, or keeps a decimal for settle.
func (w *writtenTerms) read(f *field, d *jx.Decoder, target reflect.Value) *Rejection {
	raw, err := d.Raw()
	if err != nil {
		return asRejection(err)
	}
	var written Amount
	refusal := f.read(jx.DecodeBytes(raw), target)
	switch {
	case refusal == nil:
		written.Decimal = decimal.NewFromInt(target.Int())
	case refusal.Code != CodeNumber:
		return refusal
	case amountShape.read(jx.DecodeBytes(raw), reflect.ValueOf(&written).Elem()) != nil:
		return Reject(CodeNumber, " is %.50s; write a number above 0 without separators, such as 3 or 1.05", raw)
	case written.IsInteger():
		w.refusal = refusal.after("." + f.name)
	default:
		w.fractional = true
	}
	w.terms = append(w.terms, writtenTerm{written.Decimal, target})
	return nil
}

// settle brings decimal terms to the lowest whole numbers of the same ratio: 1.05 for 1 is 21 for 20.
func (w *writtenTerms) settle() *Rejection {
	if !w.fractional {
		return w.refusal
	}
	if len(w.terms) < 2 || w.terms[0].value.IsZero() || w.terms[1].value.IsZero() {
		return Reject(CodeNumber, ".new and old must both be given, and be above 0, such as 1.05 and 1")
	}
	first, second := w.terms[0], w.terms[1]
	ratio := first.value.Rat()
	ratio.Quo(ratio, second.value.Rat())
	if !ratio.Num().IsInt64() || !ratio.Denom().IsInt64() || max(ratio.Num().Int64(), ratio.Denom().Int64()) > MaxShares {
		return Reject(CodeNumber, ".new and old have too many digits; write the ratio as two whole numbers, such as 1 and 3")
	}
	first.target.SetInt(ratio.Num().Int64())
	second.target.SetInt(ratio.Denom().Int64())
	return nil
}
