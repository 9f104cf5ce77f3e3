package alerter

import (
	"bufio"
	"io"
	"maps"
	"net/http"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"testing"
	"time"

	"github.com/go-json-experiment/json"

	"github.com/riskmon/riskmon/events"
	"github.com/riskmon/riskmon/services/alerter/notify"
	"github.com/riskmon/riskmon/services/testenv"
)

// startAlertmanager returns the URL of a real server on a loopback port of its own choice, with clustering off.
func startAlertmanager(t *testing.T) string {
	program, err := exec.LookPath("prometheus-alertmanager")
	if err != nil {
		testenv.Missing(t, "prometheus-alertmanager on PATH")
	}
	dir := t.TempDir()
	config := filepath.Join(dir, "config.yml")
	testenv.OK(t, os.WriteFile(config, []byte("route: {receiver: nobody}\nreceivers: [{name: nobody}]\n"), 0o600))
	server := exec.CommandContext(t.Context(), program, "--config.file="+config, "--storage.path="+dir,
		"--web.listen-address=127.0.0.1:0", "--cluster.listen-address=")
	log, err := server.StderrPipe()
	testenv.OK(t, err)
	testenv.OK(t, server.Start())
	t.Cleanup(func() { _ = server.Wait() })
	listening := regexp.MustCompile(`Listening on.*address=(127\.0\.0\.1:[1-9]\d*)`)
	for lines := bufio.NewScanner(log); lines.Scan(); {
		if found := listening.FindStringSubmatch(lines.Text()); found != nil {
			go func() { _, _ = io.Copy(io.Discard, log) }()
			return "http://" + found[1]
		}
	}
	t.Fatal("Alertmanager ended before it listened")
	return ""
}

type activeAlert struct {
	Labels       map[string]string `json:"labels"`
	Annotations  map[string]string `json:"annotations"`
	EndsAt       time.Time         `json:"endsAt"`
	GeneratorURL string            `json:"generatorURL"`
}

func TestAlertmanager(t *testing.T) {
	address, r := startAlertmanager(t), newRig(t, events.Live)
	var active []activeAlert
	until := func(what string, holds func() bool) {
		testenv.Eventually(t, what, func() bool {
			response, err := http.Get(address + "/api/v2/alerts")
			testenv.OK(t, err)
			defer func() { _ = response.Body.Close() }()
			active = nil
			testenv.OK(t, json.UnmarshalRead(response.Body, &active))
			return holds()
		})
	}
	receiver := notify.Receiver{Name: "am", Kind: notify.Alertmanager, URL: address, ResendSeconds: 1}
	stop := r.start(receiver)
	r.tick(fresh, high)
	until("the alert is active", func() bool { return len(active) == 1 })
	labels := map[string]string{
		"alertname": "fsi_high",
		"entity":    "us",
		"severity":  "critical",
		"timeline":  "live",
		"service":   "riskmon",
	}
	if got := active[0]; !maps.Equal(got.Labels, labels) || got.Annotations["value"] != "0.9" ||
		got.Annotations["threshold"] != "0.5" ||
		got.Annotations["provenance"] != "observed" || got.GeneratorURL != "https://riskmon.example/runs/live.1" {
		t.Errorf("Alertmanager holds %+v", got)
	}
	ends := active[0].EndsAt
	until("the alert is re-sent", func() bool { return len(active) == 1 && active[0].EndsAt.After(ends) })
	stop()

	// After the restart the alert lasts for hours, so only a notice can resolve it.
	receiver.ResendSeconds = 3600
	r.start(receiver)
	until("the alert is re-sent after a restart", func() bool {
		return len(active) == 1 && time.Until(active[0].EndsAt) > time.Hour
	})
	r.tick(fresh, low)
	until("the alert is resolved", func() bool { return len(active) == 0 })
	testenv.Eventually(t, "nothing is left to re-send", func() bool { return len(r.round("am").Firing) == 0 })
}
