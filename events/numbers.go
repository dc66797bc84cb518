package events

import (
	"bytes"
	"strconv"

	"github.com/shopspring/decimal"
)

// A Ratio is an exact fraction from 0 to 1, written "0.49", 0.49 or "49%".
type Ratio struct {
	neverOmitted //nolint:unused // its method does its work by colliding
	decimal.Decimal
}

// neverOmitted hides decimal's IsZero, by which encoding/json would drop a stated 0% as if it were absent.
type neverOmitted struct{} //nolint:unused // see Ratio

// IsZero collides with decimal's, so that a Ratio has neither.
func (neverOmitted) IsZero() bool { return false } //nolint:unused // see Ratio

// An Amount is an exact price, rate or value above 0.
type Amount struct{ decimal.Decimal }

// Shares is a whole number of shares, written as a JSON number or string.
type Shares int64

// A Count is a whole number of something other than shares.
type Count int64

var (
	one     = decimal.NewFromInt(1)
	hundred = decimal.NewFromInt(100)
)

// UnmarshalText implements encoding.TextUnmarshaler.
func (r *Ratio) UnmarshalText(text []byte) error {
	if value, plain := parsePlain(text); plain && bytes.HasPrefix(text, []byte("0.")) {
		r.Decimal = value
		return nil
	}
	digits, percent := bytes.CutSuffix(text, []byte("%"))
	value, ok := parseDecimal(bytes.TrimSpace(digits))
	if !ok {
		return Reject(CodeNumber, ` is %.50q, not a ratio of up to %d digits; write it as 0.49 or "49%%"`, text, MaxDigits)
	}
	if percent {
		value = value.Shift(-2)
	}
	switch {
	case !value.IsNegative() && value.LessThanOrEqual(one):
		r.Decimal = value
		return nil
	case !percent && value.IsPositive() && value.LessThanOrEqual(hundred):
		return Reject(CodeRatioRange, ` is %s; write %s or "%s%%"`, value, value.Shift(-2), value)
	default:
		return Reject(CodeRatioRange, ` is %s; write a ratio from 0 to 1, or from "0%%" to "100%%"`, text)
	}
}

// UnmarshalJSON replaces decimal's, which knows no per cent sign and takes null for zero.
func (r *Ratio) UnmarshalJSON(text []byte) error { return r.UnmarshalText(bytes.Trim(text, `"`)) }

// UnmarshalText implements encoding.TextUnmarshaler.
func (a *Amount) UnmarshalText(text []byte) error {
	value, ok := parseDecimal(text)
	if !ok || !value.IsPositive() {
		return Reject(CodeNumber, " is %.50q; write a number above 0 with up to %d digits, such as 1234.5", text, MaxDigits)
	}
	a.Decimal = value
	return nil
}

// UnmarshalJSON replaces decimal's, which takes null for zero.
func (a *Amount) UnmarshalJSON(text []byte) error { return a.UnmarshalText(bytes.Trim(text, `"`)) }

// UnmarshalText implements encoding.TextUnmarshaler.
func (s *Shares) UnmarshalText(text []byte) error {
	n, ok := parseWhole(text)
	if !ok {
		return Reject(CodeShareCount, " is %.50q; write a whole number of shares from 0 to 10^15, without separators", text)
	}
	*s = Shares(n)
	return nil
}

// MarshalJSON writes a JSON number, which is exact in every reader up to MaxShares.
func (s Shares) MarshalJSON() ([]byte, error) { return strconv.AppendInt(nil, int64(s), 10), nil }

// UnmarshalJSON implements json.Unmarshaler.
func (s *Shares) UnmarshalJSON(text []byte) error { return s.UnmarshalText(bytes.Trim(text, `"`)) }

// UnmarshalText implements encoding.TextUnmarshaler.
func (c *Count) UnmarshalText(text []byte) error {
	n, ok := parseWhole(text)
	if !ok {
		return Reject(CodeNumber, " is %.50q; write a whole number from 0 up, without separators", text)
	}
	*c = Count(n)
	return nil
}

// UnmarshalJSON implements json.Unmarshaler.
func (c *Count) UnmarshalJSON(text []byte) error { return c.UnmarshalText(bytes.Trim(text, `"`)) }

// parsePlain reads the usual number, a few digits with or without a point among them, with no big arithmetic.
func parsePlain(text []byte) (decimal.Decimal, bool) {
	const mostDigits = 18
	var coefficient int64
	places := 0
	for i, c := range text {
		switch {
		case '0' <= c && c <= '9' && i < mostDigits:
			coefficient = 10*coefficient + int64(c-'0')
		case c == '.' && places == 0 && 0 < i && i < len(text)-1:
			places = len(text) - 1 - i
		default:
			return decimal.Decimal{}, false
		}
	}
	return decimal.New(coefficient, int32(-places)), len(text) > 0
}

// parseDecimal bounds the exponent too: 1e999999999 is short to write and ruinous to compare.
func parseDecimal(text []byte) (decimal.Decimal, bool) {
	if value, plain := parsePlain(text); plain {
		return value, true
	}
	if len(text) > MaxDigits+len("-0.e-00") {
		return decimal.Decimal{}, false
	}
	value, err := decimal.NewFromString(string(text))
	if err != nil || value.Exponent() < -MaxDigits || value.NumDigits()+max(0, int(value.Exponent())) > MaxDigits {
		return decimal.Decimal{}, false
	}
	return value, true
}

// parseWhole accepts 1e6 and 1000000.0, as JSON encoders write them.
func parseWhole(text []byte) (int64, bool) {
	if n, err := strconv.ParseInt(string(text), 10, 64); err == nil {
		return n, n >= 0 && n <= MaxShares
	}
	// "1.000" is a thousand to half the world.
	if _, fraction, _ := bytes.Cut(text, []byte(".")); string(fraction) == "000" {
		return 0, false
	}
	value, ok := parseDecimal(text)
	if !ok || !value.IsInteger() || value.IsNegative() || value.GreaterThan(decimal.NewFromInt(MaxShares)) {
		return 0, false
	}
	return value.IntPart(), true
}
