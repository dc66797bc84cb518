// Package auth holds what the NATS and HTTP servers share in deciding who may connect.
//
// Both may be open on a loopback [Address], and need credentials on any other. A [Secret] holds a token or
// password and never prints it, a [Certificate] turns on TLS, and [Guard] checks each HTTP request.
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
