// Package rules turns results into alerts. It has no I/O and no clock: the same results in the same
// order give the same alerts, in a service or in a backtest.
package rules

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"regexp"
	"slices"

	"github.com/goccy/go-yaml"

	"github.com/riskmon/riskmon/schemas"
)

const longestHold = 260

var ruleName = regexp.MustCompile(`^[a-z][a-z0-9_]{0,63}$`)

// Severity says how urgent an alert is.
type Severity string

// Rank orders info, warning and critical from 0. It is negative for any other word.
func (s Severity) Rank() int { return slices.Index([]Severity{"info", "warning", "critical"}, s) }

// Rule says when a metric deserves an alert. Where it has the name of a default rule,
// the fields left out keep that rule's values.
type Rule struct {
	Name     string `json:"name"`
	Disabled bool   `json:"disabled,omitzero"`
	// Title opens the alert's summary. The default is the name.
	Title string `json:"title,omitzero"`
	// Severity is info, warning (the default) or critical.
	Severity Severity `json:"severity,omitzero"`
	// Watch is model/scenario/entity/metric[@months]. The entity may end in *; each has a state of its own.
	Watch string `json:"watch,omitzero"`
	// Except lists entities to leave out; each may end in *.
	Except []string `json:"except,omitzero"`
	// A rule has one of Above and Below.
	Above *Threshold `json:"above,omitzero"`
	Below *Threshold `json:"below,omitzero"`
	// An alert resolves once the value is back past the threshold by Hysteresis·|threshold| + Margin.
	Hysteresis *float64 `json:"hysteresis,omitzero"`
	Margin     *float64 `json:"margin,omitzero"`
	// HoldDays is how many market days must close in breach before the day on which the rule fires.
	HoldDays *int `json:"hold_days,omitzero"`
	// Drivers picks the rows whose largest three go into the alert.
	// An entity of * means the alert's own if Watch has a * too, and otherwise any.
	Drivers string `json:"drivers,omitzero"`
	// Cause picks the row that says why an entity is in breach, and makes receivers hear of the rule's
	// alerts together: those that begin in one run, and later ones whose row has the same metric and value.
	Cause string `json:"cause,omitzero"`
}

// Threshold has exactly one field set.
type Threshold struct {
	Value *float64 `json:"value,omitzero"`
	// Row is another row of the same result. An entity of * means the watched one.
	Row  string `json:"row,omitzero"`
	Past *Past  `json:"past,omitzero"`
}

// WithDefaults returns the default rules, changed, disabled and extended by the given ones.
func WithDefaults(changes []Rule) ([]Rule, error) {
	var all []Rule
	if err := yaml.UnmarshalWithOptions([]byte(schemas.Alerts), &all, yaml.Strict()); err != nil {
		return nil, fmt.Errorf("default alert rules: %w", err)
	}
	for i, change := range changes {
		named := func(r Rule) bool { return r.Name == change.Name }
		switch at := slices.IndexFunc(all, named); {
		case slices.ContainsFunc(changes[:i], named):
			return nil, fmt.Errorf("rule %.80q is listed twice", change.Name)
		case at >= 0:
			all[at] = change.over(all[at])
		case change.Watch == "":
			return nil, fmt.Errorf("rule %.80q is not a default rule, so it needs watch; or check its spelling", change.Name)
		default:
			all = append(all, change)
		}
	}
	return slices.DeleteFunc(all, func(r Rule) bool { return r.Disabled }), nil
}

func (r Rule) over(base Rule) Rule {
	r.Title, r.Severity = cmp.Or(r.Title, base.Title), cmp.Or(r.Severity, base.Severity)
	r.Watch, r.Drivers = cmp.Or(r.Watch, base.Watch), cmp.Or(r.Drivers, base.Drivers)
	r.Hysteresis, r.Margin = cmp.Or(r.Hysteresis, base.Hysteresis), cmp.Or(r.Margin, base.Margin)
	r.HoldDays, r.Cause = cmp.Or(r.HoldDays, base.HoldDays), cmp.Or(r.Cause, base.Cause)
	if r.Except == nil {
		r.Except = base.Except
	}
	if r.Above == nil && r.Below == nil {
		r.Above, r.Below = base.Above, base.Below
	}
	return r
}

// check is a rule that has been found sound, ready to evaluate.
type check struct {
	Rule
	watch, against, drivers, cause selector
	threshold                      Threshold
	// side is 1 for a rule that fires above its threshold and -1 for one that fires below.
	side               float64
	hysteresis, margin float64
	hold               int
}

func newCheck(r Rule) (c *check, err error) {
	r.Title, r.Severity = cmp.Or(r.Title, r.Name), cmp.Or(r.Severity, "warning")
	c = &check{Rule: r, hysteresis: orZero(r.Hysteresis), margin: orZero(r.Margin), hold: orZero(r.HoldDays)}
	switch {
	case !ruleName.MatchString(r.Name):
		return nil, errors.New("name must be up to 64 lower-case letters, digits and underscores, starting with a letter")
	case r.Severity.Rank() < 0:
		return nil, fmt.Errorf("severity is %.40q; use info, warning or critical", r.Severity)
	case !(c.hysteresis >= 0 && c.hysteresis < 1):
		return nil, errors.New("hysteresis is a share of the threshold, from 0 to under 1")
	case c.margin < 0 || !finite(c.margin):
		return nil, errors.New("margin must be a finite number, zero or more")
	case c.hold < 0 || c.hold > longestHold:
		return nil, fmt.Errorf("hold_days must be from 0 to %d", longestHold)
	case (r.Above == nil) == (r.Below == nil):
		return nil, errors.New("give one of above and below")
	}
	if c.watch, err = parseSelector(r.Watch); err != nil {
		return nil, fmt.Errorf("watch: %w", err)
	}
	if isPattern(c.watch.Metric) {
		return nil, errors.New("watch must name one metric")
	}
	if r.Drivers != "" {
		if c.drivers, err = parseSelector(r.Drivers); err != nil {
			return nil, fmt.Errorf("drivers: %w", err)
		}
	}
	if r.Cause != "" {
		if c.cause, err = parseSelector(r.Cause); err != nil {
			return nil, fmt.Errorf("cause: %w", err)
		}
	}
	c.threshold, c.side = *cmp.Or(r.Above, r.Below), 1
	if r.Below != nil {
		c.side = -1
	}
	if err := c.readThreshold(); err != nil {
		return nil, fmt.Errorf("%s: %w", c.direction(), err)
	}
	return c, nil
}

func (c *check) readThreshold() (err error) {
	switch t := c.threshold; t {
	case Threshold{}:
	case Threshold{Value: t.Value}:
		if !finite(*t.Value) {
			return errors.New("value must be a finite number")
		}
		return nil
	case Threshold{Past: t.Past}:
		return t.Past.validate()
	case Threshold{Row: t.Row}:
		if c.against, err = parseSelector(t.Row); err != nil {
			return fmt.Errorf("row: %w", err)
		}
		if one := c.against.about("one"); isPattern(one.Metric) || isPattern(one.Entity) {
			return errors.New("row must name one metric, and one entity or *")
		}
		return nil
	}
	return errors.New("give one of value, row and past")
}

func (c *check) direction() string {
	if c.side < 0 {
		return "below"
	}
	return "above"
}

func (c *check) covers(entity string) bool {
	return matches(c.watch.Entity, entity) && !slices.ContainsFunc(c.Except, func(pattern string) bool {
		return matches(pattern, entity)
	})
}

func (c *check) breached(value, threshold float64) bool { return c.side*(value-threshold) > 0 }

// release is the level at which a firing alert resolves.
func (c *check) release(threshold float64) float64 {
	return threshold - c.side*(c.hysteresis*math.Abs(threshold)+c.margin)
}

func finite(x float64) bool { return !math.IsNaN(x) && !math.IsInf(x, 0) }

func orZero[T any](p *T) (value T) {
	if p != nil {
		value = *p
	}
	return value
}
