package broker

import (
	"cmp"
	"crypto/tls"
	"errors"
	"fmt"
	"io/fs"
	"regexp"

	"github.com/nats-io/nats-server/v2/server"

	"github.com/floatbook/floatbook/internal/transport/auth"
)

// Protection says whom an embedded server lets in. The zero value lets in everyone, so it is for loopback alone.
type Protection struct {
	// Credentials are the processor's own. Without a ConfigFile, every client must give the same.
	Credentials Credentials
	// ConfigFile is a NATS configuration with accounts, users or TLS.
	ConfigFile  string
	Certificate auth.Certificate
}

// Check finds, with nothing opened or written, what would stop a server from starting on an address.
func (p Protection) Check(listen string) error {
	_, err := p.serverOptions(listen)
	return err
}

func (p Protection) serverOptions(listen string) (*server.Options, error) {
	address, err := auth.ParseAddress(listen)
	if err != nil {
		return nil, fmt.Errorf("--listen: %w", err)
	}
	if _, err := p.Credentials.loginOptions(); err != nil {
		return nil, err
	}
	options := new(server.Options)
	if p.ConfigFile != "" {
		err = readConfig(options, p.ConfigFile)
	} else {
		err = requireLogin(options, p.Credentials)
	}
	if err != nil {
		return nil, err
	}
	if p.Certificate.Given() {
		if options.TLSConfig, err = p.Certificate.ServerConfig(); err != nil {
			return nil, fmt.Errorf("--listen-cert, --listen-key: %w", err)
		}
	}
	if !address.IsLoopback() && allowsAnonymous(options) {
		return nil, fmt.Errorf("--listen %s is beyond loopback, where anyone could send events and forge notices; "+
			"set NATS_TOKEN, or name a --nats-config that gives every client a user", address)
	}
	options.Host, options.Port = address.Host, cmp.Or(address.Port, server.RANDOM_PORT)
	return options, nil
}

func requireLogin(options *server.Options, c Credentials) error {
	switch {
	case c.CredsFile != "":
		return errors.New("a credentials file is for a server with an operator; name that with --server, or unset --creds and NATS_CREDS")
	case c.NKeyFile != "":
		_, public, err := readSeed("--nkey", c.NKeyFile)
		options.Nkeys = []*server.NkeyUser{{Nkey: public}}
		return err
	case c.User != "" && c.Password == "":
		// Clients would send the name as a token, and a name is no secret.
		return errors.New("a user is given with no password; set NATS_PASSWORD")
	}
	options.Username, options.Password, options.Authorization = c.User, string(c.Password), string(c.Token)
	return nil
}

func allowsAnonymous(o *server.Options) bool {
	if t := o.TLSConfig; t != nil && t.ClientAuth == tls.RequireAndVerifyClientCert && t.ClientCAs != nil && !o.AllowNonTLS {
		return false
	}
	for _, user := range o.Users {
		if user.Password == "" {
			return true
		}
	}
	asks := o.Password != "" || o.Authorization != "" || len(o.Users)+len(o.Nkeys)+len(o.TrustedOperators) > 0
	return !asks || o.NoAuthUser != ""
}

var (
	unsetVariable = regexp.MustCompile(`variable reference for '([A-Z][A-Z0-9]*_[A-Z0-9_]+)' on line \d+ can not be found`)
	faultyLine    = regexp.MustCompile(`(?:on line |\.\w+:)(\d+)`)
)

// readConfig does not pass on the parser's words, which may quote a password.
func readConfig(o *server.Options, path string) error {
	err := o.ProcessConfigFile(path)
	if cause, ok := errors.AsType[*fs.PathError](err); ok {
		return fmt.Errorf("--nats-config: %w", cause)
	}
	if err != nil {
		if name := unsetVariable.FindStringSubmatch(err.Error()); name != nil {
			return fmt.Errorf("%s uses $%s; set it in the environment", path, name[1])
		}
		if line := faultyLine.FindStringSubmatch(err.Error()); line != nil {
			path += ":" + line[1]
		}
		return fmt.Errorf(`%s: NATS cannot read this configuration; "nats-server -t -c FILE" says why`, path)
	}
	for _, port := range []int{o.HTTPPort, o.HTTPSPort, o.ProfPort, o.Cluster.Port, o.Gateway.Port, o.LeafNode.Port, o.Websocket.Port, o.MQTT.Port} {
		if port != 0 {
			return fmt.Errorf("%s opens ports besides the clients'; run it with nats-server, and name that with --server", path)
		}
	}
	return nil
}
