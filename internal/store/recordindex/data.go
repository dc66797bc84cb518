package recordindex

import (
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
)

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

func readData(r *codec.Reader, data *events.Data) {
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
	default:
		dataCodec.Read(r, data)
	}
}
