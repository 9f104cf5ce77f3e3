// Package notify sends one notice to one receiver: a signed webhook, Slack or Alertmanager.
// No error that it returns holds a secret, a URL's path or a receiver's answer.
package notify

import (
	"cmp"
	"errors"
	"fmt"
	"net/url"
	"regexp"
	"slices"
	"time"

	"github.com/riskmon/riskmon/events"
	"github.com/riskmon/riskmon/services/alerter/rules"
	"github.com/riskmon/riskmon/services/secure"
)

// Kind is the protocol that a receiver speaks.
type Kind string

// The kinds of receiver.
const (
	Webhook      Kind = "webhook"
	Slack        Kind = "slack"
	Alertmanager Kind = "alertmanager"
)

const (
	defaultTimeoutSeconds = 10
	defaultResendSeconds  = 60
	longestSeconds        = 3600
)

var receiverName = regexp.MustCompile(`^[a-z0-9][a-z0-9_-]{0,47}$`)

// Receiver is one place that notices go to.
type Receiver struct {
	// Name identifies the receiver's queue, so a renamed receiver is a new one.
	Name string `json:"name"`
	Kind Kind   `json:"kind"`
	// URL is an address that is no secret; SecretURL is the alternative, and Slack's only choice.
	URL       string        `json:"url,omitzero"`
	SecretURL secure.Secret `json:"secret_url,omitzero"`
	// SigningKey is required for a webhook.
	SigningKey secure.Secret `json:"signing_key,omitzero"`
	// Token is sent as a bearer token. User with Password is the alternative.
	Token    secure.Secret `json:"token,omitzero"`
	User     string        `json:"user,omitzero"`
	Password secure.Secret `json:"password,omitzero"`
	TLS      secure.TLS    `json:"tls,omitzero"`
	// Rules and MinSeverity narrow what is sent. The default is everything.
	Rules       []string       `json:"rules,omitzero"`
	MinSeverity rules.Severity `json:"min_severity,omitzero"`
	// TimeoutSeconds bounds one attempt. The default is 10.
	TimeoutSeconds int `json:"timeout_seconds,omitzero"`
	// ResendSeconds is how often Alertmanager hears again of what is firing. The default is 60.
	ResendSeconds int `json:"resend_seconds,omitzero"`
}

// Validate reads no secret, since services that send nothing share the config.
func (r *Receiver) Validate() error {
	switch {
	case !receiverName.MatchString(r.Name):
		return errors.New("name must be up to 48 lower-case letters, digits, hyphens and underscores")
	case r.Kind != Webhook && r.Kind != Slack && r.Kind != Alertmanager:
		return errors.New("kind must be webhook, slack or alertmanager")
	case r.Kind == Slack && r.URL != "":
		return errors.New("a Slack URL is a secret; give secret_url: {env: NAME} or {file: PATH}")
	case (r.URL != "") == r.SecretURL.IsSet():
		return errors.New("give one of url and secret_url")
	case r.Kind == Webhook && !r.SigningKey.IsSet():
		return errors.New("a webhook needs signing_key: {env: NAME} or {file: PATH}")
	case r.Kind != Webhook && r.SigningKey.IsSet():
		return errors.New("only a webhook takes signing_key")
	case r.Kind != Alertmanager && r.ResendSeconds != 0:
		return errors.New("only alertmanager takes resend_seconds")
	case (r.User != "") != r.Password.IsSet() || r.User != "" && r.Token.IsSet():
		return errors.New("give user with password, or token")
	case r.MinSeverity != "" && r.MinSeverity.Rank() < 0:
		return errors.New("min_severity must be info, warning or critical")
	case min(r.TimeoutSeconds, r.ResendSeconds) < 0 || max(r.TimeoutSeconds, r.ResendSeconds) > longestSeconds:
		return fmt.Errorf("timeout_seconds and resend_seconds must be from 1 to %d", longestSeconds)
	case r.URL == "":
		return nil
	}
	address, err := parseURL(r.URL)
	if err == nil && address.User != nil {
		return errors.New("url holds credentials; use user and password, or secret_url")
	}
	return err
}

func parseURL(text string) (*url.URL, error) {
	address, err := url.Parse(text)
	if err != nil || address.Hostname() == "" || address.Scheme != "http" && address.Scheme != "https" {
		return nil, errors.New("the URL must start with http:// or https:// and name a host")
	}
	return address, nil
}

// Wants reports whether an alert passes the receiver's filters.
func (r *Receiver) Wants(alert *events.Alert) bool {
	return rules.Severity(alert.Severity).Rank() >= r.MinSeverity.Rank() &&
		(len(r.Rules) == 0 || slices.Contains(r.Rules, alert.Rule))
}

// ResendEvery is how often the receiver must hear again of what is firing; zero for never.
func (r *Receiver) ResendEvery() time.Duration {
	if r.Kind != Alertmanager {
		return 0
	}
	return time.Duration(cmp.Or(r.ResendSeconds, defaultResendSeconds)) * time.Second
}
