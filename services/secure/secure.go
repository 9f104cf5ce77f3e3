// Package secure holds the settings that every connection shares: secrets and TLS.
package secure

import (
	"crypto/tls"
	"crypto/x509"
	"errors"
	"fmt"
	"os"
	"strings"
)

// Secret says where a password, token or key is. The config never holds the secret itself.
type Secret struct {
	Env  string `json:"env,omitzero"`
	File string `json:"file,omitzero"`
}

// IsSet reports whether a place was given.
func (s Secret) IsSet() bool { return s != Secret{} }

// Read returns the secret, or "" when no place was given.
func (s Secret) Read() (string, error) {
	switch {
	case s.Env != "" && s.File != "":
		return "", errors.New("a secret takes env or file, not both")
	case s.Env != "":
		if value := os.Getenv(s.Env); value != "" {
			return value, nil
		}
		return "", fmt.Errorf("the environment variable %s is empty; set it to the secret", s.Env)
	case s.File != "":
		text, err := os.ReadFile(s.File)
		if err != nil {
			return "", fmt.Errorf("read secret: %w", err)
		}
		if value := strings.TrimRight(string(text), "\r\n"); value != "" {
			return value, nil
		}
		return "", fmt.Errorf("the secret in %s is empty", s.File)
	}
	return "", nil
}

// TLS is a client's TLS settings. Giving any file turns TLS on.
type TLS struct {
	Enabled bool `json:"enabled,omitzero"`
	// CA is a PEM file of authorities to trust in place of the system's.
	CA string `json:"ca,omitzero"`
	// Cert and Key are PEM files of a client certificate.
	Cert string `json:"cert,omitzero"`
	Key  string `json:"key,omitzero"`
}

// Config returns nil when TLS is off.
func (t TLS) Config() (*tls.Config, error) {
	if t == (TLS{}) {
		return nil, nil
	}
	config := &tls.Config{MinVersion: tls.VersionTLS12}
	if t.CA != "" {
		pem, err := os.ReadFile(t.CA)
		if err != nil {
			return nil, fmt.Errorf("tls.ca: %w", err)
		}
		config.RootCAs = x509.NewCertPool()
		if !config.RootCAs.AppendCertsFromPEM(pem) {
			return nil, fmt.Errorf("tls.ca: %s holds no PEM certificate", t.CA)
		}
	}
	if t.Cert != "" || t.Key != "" {
		pair, err := tls.LoadX509KeyPair(t.Cert, t.Key)
		if err != nil {
			return nil, fmt.Errorf("tls.cert and tls.key: %w", err)
		}
		config.Certificates = []tls.Certificate{pair}
	}
	return config, nil
}

// Address returns a URL, or a comma-separated list of them, without credentials or a query, for logs and errors.
// It drops all that comes before the last @, since a password may hold any character.
func Address(urls string) string {
	urls = urls[strings.LastIndex(urls, "@")+1:]
	urls, _, _ = strings.Cut(urls, "?")
	return urls
}
