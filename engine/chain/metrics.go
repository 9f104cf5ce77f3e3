package chain

import (
	"github.com/riskmon/riskmon/engine/internal/metric"
	"github.com/riskmon/riskmon/engine/internal/stages/books"
	"github.com/riskmon/riskmon/engine/internal/stages/firms"
	"github.com/riskmon/riskmon/events"
)

type (
	// Metric declares one kind of row: its Key, plain Name, Unit and Meaning.
	Metric = metric.Metric
	// Unit says how a stored value is shown.
	Unit = metric.Unit
)

// ModelMetrics is all that one model declares. A key that ends in * is a family.
type ModelMetrics struct {
	Model, Title string
	Metrics      []Metric
}

// Metrics returns the declarations of every model that has rows. The caller must not change them.
func Metrics() []ModelMetrics {
	var all []ModelMetrics
	for _, model := range models {
		if len(model.Metrics) > 0 {
			all = append(all, ModelMetrics{model.Name, model.Title, model.Metrics})
		}
	}
	return all
}

// Describe returns the declaration of a row's metric. The key's Entity only tells whose currency money is in.
func Describe(key events.Key) (Metric, bool) {
	for i := range models {
		if models[i].Name == key.Model {
			declared, ok := metric.Find(models[i].Metrics, key.Metric)
			declared.Unit = firms.UnitFor(key.Entity, declared.Unit)
			return declared, ok
		}
	}
	return Metric{}, false
}

// DefaultCurrency is the bank book's in results that have no row with a CurrencyKey.
const DefaultCurrency = "CAD"

// CurrencyKey returns the key of the row which says that the bank book counts in the given currency.
func CurrencyKey(currency string) events.Key {
	return events.Key{Model: books.Model.Name, Scenario: Observed, Entity: currency, Metric: books.CountKey}
}
