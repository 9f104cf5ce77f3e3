package alerter

import (
	"os"
	"slices"
	"strings"
	"testing"

	"github.com/goccy/go-yaml"

	"github.com/riskmon/riskmon/services/alerter/rules"
	"github.com/riskmon/riskmon/services/testenv"
)

func decode(text string) (Options, error) {
	options := DefaultOptions()
	if err := yaml.UnmarshalWithOptions([]byte(text), &options, yaml.Strict()); err != nil {
		return options, err
	}
	return options, options.Validate()
}

func TestRulesChangeByName(t *testing.T) {
	options, err := decode(`
rules:
  - {name: fsi_high, hysteresis: 0, above: {value: 0.8}}
  - {name: feed_stale, disabled: true}
  - {name: mine, watch: ceto/adverse/system/premium_bps, above: {value: 100}}`)
	testenv.OK(t, err)
	inForce, err := rules.WithDefaults(options.Rules)
	testenv.OK(t, err)
	if r := inForce[0]; *r.Hysteresis != 0 || *r.Above.Value != 0.8 || r.Above.Row != "" ||
		r.Watch != "fsi/observed/*/value" || r.Severity != "critical" {
		t.Errorf("fsi_high became %+v", r)
	}
	if slices.ContainsFunc(inForce, func(r rules.Rule) bool { return r.Name == "feed_stale" }) ||
		inForce[len(inForce)-1].Name != "mine" {
		t.Errorf("in force: %+v", inForce)
	}
}

func TestBadOptionsAreExplained(t *testing.T) {
	const slack = "name: a, kind: slack, secret_url: {env: A}"
	for text, want := range map[string]string{
		"fresh_minutes: 0":                                                            "fresh_minutes",
		"rules: [{name: fsi_hihg, disabled: true}]":                                   "check its spelling",
		"rules: [{name: fsi_high}, {name: fsi_high}]":                                 "twice",
		"rules: [{name: fsi_high, hold: 2}]":                                          `unknown field "hold"`,
		"rules: [{name: fsi_high, hold_days: -1}]":                                    `rule "fsi_high": hold_days`,
		"rules: [{name: fsi_high, hysteresis: 15}]":                                   "share of the threshold",
		"rules: [{name: fsi_high, margin: .nan}]":                                     "margin must be",
		"rules: [{name: fsi_high, severity: loud}]":                                   "info, warning or critical",
		"rules: [{name: fsi_high, watch: fsi/value}]":                                 "model/scenario/entity/metric",
		"rules: [{name: fsi_high, watch: a/*/c/d}]":                                   "* only at the end",
		"rules: [{name: fsi_high, watch: a/b/c/*}]":                                   "one metric",
		"rules: [{name: fsi_high, drivers: a/b/c/d@x}]":                               "number of months",
		"rules: [{name: fsi_high, above: {value: .inf}}]":                             "above: value must be",
		"rules: [{name: fsi_high, above: {row: a/b/c*/d}}]":                           "one entity",
		"rules: [{name: fsi_high, below: {value: 1, row: a/b/c/d}}]":                  "below: give one of",
		"rules: [{name: fsi_high, above: {past: {days: 5}}}]":                         "min_days",
		"rules: [{name: mine, watch: a/b/c/d}]":                                       "one of above and below",
		"rules: [{name: My Rule, watch: a/b/c/d, above: {value: 1}}]":                 "lower-case",
		"receivers: [{" + slack + "}, {" + slack + "}]":                               "receivers[1]: an earlier",
		"receivers: [{" + slack + ", rules: [nope]}]":                                 "not a rule in force",
		"receivers: [{" + slack + ", user: me}]":                                      "user with password",
		"receivers: [{name: a, kind: pigeon}]":                                        "kind must be",
		"receivers: [{name: a, kind: slack, url: 'https://a.example/hush'}]":          "is a secret",
		"receivers: [{name: a, kind: webhook, url: 'https://a.example'}]":             "needs signing_key",
		"receivers: [{name: a, kind: alertmanager, url: 'a.example:9093'}]":           "must start with http",
		"receivers: [{name: a, kind: alertmanager, url: 'http://me:hush@a.example'}]": "holds credentials",
	} {
		if _, err := decode(text); err == nil || !strings.Contains(err.Error(), want) ||
			strings.Contains(err.Error(), "hush") {
			t.Errorf("%s gave %v, want %s", text, err, want)
		}
	}
}

func TestDocumentedExampleIsValid(t *testing.T) {
	page, err := os.ReadFile("../../docs/alerts.md")
	testenv.OK(t, err)
	_, example, _ := strings.Cut(string(page), "```yaml\nalerts:\n")
	example, _, _ = strings.Cut(example, "```")
	if options, err := decode(example); err != nil || len(options.Rules) == 0 || len(options.Receivers) == 0 {
		t.Errorf("got %+v, %v", options, err)
	}
}
