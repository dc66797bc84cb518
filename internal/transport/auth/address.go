package auth

import (
	"cmp"
	"fmt"
	"net"
	"net/netip"
	"strconv"
	"strings"
)

const loopback = "127.0.0.1"

// An Address is a place to listen. Port 0 is any free port.
type Address struct {
	Host string
	Port int
}

// ParseAddress reads HOST:PORT. No host means loopback.
func ParseAddress(text string) (Address, error) {
	host, digits, err := net.SplitHostPort(text)
	port, portErr := strconv.ParseUint(digits, 10, 16)
	if err != nil || portErr != nil {
		if strings.Contains(text, "@") { // a URL with a password
			text = "…" + text[strings.LastIndex(text, "@"):]
		}
		return Address{}, fmt.Errorf("%q is not an address to listen on; write HOST:PORT, such as %s:8080", text, loopback)
	}
	// Left to a resolver, "localhost" could be anywhere.
	if strings.EqualFold(host, "localhost") {
		host = loopback
	}
	return Address{cmp.Or(host, loopback), int(port)}, nil
}

// String writes HOST:PORT.
func (a Address) String() string { return net.JoinHostPort(a.Host, strconv.Itoa(a.Port)) }

// IsLoopback says that only this machine can connect. A name is never taken on trust.
func (a Address) IsLoopback() bool {
	ip, err := netip.ParseAddr(a.Host)
	return err == nil && ip.IsLoopback()
}

// Local returns where a client on this machine connects, which for "every address" is loopback.
func (a Address) Local() Address {
	if ip, err := netip.ParseAddr(a.Host); err == nil && ip.IsUnspecified() {
		a.Host = loopback
	}
	return a
}
