package testenv

import (
	"crypto/ed25519"
	"crypto/rand"
	"crypto/tls"
	"crypto/x509"
	"encoding/pem"
	"math/big"
	"net"
	"os"
	"path/filepath"
	"testing"
	"time"
)

// File writes a file in a new temporary folder and returns its path.
func File(tb testing.TB, name, content string) string {
	tb.Helper()
	path := filepath.Join(tb.TempDir(), name)
	OK(tb, os.WriteFile(path, []byte(content), 0o600))
	return path
}

// Read returns a file's content.
func Read(tb testing.TB, path ...string) string {
	tb.Helper()
	content, err := os.ReadFile(filepath.Join(path...))
	OK(tb, err)
	return string(content)
}

// Certificate is self-signed, for 127.0.0.1, and so is its own authority.
type Certificate struct {
	Pair              tls.Certificate
	CertFile, KeyFile string
}

// NewCertificate makes a certificate that is valid for a day.
func NewCertificate(tb testing.TB) Certificate {
	tb.Helper()
	public, private, err := ed25519.GenerateKey(rand.Reader)
	OK(tb, err)
	template := &x509.Certificate{
		SerialNumber: big.NewInt(1), NotBefore: time.Now().Add(-time.Hour), NotAfter: time.Now().Add(24 * time.Hour),
		IPAddresses: []net.IP{net.IPv4(127, 0, 0, 1)}, IsCA: true, BasicConstraintsValid: true,
	}
	certificate, err := x509.CreateCertificate(rand.Reader, template, template, public, private)
	OK(tb, err)
	key, err := x509.MarshalPKCS8PrivateKey(private)
	OK(tb, err)
	c := Certificate{
		CertFile: File(tb, "cert.pem", string(pem.EncodeToMemory(&pem.Block{Type: "CERTIFICATE", Bytes: certificate}))),
		KeyFile:  File(tb, "key.pem", string(pem.EncodeToMemory(&pem.Block{Type: "PRIVATE KEY", Bytes: key}))),
	}
	c.Pair, err = tls.LoadX509KeyPair(c.CertFile, c.KeyFile)
	OK(tb, err)
	return c
}
