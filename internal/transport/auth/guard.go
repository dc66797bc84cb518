package auth

import (
	"crypto/sha256"
	"crypto/subtle"
	"encoding/json"
	"fmt"
	"net"
	"net/http"
	"strings"
)

// minTokenBytes makes a token too long to guess, since wrong guesses are not rate-limited.
const minTokenBytes = 16

// CheckToken refuses a token that is too short to protect anything, or that a header cannot carry.
func CheckToken(token Secret) error {
	const advice = `make one with "openssl rand -hex 16"`
	switch {
	case strings.ContainsFunc(string(token), func(r rune) bool { return r <= ' ' || r > '~' }):
		return fmt.Errorf("the token has a space or a character that is not ASCII; %s", advice)
	case len(token) < minTokenBytes:
		return fmt.Errorf("the token has fewer than %d characters; %s", minTokenBytes, advice)
	}
	return nil
}

// Guard lets through the requests that bear the token. With no token, it lets through those that are addressed to loopback.
func Guard(token Secret, next http.Handler) http.Handler {
	// Digests are compared so that the time taken does not tell the token's length.
	want := sha256.Sum256([]byte(token))
	// A browser that has been given the token sends it with any page's requests.
	origins := http.NewCrossOriginProtection()
	return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		got := sha256.Sum256([]byte(presentedToken(r)))
		switch {
		case token == "" && !namesLoopback(r.Host):
			Refuse(w, http.StatusForbidden, "forbidden", "without a token, floatbook answers only to localhost or a loopback address; to use another name, serve with FLOATBOOK_HTTP_TOKEN")
		case token != "" && subtle.ConstantTimeCompare(got[:], want[:]) != 1:
			w.Header().Add("WWW-Authenticate", `Basic realm="floatbook", charset="UTF-8"`)
			w.Header().Add("WWW-Authenticate", `Bearer realm="floatbook"`)
			Refuse(w, http.StatusUnauthorized, "unauthorized", "send the header Authorization: Bearer TOKEN; in a browser, give the token as the password, with any user name")
		case origins.Check(r) != nil:
			Refuse(w, http.StatusForbidden, "forbidden", "another site's page may not post here; call the API from a program")
		default:
			next.ServeHTTP(w, r)
		}
	})
}

func presentedToken(r *http.Request) string {
	if _, password, ok := r.BasicAuth(); ok {
		return password
	}
	if scheme, token, _ := strings.Cut(r.Header.Get("Authorization"), " "); strings.EqualFold(scheme, "Bearer") {
		return strings.TrimSpace(token)
	}
	return ""
}

// namesLoopback stops DNS rebinding, in which a site points its own name at 127.0.0.1 to read what is there.
func namesLoopback(host string) bool {
	if name, _, err := net.SplitHostPort(host); err == nil {
		host = name
	}
	host = strings.ToLower(strings.Trim(host, "[]"))
	return host == "localhost" || strings.HasSuffix(host, ".localhost") || Address{Host: host}.IsLoopback()
}

// Refuse answers in the form of the API's own errors.
func Refuse(w http.ResponseWriter, status int, code, message string) {
	w.Header().Set("Content-Type", "application/json")
	w.Header().Set("X-Content-Type-Options", "nosniff")
	w.Header().Set("Cache-Control", "no-store")
	w.WriteHeader(status)
	_ = json.NewEncoder(w).Encode(map[string]string{"code": code, "message": message}) // a client that has gone cannot be told
}
