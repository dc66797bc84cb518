package access

import (
	"crypto/tls"
	"crypto/x509"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"strings"
)

// A Certificate is a pair of PEM files.
type Certificate struct{ CertFile, KeyFile string }

// Given says that either file is named.
func (c Certificate) Given() bool { return c != Certificate{} }

// Incomplete says that only one is.
func (c Certificate) Incomplete() bool { return (c.CertFile == "") != (c.KeyFile == "") }

// Load reads the pair. It never quotes the key's path, which by an easy mistake is the key itself.
func (c Certificate) Load() (tls.Certificate, error) {
	pair, err := tls.LoadX509KeyPair(c.CertFile, c.KeyFile)
	if cause, ok := errors.AsType[*fs.PathError](err); ok {
		file := "key"
		if cause.Path == c.CertFile {
			file = "certificate"
		}
		return pair, fmt.Errorf("cannot read the %s's file: %w", file, cause.Err)
	}
	return pair, err
}

// ServerConfig returns the settings of a server that presents the certificate, or nil if none is given.
func (c Certificate) ServerConfig() (*tls.Config, error) {
	if !c.Given() {
		return nil, nil
	}
	pair, err := c.Load()
	return &tls.Config{Certificates: []tls.Certificate{pair}, MinVersion: tls.VersionTLS12}, err
}

// Certified returns the address under a name that the server's certificate is good for, if there is one.
func (a Address) Certified(server *tls.Config) Address {
	if server == nil || len(server.Certificates) == 0 {
		return a
	}
	leaf := server.Certificates[0].Leaf
	if leaf == nil || leaf.VerifyHostname(a.Host) == nil {
		return a
	}
	for _, name := range leaf.DNSNames {
		if !strings.Contains(name, "*") {
			return Address{name, a.Port}
		}
	}
	if len(leaf.IPAddresses) > 0 {
		a.Host = leaf.IPAddresses[0].String()
	}
	return a
}

// Authorities reads a PEM file of the certificates to trust.
func Authorities(path string) (*x509.CertPool, error) {
	text, err := os.ReadFile(path)
	if err != nil {
		return nil, err
	}
	pool := x509.NewCertPool()
	if !pool.AppendCertsFromPEM(text) {
		return nil, fmt.Errorf("%s holds no certificate in PEM form", path)
	}
	return pool, nil
}
