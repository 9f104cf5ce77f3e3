// Package words puts rows into plain words, from the metrics' declarations.
package words

import (
	"cmp"
	"fmt"
	"math"
	"strings"
	"sync"
	"unicode"
	"unicode/utf8"

	"github.com/riskmon/riskmon/engine/chain"
	"github.com/riskmon/riskmon/events"
	"github.com/riskmon/riskmon/schemas"
)

const mostDecimals = 6

// Name returns a metric's plain name, with its horizon if it has one.
func Name(key events.Key) string {
	name := Readable(key.Metric)
	if declared, ok := chain.Describe(key); ok {
		name = declared.Name
	}
	if key.Horizon != 0 {
		name += fmt.Sprintf(" in %d months", key.Horizon)
	}
	return name
}

// Figure names a row in full, as in "Fund outflows, adverse scenario" or "Severity, Canada".
func Figure(key events.Key) string {
	parts := []string{Name(key)}
	if key.Entity != events.System {
		parts = append(parts, Entity(key.Entity))
	}
	if key.Scenario != chain.Observed {
		parts = append(parts, strings.ReplaceAll(key.Scenario, "_", " ")+" scenario")
	}
	return strings.Join(parts, ", ")
}

func unitOf(key events.Key) chain.Unit {
	if declared, ok := chain.Describe(key); ok {
		return declared.Unit
	}
	return chain.Unit{Scale: 1, Decimals: 3}
}

// Value writes a value of a metric in its unit.
func Value(key events.Key, value float64) string { return unitOf(key).Format(value) }

// ValueIn is Value for a row of a result, which says what currency the banks' money is in.
func ValueIn(result *events.Result, key events.Key, value float64) string {
	return unitIn(result, key).Format(value)
}

func unitIn(result *events.Result, key events.Key) chain.Unit {
	unit := unitOf(key)
	for _, row := range result.Rows {
		if row.Key != chain.FirmCurrencyKey(row.Entity) {
			continue
		}
		if named := chain.InFirmCurrency(unit, row.Entity); named != unit {
			return named
		}
	}
	if !strings.HasSuffix(unit.Name, "billions") {
		return unit
	}
	banks := chain.DefaultCurrency
	for _, row := range result.Rows {
		if row.Key == chain.CurrencyKey(row.Entity) {
			banks = row.Entity
		}
	}
	currency, _, _ := strings.Cut(unit.In(banks).Name, " ")
	unit.Suffix += " " + currency
	return unit
}

// Change writes a difference between two values of a metric, with its sign.
// A change in a percentage is in percentage points.
func Change(key events.Key, change float64) string { return signed(unitOf(key), change) }

// FineChange is Change with the decimals that a small one needs to show.
func FineChange(key events.Key, change float64) string {
	unit := unitOf(key)
	for unit.Decimals < mostDecimals && math.Abs(change*unit.Scale) < math.Pow10(-unit.Decimals) {
		unit.Decimals++
	}
	return signed(unit, change)
}

func signed(unit chain.Unit, change float64) string {
	if unit.Suffix == "%" {
		unit.Suffix = " pp"
	}
	if unit.Name == "flag" {
		unit = chain.Unit{Scale: 1}
	}
	text := unit.Format(change)
	if change > 0 && text != unit.Format(0) {
		return "+" + text
	}
	return text
}

// Beside writes a value and the level that it is compared with, to as many decimals as tell them apart.
// The value spells out a unit that has no sign of its own.
func Beside(result *events.Result, key events.Key, value, level float64) (valueText, levelText string) {
	unit := unitIn(result, key)
	for value != level && unit.Format(value) == unit.Format(level) && unit.Decimals < mostDecimals {
		unit.Decimals++
	}
	valueText = unit.Format(value)
	if unit.Name == "standard deviations" {
		valueText += " " + unit.Name
	}
	return valueText, unit.Format(level)
}

// Negligible reports whether a change is too small to show in the metric's unit.
func Negligible(key events.Key, change float64) bool {
	unit := unitOf(key)
	return math.Abs(change*unit.Scale) < math.Pow10(-unit.Decimals)/2
}

var bundled = sync.OnceValues(func() (*schemas.Catalogue, error) { return schemas.NewCatalogue() })

// Entity names a country, a bundled series or a member of a book. A series keeps its id, which commands take.
func Entity(id string) string {
	switch id {
	case chain.US:
		return "United States"
	case chain.CA:
		return "Canada"
	}
	if catalogue, err := bundled(); err == nil {
		if series, ok := catalogue.Lookup(id); ok {
			return series.Name + " [" + id + "]"
		}
	}
	return Readable(id)
}

// Readable turns an id like bank_a or commercial_property into words. Ids with a dot, as of series, stay as they are.
func Readable(id string) string {
	if strings.Contains(id, ".") {
		return id
	}
	parts := strings.Split(id, "_")
	for i, word := range parts {
		if first, size := utf8.DecodeRuneInString(word); size > 0 && (i == 0 || size == len(word)) {
			parts[i] = string(unicode.ToUpper(first)) + word[size:]
		}
	}
	return strings.Join(parts, " ")
}

// InSentence lowers the first letter of a name, unless that begins an acronym or a proper noun.
func InSentence(name string) string {
	word, _, _ := strings.Cut(name, " ")
	first, size := utf8.DecodeRuneInString(word)
	isProper := word == "Baa" || word == "Canadian" || word == "Nasdaq"
	if size == 0 || isProper || word[size:] != strings.ToLower(word[size:]) {
		return name
	}
	return string(unicode.ToLower(first)) + name[size:]
}

// Date writes a day as 2 Jan 2006.
func Date(day events.Date) string { return day.Time().Format("2 Jan 2006") }

// List joins the first few items with commas and "and", and counts the rest.
func List(items []string, most int) string {
	switch n := len(items); {
	case n > most:
		return fmt.Sprintf("%s and %d more", strings.Join(items[:most], ", "), n-most)
	case n > 1:
		return strings.Join(items[:n-1], ", ") + " and " + items[n-1]
	}
	return strings.Join(items, "")
}

// Model returns a model's title.
func Model(name string) string {
	for _, model := range chain.Metrics() {
		if model.Model == name {
			return model.Title
		}
	}
	return name
}

// EntityIn is Entity, unless a result has a name for it.
func EntityIn(result *events.Result, id string) string { return cmp.Or(result.NameOf(id), Entity(id)) }

// TitleOf returns what an alert's summary says before its entity and its figures.
func TitleOf(alert *events.Alert) string {
	title, _, _ := strings.Cut(alert.Summary, ": ")
	if alert.Entity != events.System || strings.HasSuffix(title, " (system)") {
		title, _, _ = strings.Cut(title, " (")
	}
	return title
}

// EntityOf returns the name that an alert's summary gives its entity.
func EntityOf(alert *events.Alert) string {
	start, end := strings.Index(alert.Summary, " ("), strings.LastIndex(alert.Summary, "): ")
	if start < 0 || end < start {
		return Entity(alert.Entity)
	}
	if name := alert.Summary[start+len(" (") : end]; name != alert.Entity {
		return name
	}
	return Entity(alert.Entity)
}
