package notify

import (
	"encoding/pem"
	"errors"
	"fmt"
	"io"
	"net/http"
	"net/http/httptest"
	"os"
	"path/filepath"
	"reflect"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/go-json-experiment/json"

	"github.com/riskmon/riskmon/events"
	"github.com/riskmon/riskmon/services/secure"
	"github.com/riskmon/riskmon/services/testenv"
)

func example() Notice {
	return Notice{Link: "https://riskmon.example/runs/live.7", Alert: events.Alert{
		Key: "k1", Run: events.RunRef{ID: "live.7", Day: events.NewDate(2021, 1, 7)},
		Rule: "fsi_high", Entity: "us", State: events.Firing,
		Severity: "critical", Summary: "Stress", Value: 0.6, Threshold: 0.5, Provenance: events.Illustrative,
		Drivers: []events.Driver{{Name: "money", Value: 0.3}},
	}}
}

func secret(t *testing.T, value string) secure.Secret {
	path := filepath.Join(t.TempDir(), "secret")
	testenv.OK(t, os.WriteFile(path, []byte(value+"\n"), 0o600))
	return secure.Secret{File: path}
}

// The figures are the reference example of Standard Webhooks.
func TestSignatureMatchesReference(t *testing.T) {
	header := http.Header{}
	testenv.OK(t, sign(header, "whsec_MfKQ9r8GKYqrTwjUPD8ILPZIo2LaLaSw", "msg_p5jXN8AQM9LWM0D4loKWxJek",
		[]byte(`{"test": 2432232314}`), time.Unix(1614265330, 0)))
	if got := header.Get("webhook-signature"); got != "v1,g0hM9SsE+OTPJTGt/tmIKtSyZlE3uFJELVlNIOLJ1OE=" {
		t.Errorf("the signature is %s", got)
	}
}

func TestWebhookOverTLS(t *testing.T) {
	server := httptest.NewTLSServer(http.HandlerFunc(func(_ http.ResponseWriter, r *http.Request) {
		body, _ := io.ReadAll(r.Body)
		stamp, _ := strconv.ParseInt(r.Header.Get("webhook-timestamp"), 10, 64)
		want := http.Header{}
		var got Notice
		if err := errors.Join(sign(want, "key", "k1", body, time.Unix(stamp, 0)), json.Unmarshal(body, &got)); err != nil {
			t.Error(err)
		}
		if r.Header.Get("webhook-signature") != want.Get("webhook-signature") ||
			r.Header.Get("Authorization") != "Bearer token" {
			t.Errorf("the headers are %v", r.Header)
		}
		if !reflect.DeepEqual(got, example()) {
			t.Errorf("the body is %s", body)
		}
	}))
	defer server.Close()
	receiver := Receiver{Kind: Webhook, URL: server.URL, SigningKey: secret(t, "key"), Token: secret(t, "token")}
	if err := receiver.Send(t.Context(), example()); err == nil || !strings.Contains(err.Error(), "certificate") {
		t.Errorf("an unknown authority gave %v", err)
	}
	receiver.TLS.CA = secret(t,
		string(pem.EncodeToMemory(&pem.Block{Type: "CERTIFICATE", Bytes: server.Certificate().Raw}))).File
	testenv.OK(t, receiver.Send(t.Context(), example()))
}

func TestSlackKeepsNamesAsText(t *testing.T) {
	notice := example()
	notice.Summary = "A&B <!channel>\n*bank*"
	body, err := (&Receiver{Kind: Slack}).body([]Notice{notice}, time.Time{})
	testenv.OK(t, err)
	const want = `{"text":"[FIRING, critical] A&amp;B &lt;!channel&gt; *bank*\nDriven by: money 0.3\n` +
		`On 2021-01-07. Data: illustrative. Rule fsi_high, run live.7, key k1.\n` +
		`https://riskmon.example/runs/live.7","mrkdwn":false,"unfurl_links":false}`
	if string(body) != want {
		t.Errorf("got %s", body)
	}
}

func TestErrorsNameTheCauseAndNoSecret(t *testing.T) {
	for want, handle := range map[string]http.HandlerFunc{
		"403 Forbidden": func(w http.ResponseWriter, r *http.Request) { http.Error(w, r.URL.Path, http.StatusForbidden) },
		"302 Found": func(w http.ResponseWriter, r *http.Request) {
			http.Redirect(w, r, "/elsewhere", http.StatusFound)
		},
		"in time": func(_ http.ResponseWriter, r *http.Request) {
			_, _ = io.Copy(io.Discard, r.Body)
			<-r.Context().Done()
		},
		"not valid HTTP": func(w http.ResponseWriter, r *http.Request) {
			_, _ = io.Copy(io.Discard, r.Body)
			conn, _, _ := http.NewResponseController(w).Hijack()
			fmt.Fprintln(conn, r.URL.Path)
			_ = conn.Close()
		},
	} {
		server := httptest.NewServer(handle)
		receiver := Receiver{Kind: Slack, SecretURL: secret(t, server.URL+"/hush")}
		if want == "in time" {
			receiver.TimeoutSeconds = 1
		}
		if err := receiver.Send(t.Context(), example()); err == nil || !strings.Contains(err.Error(), want) ||
			strings.Contains(err.Error(), "hush") {
			t.Errorf("got %v, want %s", err, want)
		}
		server.Close()
	}
	for want, receiver := range map[string]Receiver{
		"must start with http": {SecretURL: secret(t, "hush%")},
		"not base64":           {URL: "https://riskmon.example", SigningKey: secret(t, "whsec_hush!")},
		"RISKMON_UNSET":        {SecretURL: secure.Secret{Env: "RISKMON_UNSET"}},
	} {
		if err := receiver.Ready(t.Context()); err == nil || !strings.Contains(err.Error(), want) ||
			strings.Contains(err.Error(), "hush") {
			t.Errorf("got %v, want %s", err, want)
		}
	}
}
