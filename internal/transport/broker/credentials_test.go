package broker

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/nats-io/jwt/v2"
	"github.com/nats-io/nats-server/v2/server"
	"github.com/nats-io/nkeys"
	"go.uber.org/zap"
	"go.uber.org/zap/zaptest/observer"

	"github.com/floatbook/floatbook/internal/transport/auth/authtest"
)

func sure[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func fileOf[Text string | []byte](t *testing.T, text Text) string {
	path := filepath.Join(t.TempDir(), "file.conf")
	if err := os.WriteFile(path, []byte(text), 0o600); err != nil {
		t.Fatal(err)
	}
	return path
}

// admitsOnly checks that the right credentials get in, and that the others are refused without being quoted.
func admitsOnly(t *testing.T, url string, right Credentials, wrong ...Credentials) {
	t.Helper()
	conn, err := Connect(t.Context(), Remote{URL: url, Credentials: right})
	if err != nil {
		t.Fatal(err)
	}
	conn.Close()
	for _, credentials := range append(wrong, Credentials{}) {
		if _, err := Connect(t.Context(), Remote{URL: url, Credentials: credentials}); !errors.Is(err, ErrRefused) || strings.Contains(err.Error(), "hunter") {
			t.Errorf("%+v: %v", credentials, err)
		}
	}
}

func TestAProtectedServerAdmitsOnlyItsClients(t *testing.T) {
	seedFile := func() string { return fileOf(t, sure(sure(nkeys.CreateUser()).Seed())) }
	ours, client, stranger := authtest.Certificate(t, "127.0.0.1"), authtest.Certificate(t, "feed"), authtest.Certificate(t, "127.0.0.1")
	token, user, nkey := Credentials{Token: "hunter2"}, Credentials{User: "me", Password: "hunter2"}, Credentials{NKeyFile: seedFile()}
	for name, c := range map[string]struct {
		protection Protection
		right      Credentials
		wrong      []Credentials
	}{
		"token": {Protection{Credentials: token}, token, []Credentials{{Token: "hunter3"}, user, nkey}},
		"user":  {Protection{Credentials: user}, user, []Credentials{{User: "me", Password: "hunter3"}, token}},
		"nkey":  {Protection{Credentials: nkey}, nkey, []Credentials{{NKeyFile: seedFile()}, token}},
		"TLS": {
			Protection{Credentials: token, Certificate: ours},
			Credentials{Token: "hunter2", CAFile: ours.CertFile},
			[]Credentials{{Token: "hunter2", CAFile: stranger.CertFile}, {CAFile: ours.CertFile}, token},
		},
		"client certificates": {
			Protection{ConfigFile: fileOf(t, fmt.Sprintf("tls {cert_file: %q, key_file: %q, ca_file: %q, verify: true, timeout: 60}", ours.CertFile, ours.KeyFile, client.CertFile))},
			Credentials{CAFile: ours.CertFile, Certificate: client},
			[]Credentials{{CAFile: ours.CertFile, Certificate: stranger}, {CAFile: ours.CertFile}},
		},
	} {
		t.Run(name, func(t *testing.T) {
			core, logged := observer.New(zap.DebugLevel)
			embedded := sure(c.protection.Embed(t.TempDir(), ":0", zap.New(core)))
			defer embedded.Stop()
			own := sure(embedded.Connect())
			defer own.Close()
			sure(own.JetStream.AccountInfo(t.Context()))
			admitsOnly(t, sure(embedded.Listen()), c.right, c.wrong...)
			if lines := logged.FilterMessageSnippet("hunter").All(); len(lines) > 0 || logged.Len() == 0 {
				t.Errorf("of %d lines, these hold a secret: %v", logged.Len(), lines)
			}
			if err := c.protection.Check("0.0.0.0:4222"); err != nil {
				t.Errorf("it may not listen beyond loopback: %v", err)
			}
		})
	}
}

func TestACredentialsFile(t *testing.T) {
	operator, account := sure(nkeys.CreateOperator()), sure(nkeys.CreateAccount())
	resolver, id := new(server.MemAccResolver), sure(account.PublicKey())
	if err := resolver.Store(id, sure(jwt.NewAccountClaims(id).Encode(operator))); err != nil {
		t.Fatal(err)
	}
	outside := sure(server.NewServer(&server.Options{
		Host: "127.0.0.1", Port: server.RANDOM_PORT, NoSigs: true, AuthTimeout: 60,
		TrustedKeys: []string{sure(operator.PublicKey())}, AccountResolver: resolver,
	}))
	outside.Start()
	defer outside.Shutdown()
	if !outside.ReadyForConnections(time.Minute) {
		t.Fatal("the server did not start")
	}
	issuedBy := func(account nkeys.KeyPair) Credentials {
		user := sure(nkeys.CreateUser())
		claim := sure(jwt.NewUserClaims(sure(user.PublicKey())).Encode(account))
		return Credentials{CredsFile: fileOf(t, sure(jwt.FormatUserConfig(claim, sure(user.Seed()))))}
	}
	admitsOnly(t, outside.ClientURL(), issuedBy(account), issuedBy(sure(nkeys.CreateAccount())))
}

func TestWhatDoesNotProtectIsRefusedInWords(t *testing.T) {
	config := func(text string) Protection { return Protection{ConfigFile: fileOf(t, text)} }
	for _, c := range []struct {
		protection Protection
		want       string
	}{
		{Protection{}, "beyond loopback"},
		{Protection{Certificate: authtest.Certificate(t, "nats.example")}, "beyond loopback"},
		{config("max_payload: 1MB"), "beyond loopback"},
		{config("authorization {users: [{user: a, password: hunter2}]}\nno_auth_user: a"), "beyond loopback"},
		{config(`authorization {users: [{user: a, password: hunter2}, {user: b, password: ""}]}`), "beyond loopback"},
		{config("authorization {token: hunter2}\nhttp_port: 8222"), "opens ports besides"},
		{config("authorization {token: $NO_SUCH_PASSWORD}"), "uses $NO_SUCH_PASSWORD"},
		{config("\nauthorization {token: $hunter2}"), "file.conf:2: NATS cannot read"},
		{config("\n\nauthorization {user: a, hunter2: b}"), "file.conf:3: NATS cannot read"},
		{Protection{ConfigFile: filepath.Join(t.TempDir(), "missing.conf")}, "missing.conf"},
		{Protection{Credentials: Credentials{User: "me"}}, "no password"},
		{Protection{Credentials: Credentials{Password: "hunter2"}}, "no user"},
		{Protection{Credentials: Credentials{Token: "hunter2", User: "me"}}, "a user and a token"},
		{Protection{Credentials: Credentials{NKeyFile: "SUAhunter2"}}, "cannot read the file of --nkey"},
		{Protection{Credentials: Credentials{NKeyFile: fileOf(t, "hunter2")}}, "holds no user's seed"},
	} {
		if err := c.protection.Check("0.0.0.0:4222"); err == nil || !strings.Contains(err.Error(), c.want) || strings.Contains(err.Error(), "hunter") {
			t.Errorf("got %v, want %q", err, c.want)
		}
	}
}
