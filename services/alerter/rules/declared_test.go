package rules

import (
	"cmp"
	"testing"

	"github.com/riskmon/riskmon/engine/chain"
	"github.com/riskmon/riskmon/events"
	"github.com/riskmon/riskmon/services/testenv"
)

func TestDefaultRulesWatchDeclaredMetrics(t *testing.T) {
	defaults, err := WithDefaults(nil)
	testenv.OK(t, err)
	for _, rule := range defaults {
		for _, text := range []string{rule.Watch, rule.Drivers, cmp.Or(rule.Above, rule.Below).Row} {
			if text == "" {
				continue
			}
			s, err := parseSelector(text)
			testenv.OK(t, err)
			if !picksDeclared(s) {
				t.Errorf("%s reads %s, which no model declares", rule.Name, text)
			}
		}
	}
}

func picksDeclared(s selector) bool {
	if _, ok := chain.Describe(events.Key(s)); ok {
		return true
	}
	for _, model := range chain.Metrics() {
		for _, m := range model.Metrics {
			if model.Model == s.Model && matches(s.Metric, m.Key) {
				return true
			}
		}
	}
	return false
}
