package notify

import (
	"bytes"
	"cmp"
	"context"
	"crypto/tls"
	"errors"
	"fmt"
	"net"
	"net/http"
	"net/url"
	"strings"
	"time"

	"github.com/go-json-experiment/json"

	"github.com/riskmon/riskmon/services/retry"
)

const alertmanagerPath = "/api/v2/alerts"

// Refusal is an answer other than success.
type Refusal struct {
	Status int
	// RetryAfter is the pause that the receiver asked for, if any.
	RetryAfter time.Duration
}

func (r *Refusal) Error() string {
	return fmt.Sprintf("the receiver answered %d %s", r.Status, http.StatusText(r.Status))
}

// BlamesNotice reports whether the fault lies in this notice, so that the next one may get through.
func (r *Refusal) BlamesNotice() bool {
	return r.Status == http.StatusBadRequest || r.Status == http.StatusRequestEntityTooLarge ||
		r.Status == http.StatusUnprocessableEntity
}

// Send makes one attempt. Only Alertmanager takes more than one notice at a time.
// Secrets and certificates are read on each call, so files can be replaced without a restart.
func (r *Receiver) Send(ctx context.Context, notices ...Notice) error {
	return r.post(ctx, notices[0].Key, func(now time.Time) ([]byte, error) { return r.body(notices, now) })
}

// encoder makes a request's body at the time of the attempt.
type encoder func(now time.Time) ([]byte, error)

func (r *Receiver) post(ctx context.Context, key string, encode encoder) error {
	ctx, cancel := context.WithTimeout(ctx, time.Duration(cmp.Or(r.TimeoutSeconds, defaultTimeoutSeconds))*time.Second)
	defer cancel()
	request, client, err := r.prepare(ctx, key, encode)
	if err != nil {
		return err
	}
	response, err := client.Do(request)
	if err != nil {
		return withoutSecrets(err)
	}
	_ = response.Body.Close()
	if response.StatusCode/100 == 2 {
		return nil
	}
	return &Refusal{Status: response.StatusCode, RetryAfter: retry.After(response.Header)}
}

// Ready reports a secret or certificate that cannot be read, without sending anything.
func (r *Receiver) Ready(ctx context.Context) error {
	_, _, err := r.prepare(ctx, "", func(time.Time) ([]byte, error) { return nil, nil })
	return err
}

func (r *Receiver) prepare(ctx context.Context, key string, encode encoder) (*http.Request, *http.Client, error) {
	now := time.Now().UTC()
	address, err := r.address()
	if err != nil {
		return nil, nil, err
	}
	body, err := encode(now)
	if err != nil {
		return nil, nil, err
	}
	request, err := http.NewRequestWithContext(ctx, http.MethodPost, address.String(), bytes.NewReader(body))
	if err != nil {
		return nil, nil, withoutSecrets(err)
	}
	request.Header.Set("Content-Type", "application/json")
	request.Header.Set("User-Agent", "riskmon")
	if err := r.authenticate(request, key, body, now); err != nil {
		return nil, nil, err
	}
	tlsConfig, err := r.TLS.Config()
	return request, &http.Client{
		Transport: &http.Transport{Proxy: http.ProxyFromEnvironment, TLSClientConfig: tlsConfig, DisableKeepAlives: true},
		// A redirect would turn the POST into a GET, or take it to a host that nobody configured.
		CheckRedirect: func(*http.Request, []*http.Request) error { return http.ErrUseLastResponse },
	}, err
}

func (r *Receiver) address() (*url.URL, error) {
	secret, err := r.SecretURL.Read()
	if err != nil {
		return nil, fmt.Errorf("secret_url: %w", err)
	}
	address, err := parseURL(strings.TrimSpace(cmp.Or(secret, r.URL)))
	if err == nil && r.Kind == Alertmanager && !strings.HasSuffix(address.Path, alertmanagerPath) {
		address = address.JoinPath(alertmanagerPath)
	}
	return address, err
}

func (r *Receiver) body(notices []Notice, now time.Time) ([]byte, error) {
	switch r.Kind {
	case Alertmanager:
		return json.Marshal(forAlertmanager(notices, r.ResendEvery(), now))
	case Slack:
		return json.Marshal(forSlack(&notices[0]))
	default:
		return json.Marshal(&notices[0])
	}
}

func (r *Receiver) authenticate(request *http.Request, id string, body []byte, now time.Time) error {
	token, err := r.Token.Read()
	if err != nil {
		return fmt.Errorf("token: %w", err)
	}
	if token != "" {
		request.Header.Set("Authorization", "Bearer "+token)
	}
	password, err := r.Password.Read()
	if err != nil {
		return fmt.Errorf("password: %w", err)
	}
	if r.User != "" {
		request.SetBasicAuth(r.User, password)
	}
	key, err := r.SigningKey.Read()
	if err != nil {
		return fmt.Errorf("signing_key: %w", err)
	}
	if key == "" {
		return nil
	}
	return sign(request.Header, key, id, body, now)
}

// withoutSecrets keeps only causes that cannot quote the URL's path, a header or the answer.
func withoutSecrets(err error) error {
	if errors.Is(err, context.DeadlineExceeded) {
		return errors.New("the receiver did not answer in time")
	}
	if certificate, ok := errors.AsType[*tls.CertificateVerificationError](err); ok {
		return certificate
	}
	if network, ok := errors.AsType[*net.OpError](err); ok {
		return network
	}
	return errors.New("the exchange broke off or was not valid HTTP; check the URL's scheme and port, and the token")
}
