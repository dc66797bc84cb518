package events

import (
	"encoding"
	"encoding/json"
	"slices"

	"github.com/floatbook/floatbook/calendar"
)

// decodeDaily is a fast path for nearly all the events there are: a valid price or foreign holding in plain ASCII,
// with no escapes and no extra attributes but those of an import.
// It returns nil for anything else, and so never has to say what is wrong.
func decodeDaily(text []byte) *Event {
	var envelope [len(attributeNames)][]byte
	var data dailyData
	var extensions map[string]json.RawMessage
	in, hasData := plainJSON{text: text}, false
	for more := in.expect('{'); more; more = in.more() {
		key := in.key()
		if slot := attributeIndex(key); slot >= 0 && envelope[slot] == nil {
			envelope[slot] = in.quoted()
		} else if string(key) == "data" && !hasData {
			hasData = data.read(&in)
		} else if name := importAttribute(key); name != "" {
			if extensions == nil {
				extensions = map[string]json.RawMessage{}
			}
			extensions[name] = slices.Concat([]byte(`"`), in.quoted(), []byte(`"`))
		} else {
			return nil
		}
	}
	version, id, source, typ, subject, published := envelope[0], envelope[1], envelope[2], envelope[3], envelope[4], envelope[5]
	in.skipSpace()
	if in.failed || in.at < len(text) || !hasData || (version != nil && string(version) != SpecVersion) {
		return nil
	}
	e := data.event(typ)
	if e == nil || e.Time.UnmarshalText(published) != nil || e.Time.Year() < calendar.FirstYear || !parses(&e.Effective, data.effective) {
		return nil
	}
	e.ID, e.Source, e.Subject = string(id), string(source), string(subject)
	e.Extensions = extensions
	if e.checkNames(OfSecurity) != nil {
		return nil
	}
	return e
}

func importAttribute(key []byte) string {
	switch string(key) {
	case SourceRowAttribute:
		return SourceRowAttribute
	case InferredAttribute:
		return InferredAttribute
	}
	return ""
}

func attributeIndex(key []byte) int {
	for i, name := range &attributeNames {
		if name == string(key) {
			return i
		}
	}
	return -1
}

// dailyData is the text of each field, or nil.
type dailyData struct{ price, currency, volume, held, shares, effective []byte }

func (d *dailyData) read(in *plainJSON) bool {
	for more := in.expect('{'); more; more = in.more() {
		var field *[]byte
		numeric := true
		switch string(in.key()) {
		case "price":
			field = &d.price
		case "volume":
			field = &d.volume
		case "held":
			field = &d.held
		case "shares":
			field = &d.shares
		case "currency":
			field, numeric = &d.currency, false
		case effectiveField:
			field, numeric = &d.effective, false
		}
		switch {
		case field == nil || *field != nil:
			in.failed = true
		case numeric:
			*field = in.numberOrQuoted()
		default:
			*field = in.quoted()
		}
	}
	return !in.failed
}

func (d *dailyData) event(typ []byte) *Event {
	switch {
	case Type(typ) == (*PriceClosed)(nil).Type() && d.price != nil && d.currency != nil && d.held == nil && d.shares == nil:
		e := new(struct {
			Event
			PriceClosed
			volume Shares
		})
		e.Data = &e.PriceClosed
		if d.volume != nil {
			e.Volume = &e.volume
		}
		if parses(&e.Price, d.price) && parses(&e.Currency, d.currency) && parses(&e.volume, d.volume) {
			return &e.Event
		}
	case Type(typ) == (*ForeignHoldingReported)(nil).Type() && (d.held == nil) != (d.shares == nil) && d.price == nil && d.currency == nil && d.volume == nil:
		e := new(struct {
			Event
			ForeignHoldingReported
			held   Ratio
			shares Shares
		})
		e.Data, e.Held = &e.ForeignHoldingReported, &e.held
		if d.held == nil {
			e.Held, e.Shares = nil, &e.shares
		}
		if parses(&e.held, d.held) && parses(&e.shares, d.shares) {
			return &e.Event
		}
	}
	return nil
}

// parses reports whether a field is absent or valid.
func parses(field encoding.TextUnmarshaler, text []byte) bool {
	return text == nil || field.UnmarshalText(text) == nil
}
