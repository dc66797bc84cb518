package auth

import (
	"crypto/tls"
	"crypto/x509"
	"encoding/pem"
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
	if c.Incomplete() {
		return tls.Certificate{}, errors.New("a certificate and its key go together; give both")
	}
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

// Pinned returns the settings of a client that trusts the first certificate in a file, at whatever address it meets it.
func Pinned(path string) (*tls.Config, error) {
	text, err := os.ReadFile(path)
	if err != nil {
		return nil, err
	}
	for block, rest := pem.Decode(text); block != nil; block, rest = pem.Decode(rest) {
		leaf, err := x509.ParseCertificate(block.Bytes)
		if err != nil {
			continue
		}
		config := &tls.Config{RootCAs: x509.NewCertPool(), MinVersion: tls.VersionTLS12}
		config.RootCAs.AddCert(leaf)
		if len(leaf.DNSNames) > 0 {
			config.ServerName = strings.Replace(leaf.DNSNames[0], "*", "any", 1)
		} else if len(leaf.IPAddresses) > 0 {
			config.ServerName = leaf.IPAddresses[0].String()
		}
		return config, nil
	}
	return nil, fmt.Errorf("%s holds no certificate in PEM form", path)
}
