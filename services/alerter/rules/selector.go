package rules

import (
	"fmt"
	"strconv"
	"strings"

	"github.com/riskmon/riskmon/events"
)

// selector picks rows. Its text is model/scenario/entity/metric, with @months after it for a horizon.
// Entity and Metric may end in *, which stands for any text.
type selector events.Key

func parseSelector(text string) (selector, error) {
	parts := strings.Split(text, "/")
	n := len(parts)
	if n < 4 {
		return selector{}, fmt.Errorf("%.80q is not model/scenario/entity/metric", text)
	}
	metric, months, dated := strings.Cut(parts[n-1], "@")
	s := selector{Model: parts[0], Scenario: parts[1], Entity: strings.Join(parts[2:n-1], "/"), Metric: metric}
	if dated {
		var err error
		if s.Horizon, err = strconv.Atoi(months); err != nil || s.Horizon < 0 {
			return s, fmt.Errorf("%.80q needs a number of months after @", text)
		}
	}
	if s.Model == "" || s.Scenario == "" || s.Entity == "" || s.Metric == "" {
		return s, fmt.Errorf("%.80q has an empty part", text)
	}
	if strings.Contains(s.Model+s.Scenario+strings.TrimSuffix(s.Entity, "*")+strings.TrimSuffix(s.Metric, "*"), "*") {
		return s, fmt.Errorf("%.80q may have * only at the end of the entity or the metric", text)
	}
	return s, nil
}

func (s selector) picks(key *events.Key) bool {
	return key.Model == s.Model && key.Scenario == s.Scenario && key.Horizon == s.Horizon &&
		matches(s.Metric, key.Metric) && matches(s.Entity, key.Entity)
}

// about makes an entity of * mean the given one.
func (s selector) about(entity string) selector {
	if s.Entity == "*" {
		s.Entity = entity
	}
	return s
}

func isPattern(text string) bool { return strings.HasSuffix(text, "*") }

func matches(pattern, text string) bool {
	if prefix, ok := strings.CutSuffix(pattern, "*"); ok {
		return strings.HasPrefix(text, prefix)
	}
	return pattern == text
}
