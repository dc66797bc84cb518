// Package auth holds what NATS and HTTP share in deciding who gets in, and the guard on HTTP.
package auth

// A Secret is a password or a token. However it is printed, logged or encoded, it does not show.
type Secret string

// String hides the secret. An empty one stays empty.
func (s Secret) String() string {
	if s == "" {
		return ""
	}
	return "(secret)"
}

// GoString hides the secret from %#v.
func (s Secret) GoString() string { return s.String() }

// MarshalText hides the secret from JSON.
func (s Secret) MarshalText() ([]byte, error) { return []byte(s.String()), nil }
