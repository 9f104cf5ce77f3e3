package ops

import (
	"net/http"
	"net/http/httptest"
	"testing"

	"github.com/riskmon/riskmon/services/secure"
)

func TestThePageNeedsALoginBeyondLoopback(t *testing.T) {
	login := HTTPOptions{User: "analyst", Password: secure.Secret{Env: "PASSWORD"}}
	for address, open := range map[string]bool{
		"127.0.0.1:80":   true,
		"[::1]:80":       true,
		"localhost:80":   true,
		":80":            false,
		"0.0.0.0:80":     false,
		"example.org:80": false,
	} {
		if err := (HTTPOptions{}).CheckExposure(address); (err == nil) != open {
			t.Errorf("%s without a login: %v", address, err)
		}
		if err := login.CheckExposure(address); err != nil {
			t.Errorf("%s with a login: %v", address, err)
		}
	}
}

func TestGuard(t *testing.T) {
	t.Setenv("PASSWORD", "secret")
	options := HTTPOptions{
		User:      "analyst",
		Password:  secure.Secret{Env: "PASSWORD"},
		PublicURL: "https://risk.example.org",
		Hosts:     []string{"riskmon"},
	}
	guarded, err := options.Guard(http.HandlerFunc(func(http.ResponseWriter, *http.Request) {}))
	if err != nil {
		t.Fatal(err)
	}
	for _, c := range []struct {
		method, url, password, site string
		want                        int
	}{
		{"GET", "http://127.0.0.1:8080/", "secret", "", 200},
		{"GET", "http://RISK.example.org/", "secret", "", 200},
		{"GET", "http://riskmon:8080/metrics", "secret", "", 200},
		{"GET", "http://other.example.org/", "secret", "", 403},
		{"GET", "http://localhost/", "wrong", "", 401},
		{"GET", "http://localhost/metrics", "", "", 401},
		{"GET", "http://other.example.org/readyz", "", "", 200},
		{"POST", "http://localhost/", "secret", "same-origin", 200},
		{"POST", "http://localhost/", "secret", "cross-site", 403},
	} {
		request, response := httptest.NewRequest(c.method, c.url, nil), httptest.NewRecorder()
		request.SetBasicAuth("analyst", c.password)
		request.Header.Set("Sec-Fetch-Site", c.site)
		if guarded.ServeHTTP(response, request); response.Code != c.want {
			t.Errorf("%+v: status %d", c, response.Code)
		}
	}
}
