package ops

import (
	"crypto/sha256"
	"crypto/subtle"
	"errors"
	"fmt"
	"net"
	"net/http"
	"net/url"
	"slices"
	"strings"

	"github.com/riskmon/riskmon/services/secure"
)

// HTTPOptions says where and to whom the page, the API and the metrics are served.
type HTTPOptions struct {
	// Listen is host:port. Empty means a default on loopback.
	Listen string `json:"listen"`
	// PublicURL is the page's address as users reach it, for links in alerts.
	PublicURL string `json:"public_url"`
	// Hosts lists further names that requests may use for this server.
	Hosts []string `json:"hosts"`
	// User and Password turn on HTTP basic authentication.
	User     string        `json:"user"`
	Password secure.Secret `json:"password"`
}

// CheckExposure refuses to serve results beyond loopback without a login.
func (o HTTPOptions) CheckExposure(address string) error {
	host, _, err := net.SplitHostPort(address)
	if err != nil {
		return fmt.Errorf("--listen %q is not host:port", address)
	}
	if host == "localhost" || net.ParseIP(host).IsLoopback() || o.Password.IsSet() {
		return nil
	}
	return fmt.Errorf("refusing to serve the page on %s without authentication; "+
		"set http.user and http.password in the config, or listen on 127.0.0.1", address)
}

// Guard checks the Host header, the login and the origin of every request except the health probes.
func (o HTTPOptions) Guard(next http.Handler) (http.Handler, error) {
	if o.Password.IsSet() != (o.User != "") {
		return nil, errors.New("http.user and http.password go together; set both or neither")
	}
	password, err := o.Password.Read()
	if err != nil {
		return nil, fmt.Errorf("http.password: %w", err)
	}
	names := append([]string{"localhost"}, o.Hosts...)
	if public, err := url.Parse(o.PublicURL); err == nil && public.Host != "" {
		names = append(names, public.Hostname())
	}
	guarded := http.NewCrossOriginProtection().Handler(next)
	return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		user, given, _ := r.BasicAuth()
		switch {
		case r.URL.Path == "/healthz" || r.URL.Path == "/readyz":
			next.ServeHTTP(w, r)
		case !knownHost(r.Host, names):
			http.Error(w, "unknown host; add it to http.hosts in the config", http.StatusForbidden)
		case password != "" && !sameSecret(user+":"+given, o.User+":"+password):
			w.Header().Set("WWW-Authenticate", `Basic realm="riskmon", charset="UTF-8"`)
			http.Error(w, "log in", http.StatusUnauthorized)
		default:
			guarded.ServeHTTP(w, r)
		}
	}), nil
}

// knownHost stops DNS rebinding, which needs a name: an IP address is always accepted.
func knownHost(header string, names []string) bool {
	host := (&url.URL{Host: header}).Hostname()
	return net.ParseIP(host) != nil || slices.ContainsFunc(names, func(name string) bool {
		return strings.EqualFold(name, host)
	})
}

func sameSecret(a, b string) bool {
	x, y := sha256.Sum256([]byte(a)), sha256.Sum256([]byte(b))
	return subtle.ConstantTimeCompare(x[:], y[:]) == 1
}
