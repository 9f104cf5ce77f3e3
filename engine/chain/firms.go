package chain

import (
	"github.com/riskmon/riskmon/engine/internal/graph"
	"github.com/riskmon/riskmon/engine/internal/metric"
	ccastage "github.com/riskmon/riskmon/engine/internal/stages/cca"
	"github.com/riskmon/riskmon/engine/internal/stages/firms"
	systemicstage "github.com/riskmon/riskmon/engine/internal/stages/systemic"
	"github.com/riskmon/riskmon/events"
)

const (
	// FirmPrefix begins the entity of a listed firm's rows, before its ticker.
	FirmPrefix = firms.Prefix
	// AllFirms is the entity of contingent claims' totals over the listed firms.
	AllFirms = firms.Total
)

// FirmCurrencyKey returns the key of the row which says that the listed firms count in the given currency.
func FirmCurrencyKey(currency string) events.Key {
	return events.Key{Model: firms.Model.Name, Scenario: Observed, Entity: currency, Metric: firms.CountKey}
}

// InFirmCurrency names the currency in a unit of the listed firms' money, and leaves any other unit as it is.
func InFirmCurrency(unit Unit, currency string) Unit {
	if unit.Name != firms.Money.Name || currency == "" {
		return unit
	}
	named := metric.Billions(currency).Places(unit.Decimals)
	// The firms' amounts stand in tables beside no axis, and on a page with other currencies.
	named.Suffix += " " + currency
	return named
}

// GatherFirms is Signal and Gather for the roster's listed firms alone.
func (f *Front) GatherFirms(day events.Date) Inputs {
	f.signal(day, nil)
	return f.gather([]graph.Model{firms.Model})
}

// Firms runs all that Models runs on the roster's listed firms, and nothing else.
func (b *Back) Firms(in Inputs) Output {
	r := b.run(in)
	firms.Model.Compute(r)
	systemicstage.Model.Compute(r)
	ccastage.Roster(r)
	return outputOf(r, in.Statuses...)
}
