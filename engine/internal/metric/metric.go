// Package metric declares what a model's rows mean. Panels, alert rules,
// messages and the reference page all read these declarations.
package metric

import "strings"

// Any ends the key of a family whose members the calibration names, such as the index's segments.
// In the family's name it stands for the member.
const Any = "*"

// Metric is the declaration of one kind of row.
type Metric struct {
	// Key is the row's metric field.
	Key string
	// Name is the plain name, as it would begin a sentence.
	Name string
	Unit Unit
	// Meaning is one or two sentences for an analyst.
	Meaning string
}

// New declares a metric.
func New(key, name string, unit Unit, meaning string) Metric {
	return Metric{Key: key, Name: name, Unit: unit, Meaning: meaning}
}

// Variant declares a metric that differs from m in one stated way.
func (m Metric) Variant(keySuffix, nameSuffix string) Metric {
	m.Key += keySuffix
	m.Name += ", " + nameSuffix
	return m
}

// Band declares the 5th and 95th percentiles of m.
func (m Metric) Band() []Metric {
	return []Metric{m.Variant("_p05", "5th percentile"), m.Variant("_p95", "95th percentile")}
}

// Fan declares the median of m and its Band.
func (m Metric) Fan() []Metric {
	return append([]Metric{m.Variant("_p50", "median")}, m.Band()...)
}

// Find returns the declaration of a key: its own, or else that of its family with the member named.
func Find(declared []Metric, key string) (Metric, bool) {
	for _, m := range declared {
		if m.Key == key {
			return m, true
		}
	}
	for _, m := range declared {
		prefix, isFamily := strings.CutSuffix(m.Key, Any)
		member, matches := strings.CutPrefix(key, prefix)
		if isFamily && matches {
			m.Key = key
			m.Name = strings.Replace(m.Name, Any, strings.ReplaceAll(member, "_", " "), 1)
			return m, true
		}
	}
	return Metric{}, false
}
