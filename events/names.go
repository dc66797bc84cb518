package events

import (
	"strings"
	"unicode"

	"golang.org/x/text/language"
)

// Text is free text, such as a company's name. Other strings are names: they
// identify something, and so are short, not empty and free of control characters.
type Text string

// A Country is an ISO 3166-1 two-letter code.
type Country string

// A Currency is an ISO 4217 code, or GBX, ZAC or ILA for pence, cents and agorot.
type Currency string

// UnmarshalText implements encoding.TextUnmarshaler.
func (t *Text) UnmarshalText(text []byte) error {
	if len(text) > MaxTextBytes {
		return Reject(CodeTooLarge, " has %d bytes; shorten it to %d", len(text), MaxTextBytes)
	}
	*t = Text(text)
	return nil
}

// UnmarshalText accepts either letter case.
func (c *Country) UnmarshalText(text []byte) error {
	code := strings.ToUpper(string(text))
	region, err := language.ParseRegion(code)
	switch {
	case code == "UK": // it would quietly get the minimum float of a foreign company
		return Reject(CodeUnknownValue, ` is %q; write "GB"`, text)
	case len(code) != 2 || err != nil || !region.IsCountry():
		return Reject(CodeUnknownValue, ` is %.40q; write a two-letter ISO 3166 code such as "GB"`, text)
	}
	*c = Country(code)
	return nil
}

// UnmarshalText wants capitals, because "GBp" is a hundredth of "GBP".
func (c *Currency) UnmarshalText(text []byte) error {
	code := string(text)
	if len(code) != 3 || strings.ContainsFunc(code, func(r rune) bool { return r < 'A' || r > 'Z' }) {
		return Reject(CodeUnknownValue, ` is %.40q; write three capitals such as "USD", or "GBX" for pence`, text)
	}
	*c = Currency(code)
	return nil
}

func checkName(name string) *Rejection { return checkNameUpTo(name, MaxNameBytes) }

// checkHolder allows for a name that spells out a trust and its standing proxy, in a script of three bytes a letter.
func checkHolder(name string) *Rejection { return checkNameUpTo(name, MaxTextBytes) }

func checkNameUpTo(name string, limit int) *Rejection {
	switch {
	case len(name) > limit:
		return Reject(CodeTooLarge, " has %d bytes; shorten it to %d", len(name), limit)
	case isPlain(name):
	case strings.TrimSpace(name) == "":
		return Reject(CodeName, " is empty; give it a value")
	case strings.ContainsFunc(name, unicode.IsControl):
		return Reject(CodeName, " is %.256q; remove the control character", name)
	}
	return nil
}

// isPlain reports whether a name is visible ASCII, as nearly all are.
func isPlain(name string) bool {
	for _, c := range []byte(name) {
		if c <= ' ' || c > '~' {
			return false
		}
	}
	return name != ""
}
