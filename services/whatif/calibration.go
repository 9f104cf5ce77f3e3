package whatif

import (
	"fmt"
	"maps"
	"slices"
	"strconv"
	"strings"

	"github.com/go-json-experiment/json"
	"github.com/go-json-experiment/json/jsontext"

	"github.com/riskmon/riskmon/engine/chain"
)

// policyKeys gives short names to the funds' policies. All but selling take a unit.
var policyKeys = map[string]string{
	"selling":         "ceto.policy.selling",
	"gate":            "ceto.policy.gate",
	"swing":           "ceto.policy.swing_factor",
	"swing_threshold": "ceto.policy.swing_threshold",
}

// boundedKeys begins the keys that set no number of draws, rounds, lots or months. mfraf.draws has a cap of its own.
var boundedKeys = []string{
	"run.seed", "run.rate_shock", "ceto.policy.", "ceto.supply.", "ceto.dealer_", "mfraf.", "tdsa.", "ramm.market.",
	"coupled.links.", "coupled.price_impact", "coupled.equity_cost_elasticity", "reverse.limits.",
	"ceto.flow_lag", "scenarios.severe.",
}

// MostBoundedDraws caps mfraf.draws in a bounded question, unless the run itself has more.
const MostBoundedDraws = 5000

// tree is nested JSON objects. Its leaves are jsontext.Value.
type tree map[string]any

func (t tree) put(key string, value jsontext.Value) {
	first, rest, nested := strings.Cut(key, ".")
	if !nested {
		t[key] = value
		return
	}
	branch, ok := t[first].(tree)
	if !ok {
		branch = tree{}
		t[first] = branch
	}
	branch.put(rest, value)
}

// leaves maps each dotted key of a JSON object to its value. A list is one value.
func leaves(prefix string, object jsontext.Value, into map[string]jsontext.Value) {
	var members map[string]jsontext.Value
	if object.Kind() != '{' || json.Unmarshal(object, &members) != nil {
		into[strings.TrimSuffix(prefix, ".")] = object
		return
	}
	for name, value := range members {
		leaves(prefix+name+".", value, into)
	}
}

// recalibrate applies all the changes before it checks the result, as one may depend on another.
func recalibrate(base chain.Calibration, changes []change, bounded bool) (chain.Calibration, error) {
	text, err := json.Marshal(base)
	if err != nil {
		return base, err
	}
	known, overrides := map[string]jsontext.Value{}, tree{}
	leaves("", text, known)
	for _, c := range changes {
		key, value, err := c.setting(known)
		if err != nil {
			return base, err
		}
		if bounded && (key == "mfraf.markets.lot_share" ||
			!slices.ContainsFunc(boundedKeys, func(start string) bool { return strings.HasPrefix(key, start) })) {
			return base, c.errorf("this key can make a run much longer, so only the riskmon whatif command takes it")
		}
		known[key] = value
		overrides.put(key, value)
	}
	if text, err = json.Marshal(overrides, json.Deterministic(true)); err != nil {
		return base, err
	}
	changed, err := base.With(text)
	if most := max(MostBoundedDraws, base.MFRAF.Draws); err == nil && bounded && changed.MFRAF.Draws > most {
		err = fmt.Errorf("mfraf.draws may be at most %d here; the riskmon whatif command takes more", most)
	}
	return changed, err
}

// setting returns the calibration key that a change names, and its new value.
func (c change) setting(known map[string]jsontext.Value) (key string, value jsontext.Value, err error) {
	key, isPolicy := policyKeys[c.name]
	if !isPolicy {
		key = c.name
	}
	old, exists := known[key]
	if !exists {
		return "", nil, c.unknown(known)
	}
	value = jsontext.Value(c.value)
	switch {
	case old.Kind() == '0' && (isPolicy || c.operator != set || !value.IsValid() || value.Kind() != '0'):
		m := measure{multiple.units, fmt.Sprintf("the calibration's own terms, with no unit; it is now %s", old)}
		if isPolicy {
			m = rate
		}
		now, _ := strconv.ParseFloat(string(old), 64) // JSON's numbers are Go's
		changed, err := c.level(now, m)
		return key, strconv.AppendFloat(nil, changed, 'f', -1, 64), err
	case c.operator != set:
		return "", nil, c.errorf("%s is not a number; set it with =", key)
	case old.Kind() == '"':
		value, err = json.Marshal(strings.Trim(c.value, `"`))
	case !value.IsValid() || value.Kind() != old.Kind() && (!isBool(value) || !isBool(old)):
		err = c.errorf("give the value as JSON of the same kind as now: %.120s", old)
	}
	return key, value, err
}

func isBool(value jsontext.Value) bool { return value.Kind() == 't' || value.Kind() == 'f' }

func (c change) unknown(known map[string]jsontext.Value) error {
	names := slices.Concat(marketNames(), slices.Sorted(maps.Keys(policyKeys)), slices.Sorted(maps.Keys(known)))
	if guesses := likeliest(c.name, names); len(guesses) > 0 {
		return c.errorf("there is no input or calibration key of this name; did you mean %s?",
			strings.Join(guesses, " or "))
	}
	return c.errorf("there is no input or calibration key of this name; `riskmon whatif --help` lists them")
}
