package recordindex

import (
	"cmp"

	"github.com/floatbook/floatbook/events"
	"github.com/floatbook/floatbook/internal/store/codec"
)

// The forms of an event's data. Nearly all events are daily figures, so those are encoded without reflection.
const (
	reflected = iota
	priceAlone
	priceAndVolume
	heldRatio
	heldShares
	longRegister
)

// shortRegister is the most lines that a register has without being packed apart, so that a search can pass over it.
const shortRegister = 64

// These stop compiling if a daily figure gains a field that is not encoded here.
var (
	_ = struct {
		Price    events.Amount
		Currency events.Currency
		Volume   *events.Shares
	}(events.PriceClosed{})
	_ = struct {
		Held   *events.Ratio
		Shares *events.Shares
	}(events.ForeignHoldingReported{})
)

func writeData(w *codec.Writer, data *events.Data) {
	if register, ok := (*data).(*events.RegisterReported); ok && len(register.Holdings) > shortRegister {
		packed := codec.NewWriter()
		defer packed.Free()
		dataCodec.Write(packed, register)
		w.Uint(longRegister)
		w.Blob(packed.Bytes)
		w.Err = cmp.Or(w.Err, packed.Err)
		return
	}
	switch figure := (*data).(type) {
	case *events.PriceClosed:
		if figure.Volume == nil {
			w.Uint(priceAlone)
		} else {
			w.Uint(priceAndVolume)
			w.Uint(uint64(*figure.Volume))
		}
		w.Decimal(figure.Price.Decimal)
		w.String(string(figure.Currency))
	case *events.ForeignHoldingReported:
		if figure.Held != nil {
			w.Uint(heldRatio)
			w.Decimal(figure.Held.Decimal)
		} else {
			w.Uint(heldShares)
			w.Uint(uint64(*figure.Shares))
		}
	default:
		w.Uint(reflected)
		dataCodec.Write(w, data)
	}
}

// readData leaves a long register empty, and returns it still packed.
func readData(r *codec.Reader, data *events.Data) (packed []byte) {
	switch form := r.Uint(); form {
	case priceAlone, priceAndVolume:
		figure := new(struct {
			events.PriceClosed
			volume events.Shares
		})
		if form == priceAndVolume {
			figure.volume, figure.Volume = events.Shares(r.Uint()), &figure.volume
		}
		figure.Price.Decimal, figure.Currency, *data = r.Decimal(), events.Currency(r.Blob()), &figure.PriceClosed
	case heldRatio:
		figure := new(struct {
			events.ForeignHoldingReported
			held events.Ratio
		})
		figure.held.Decimal, figure.Held, *data = r.Decimal(), &figure.held, &figure.ForeignHoldingReported
	case heldShares:
		*data = &events.ForeignHoldingReported{Shares: new(events.Shares(r.Uint()))}
	case longRegister:
		*data, packed = new(events.RegisterReported), r.Blob()
	default:
		dataCodec.Read(r, data)
	}
	return packed
}

// unpackRegister gives an event the long register that was read from r. An error is left in r.
func unpackRegister(r *codec.Reader, packed []byte, e *events.Event) {
	register, lines := new(events.RegisterReported), codec.Reader{Rest: packed, Words: new(codec.Words)}
	dataCodec.Read(&lines, register)
	e.Data, r.Err = register, cmp.Or(r.Err, lines.Err)
}
