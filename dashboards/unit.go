package dashboards

import (
	"slices"

	"github.com/riskmon/riskmon/engine/chain"
	"github.com/riskmon/riskmon/events"
)

// Unit says how a stored value is shown: times Scale, to Decimals places, then Suffix.
// Stored values are never scaled. A series has the unit with which its metric is declared.
type Unit chain.Unit

// Format writes a stored value for a reader.
func (u Unit) Format(value float64) string { return chain.Unit(u).Format(value) }

// Decimal writes a number with thousands separators and a true minus sign, and never as minus zero.
func Decimal(value float64, decimals int) string {
	return Unit{Scale: 1, Decimals: decimals}.Format(value)
}

// BankCurrency returns the currency of the bank book on the last day, up to the given one, that has results.
func BankCurrency(source Source, upTo events.Date) string {
	currency, found := chain.DefaultCurrency, false
	var newest events.Date
	for _, key := range source.Keys(chain.CurrencyKey("").Model) {
		if key != chain.CurrencyKey(key.Entity) {
			continue
		}
		day, ok := source.LastDay(key, upTo)
		if ok && (!found || day > newest || day == newest && key.Entity > currency) {
			currency, newest, found = key.Entity, day, true
		}
	}
	return currency
}

// In returns a copy of the panel in which the units of the banks' money name their currency.
func (p *Panel) In(currency string) *Panel {
	named := *p
	named.Unit = Unit(chain.Unit(p.Unit).In(currency))
	named.Series = slices.Clone(p.Series)
	for i, s := range named.Series {
		named.Series[i].Unit = Unit(chain.Unit(s.Unit).In(currency))
	}
	return &named
}
