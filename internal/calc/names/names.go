// Package names says when two spellings are one holder's name.
package names

import (
	"slices"
	"strings"
	"unicode"

	"golang.org/x/text/unicode/norm"
)

// A Key is what the spellings of one name have in common.
type Key string

// KeyOf ignores width, letter case, spacing and punctuation. Punctuation between two digits counts,
// so that accounts 1-12 and 11-2 stay apart. A name with no letter or digit is its own key.
func KeyOf[Name ~string](name Name) Key {
	var key strings.Builder
	key.Grow(len(name))
	var last rune
	separated := false
	for _, r := range norm.NFKC.String(string(name)) {
		switch {
		case unicode.IsLetter(r) || unicode.IsDigit(r) || unicode.IsMark(r):
			if separated && unicode.IsDigit(last) && unicode.IsDigit(r) {
				key.WriteByte('-')
			}
			last = unicode.ToLower(unicode.ToUpper(r)) // Greek has two small letters for one capital
			separated = false
			key.WriteRune(last)
		case !unicode.IsSpace(r):
			separated = true
		}
	}
	if key.Len() == 0 {
		return Key(name)
	}
	return Key(key.String())
}

// KeysOf returns the keys of a name and its aliases, sorted and each once.
func KeysOf[Name ~string](name Name, aliases []Name) []Key {
	keys := []Key{KeyOf(name)}
	for _, alias := range aliases {
		keys = append(keys, KeyOf(alias))
	}
	slices.Sort(keys)
	return slices.Compact(keys)
}
