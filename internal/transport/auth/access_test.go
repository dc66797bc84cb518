package auth

import (
	"encoding/base64"
	"encoding/json"
	"fmt"
	"net/http"
	"net/http/httptest"
	"strings"
	"testing"
)

func TestWhichAddressesAreLoopback(t *testing.T) {
	for text, want := range map[string]bool{
		":1": true, "127.0.0.1:1": true, "127.9.9.9:1": true, "[::1]:1": true, "LocalHost:1": true, "[::ffff:127.0.0.1]:1": true,
		"0.0.0.0:1": false, "[::]:1": false, "192.0.2.1:1": false, "localhost.example:1": false, "127.0.0.1.example:1": false, "0:1": false,
	} {
		if address, err := ParseAddress(text); err != nil || address.IsLoopback() != want {
			t.Errorf("%s: loopback is %t, %v; want %t", text, address.IsLoopback(), err, want)
		}
	}
	for _, text := range []string{"", "4222", "host", "host:http", "host:65536", "host:-1", "nats://me:hunter2@host:1"} {
		if _, err := ParseAddress(text); err == nil || strings.Contains(err.Error(), "hunter2") {
			t.Errorf("%q: %v", text, err)
		}
	}
	if got := (Address{"::", 7}).Local().String(); got != "127.0.0.1:7" {
		t.Errorf("every address is reached at %s", got)
	}
}

func TestASecretDoesNotShow(t *testing.T) {
	holder := struct{ Password Secret }{"hunter2"}
	encoded, err := json.Marshal(holder)
	if shown := fmt.Sprintf("%v %+v %#v %q %s", holder, holder, holder, holder.Password, encoded); err != nil || strings.Contains(shown, "hunter2") {
		t.Error(shown, err)
	}
}

func TestGuard(t *testing.T) {
	const token = "0123456789abcdef"
	basic := func(pair string) string { return "Basic " + base64.StdEncoding.EncodeToString([]byte(pair)) }
	for name, c := range map[string]struct {
		token                     Secret
		host, authorization, site string
		want                      int
	}{
		"loopback":               {host: "127.0.0.1:8080", want: 200},
		"loopback, version 6":    {host: "[::1]:8080", want: 200},
		"localhost":              {host: "LOCALHOST", want: 200},
		"another name":           {host: "site.example:8080", want: 403},
		"a name like localhost":  {host: "localhost.example", want: 403},
		"a name like an address": {host: "127.0.0.1.example", want: 403},
		"another site's post":    {host: "localhost", site: "cross-site", want: 403},

		"bearer":                       {token: token, host: "site.example", authorization: "bearer " + token, want: 200},
		"a browser":                    {token: token, host: "site.example", authorization: basic("anyone:" + token), site: "same-origin", want: 200},
		"a browser, from another site": {token: token, host: "site.example", authorization: basic(":" + token), site: "cross-site", want: 403},
		"none, even on loopback":       {token: token, host: "localhost", want: 401},
		"its beginning":                {token: token, host: "localhost", authorization: "Bearer " + token[:15], want: 401},
		"more than it":                 {token: token, host: "localhost", authorization: "Bearer " + token + "0", want: 401},
		"as the user":                  {token: token, host: "localhost", authorization: basic(token + ":"), want: 401},
	} {
		request, response, reached := httptest.NewRequest(http.MethodPost, "/v1/weights", nil), httptest.NewRecorder(), false
		request.Host = c.host
		request.Header.Set("Authorization", c.authorization)
		request.Header.Set("Sec-Fetch-Site", c.site)
		Guard(c.token, http.HandlerFunc(func(http.ResponseWriter, *http.Request) { reached = true })).ServeHTTP(response, request)
		if response.Code != c.want || reached != (c.want == 200) {
			t.Errorf("%s: status %d, reached %t; want %d", name, response.Code, reached, c.want)
		}
		if prompts := strings.HasPrefix(response.Header().Get("WWW-Authenticate"), "Basic "); prompts != (c.want == 401) {
			t.Errorf("%s: a browser would prompt: %t", name, prompts)
		}
	}
}
