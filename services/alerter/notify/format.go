package notify

import (
	"cmp"
	"crypto/hmac"
	"crypto/sha256"
	"encoding/base64"
	"errors"
	"fmt"
	"net/http"
	"strconv"
	"strings"
	"time"
	"unicode"

	"github.com/riskmon/riskmon/events"
)

// resendsMissed is how many re-sends may fail to arrive before Alertmanager resolves an alert by itself.
const resendsMissed = 4

// Notice is an alert on its way to a receiver, and the body of a webhook.
type Notice struct {
	events.Alert
	// Link is the run's page, when the page has a public address.
	Link string `json:"link,omitzero"`
	// QueuedAt is by the clock, unlike the run's times.
	QueuedAt time.Time `json:"queued_at"`
}

// driversListed bounds the drivers in a text; a notice of many alerts has one for each.
const driversListed = 10

func (n *Notice) driverList() string {
	var parts []string
	for _, driver := range n.Drivers[:min(len(n.Drivers), driversListed)] {
		parts = append(parts, cmp.Or(driver.Text, fmt.Sprintf("%s %.3g", driver.Name, driver.Value)))
	}
	if left := len(n.Drivers) - len(parts); left > 0 {
		parts = append(parts, fmt.Sprintf("and %d more", left))
	}
	return strings.Join(parts, "; ")
}

// sign adds the headers of the Standard Webhooks scheme.
func sign(header http.Header, key, id string, body []byte, now time.Time) error {
	secret := []byte(key)
	if encoded, ok := strings.CutPrefix(key, "whsec_"); ok {
		var err error
		if secret, err = base64.StdEncoding.DecodeString(encoded); err != nil || len(secret) == 0 {
			return errors.New("signing_key starts with whsec_ but the rest is not base64")
		}
	}
	stamp := strconv.FormatInt(now.Unix(), 10)
	mac := hmac.New(sha256.New, secret)
	mac.Write([]byte(id + "." + stamp + "."))
	mac.Write(body)
	header.Set("Webhook-Id", id)
	header.Set("Webhook-Timestamp", stamp)
	header.Set("Webhook-Signature", "v1,"+base64.StdEncoding.EncodeToString(mac.Sum(nil)))
	return nil
}

// slackMessage turns off markup and previews, so that names stay text.
type slackMessage struct {
	Text        string `json:"text"`
	Markdown    bool   `json:"mrkdwn"`
	UnfurlLinks bool   `json:"unfurl_links"`
}

func forSlack(n *Notice) slackMessage {
	lines := []string{fmt.Sprintf("[%s, %s] %s", strings.ToUpper(string(n.State)), n.Severity, n.Summary)}
	if len(n.Drivers) > 0 {
		lines = append(lines, "Driven by: "+n.driverList())
	}
	lines = append(lines, fmt.Sprintf("On %s. Data: %s. Rule %s, run %s, key %s.",
		n.Run.Day, n.Provenance, n.Rule, n.Run.ID, n.Key))
	if n.Link != "" {
		lines = append(lines, n.Link)
	}
	return slackLines(lines)
}

func slackLines(lines []string) slackMessage {
	// Slack reads mentions and links between angle brackets even without markup.
	escape := strings.NewReplacer("&", "&amp;", "<", "&lt;", ">", "&gt;")
	for i, line := range lines {
		lines[i] = escape.Replace(strings.Join(strings.FieldsFunc(line, unicode.IsControl), " "))
	}
	return slackMessage{Text: strings.Join(lines, "\n")}
}

// postableAlert is an alert of Alertmanager's API v2. The labels identify it, so nothing that moves is among them.
type postableAlert struct {
	Labels struct {
		Name     string `json:"alertname"`
		Entity   string `json:"entity"`
		Severity string `json:"severity"`
		Timeline string `json:"timeline"`
		Service  string `json:"service"`
	} `json:"labels"`
	Annotations struct {
		Summary    string `json:"summary"`
		Value      string `json:"value"`
		Threshold  string `json:"threshold"`
		Drivers    string `json:"drivers,omitzero"`
		Provenance string `json:"provenance"`
		Day        string `json:"day"`
		Key        string `json:"key"`
	} `json:"annotations"`
	StartsAt     time.Time `json:"startsAt"`
	EndsAt       time.Time `json:"endsAt"`
	GeneratorURL string    `json:"generatorURL,omitzero"`
}

func forAlertmanager(notices []Notice, resend time.Duration, now time.Time) []postableAlert {
	alerts := make([]postableAlert, len(notices))
	for i, n := range notices {
		a := &alerts[i]
		a.StartsAt, a.EndsAt, a.GeneratorURL = n.QueuedAt, now, n.Link
		if a.StartsAt.After(now) {
			a.StartsAt = now
		}
		if n.State == events.Firing {
			a.EndsAt = now.Add(resendsMissed * resend)
		}
		labels, notes := &a.Labels, &a.Annotations
		labels.Name = n.Rule
		labels.Entity = n.Entity
		labels.Severity = n.Severity
		labels.Timeline = n.Run.Timeline
		labels.Service = "riskmon"
		notes.Summary, notes.Drivers, notes.Key = n.Summary, n.driverList(), n.Key
		notes.Value, notes.Threshold = fmt.Sprint(n.Value), fmt.Sprint(n.Threshold)
		notes.Provenance, notes.Day = n.Provenance.String(), n.Run.Day.String()
	}
	return alerts
}
