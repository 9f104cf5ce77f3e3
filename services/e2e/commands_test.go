package e2e

import (
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/riskmon/riskmon/services/testenv"
)

func TestDemoIsLabelledAndTheSameEveryTime(t *testing.T) {
	testenv.Long(t)
	t.Parallel()
	config, outs := testenv.File(t, "riskmon.yaml", lightModels), []string{t.TempDir(), t.TempDir()}
	first := riskmon(t, "demo", "--once", "--config", config, "--out", outs[0])
	if summary := first.succeed(); !regexp.MustCompile(`(?s)US stress index.*simulated.*fsi_high +us`).MatchString(summary) {
		t.Errorf("the summary is:\n%s", summary)
	}
	if !regexp.MustCompile(`(?s)^SIMULATED DATA.*ALERT fsi_high us firing.*262 of 262 days`).MatchString(first.stderr.String()) {
		t.Errorf("the progress is:\n%s", &first.stderr)
	}
	// On one core, as results must not depend on how draws are shared out.
	launch(t, []string{"GOMAXPROCS=1"}, testenv.Binary(t), "demo", "--once",
		"--config", config, "--out", outs[1]).succeed()
	for _, name := range []string{"metrics.csv", "alerts.csv", "report.html"} {
		if testenv.Read(t, outs[0], name) != testenv.Read(t, outs[1], name) {
			t.Errorf("%s differs between two runs", name)
		}
	}
	if strings.Contains(testenv.Read(t, outs[0], "metrics.csv"), ",observed\n") {
		t.Error("a simulated row is labelled observed")
	}
}

func TestStoppingAWatchedDemoIsNoFailure(t *testing.T) {
	t.Parallel()
	demo := riskmon(t, "demo", "--listen", "127.0.0.1:0", "--speed", "1")
	demo.await("The page is at", 1)
	demo.terminate()
	if strings.Contains(demo.stderr.String(), "resumes") {
		t.Errorf("it offers to resume what it has not kept:\n%s", &demo.stderr)
	}
}

func TestMistakesEndWithOneLineThatNamesTheCure(t *testing.T) {
	t.Parallel()
	closed, old := freeAddress(t), testenv.File(t, "VIXCLS.csv", "DATE,VIXCLS\n2001-01-02,20\n")
	for reason, args := range map[string]string{
		"use 2008, 2013 or 2020":                 "replay 1999",
		"give both --from and --to":              "replay --from 2008-01-01",
		"no business day":                        "replay --from 2008-02-01 --to 2008-01-01",
		"--data that covers those dates":         "replay 2008 --data " + old,
		"cannot use the live timeline":           "demo --timeline live",
		"the services are":                       "serve --only trackr",
		"without authentication":                 "serve --listen 0.0.0.0:0",
		"cannot reach Kafka at " + closed:        "serve --kafka " + closed,
		"cannot reach NATS at " + closed:         "serve --nats nats://user:hunter2@" + closed,
		"cannot use ClickHouse at " + closed:     "demo --clickhouse clickhouse://user:hunter2@" + closed,
		"there is no state folder":               "explain last",
		"cannot be dropped":                      "drop live",
		"use one of clearing":                    "model clearance -",
		"unknown flag: --fast; see `riskmon dem": "demo --fast",
	} {
		t.Run(args, func(t *testing.T) {
			p := riskmon(t, append(strings.Fields(args), "--state", filepath.Join(t.TempDir(), "state"))...)
			if p.refuse(reason); p.stdout.String() != "" || strings.Contains(p.stderr.String(), "hunter2") {
				t.Errorf("it printed %q and %q", &p.stdout, &p.stderr)
			}
		})
	}
}
