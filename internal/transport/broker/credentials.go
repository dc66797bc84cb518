package broker

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"strings"

	"github.com/nats-io/nats.go"
	"github.com/nats-io/nkeys"

	"github.com/floatbook/floatbook/internal/transport/auth"
)

// Credentials say who a client is. Besides a certificate, it uses at most one kind.
type Credentials struct {
	User      string
	Password  auth.Secret
	Token     auth.Secret
	NKeyFile  string // holds a user's seed
	CredsFile string // holds a user's JWT and seed

	CAFile      string // signs the server's certificate, in place of the system's authorities
	Certificate auth.Certificate
}

// Check refuses credentials that are incomplete or contradict each other.
func (c Credentials) Check() error {
	switch kinds := c.kinds(); {
	case len(kinds) > 1:
		return fmt.Errorf("%s are given, by flags or the environment; give one of them", strings.Join(kinds, " and "))
	case c.User == "" && c.Password != "":
		return errors.New("a password is given with no user; name one with --user or NATS_USER")
	case c.Certificate.Incomplete():
		return errors.New("--tlscert and --tlskey go together; give both")
	}
	return nil
}

func (c Credentials) kinds() (kinds []string) {
	for _, kind := range []struct{ name, value string }{
		{"a user", c.User}, {"a token", string(c.Token)}, {"an nkey", c.NKeyFile}, {"a credentials file", c.CredsFile},
	} {
		if kind.value != "" {
			kinds = append(kinds, kind.name)
		}
	}
	return kinds
}

func (c Credentials) loginOptions() ([]nats.Option, error) {
	switch err := c.Check(); {
	case err != nil:
		return nil, err
	case c.Token != "":
		return []nats.Option{nats.Token(string(c.Token))}, nil
	case c.User != "" && c.Password == "": // as the nats command reads it
		return []nats.Option{nats.Token(c.User)}, nil
	case c.User != "":
		return []nats.Option{nats.UserInfo(c.User, string(c.Password))}, nil
	case c.NKeyFile != "":
		key, public, err := readSeed("--nkey", c.NKeyFile)
		if err != nil {
			return nil, err
		}
		return []nats.Option{nats.Nkey(public, key.Sign)}, nil
	case c.CredsFile != "":
		_, _, err := readSeed("--creds", c.CredsFile)
		return []nats.Option{nats.UserCredentials(c.CredsFile)}, err // read at each reconnection, so it can be renewed
	}
	return nil, nil
}

func (c Credentials) tlsOptions() (options []nats.Option, err error) {
	if c.CAFile != "" {
		if _, err := auth.Authorities(c.CAFile); err != nil {
			return nil, fmt.Errorf("--tlsca: %w", err)
		}
		options = append(options, nats.RootCAs(c.CAFile))
	}
	if c.Certificate.Given() {
		if _, err := c.Certificate.Load(); err != nil {
			return nil, fmt.Errorf("--tlscert, --tlskey: %w", err)
		}
		options = append(options, nats.ClientCert(c.Certificate.CertFile, c.Certificate.KeyFile))
	}
	return options, nil
}

// readSeed never quotes the path, which by an easy mistake is the seed itself.
func readSeed(flag, path string) (key nkeys.KeyPair, public string, err error) {
	text, err := os.ReadFile(path)
	if cause, ok := errors.AsType[*fs.PathError](err); ok {
		return nil, "", fmt.Errorf("cannot read the file of %s: %w", flag, cause.Err)
	}
	if key, err = nkeys.ParseDecoratedUserNKey(text); err != nil {
		return nil, "", fmt.Errorf("the file of %s holds no user's seed, which begins SU", flag)
	}
	public, err = key.PublicKey()
	return key, public, err
}
