package dashboards

import (
	"cmp"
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
	return cmp.Or(newestCurrency(source, upTo, chain.CurrencyKey), chain.DefaultCurrency)
}

// newestCurrency returns the entity of the newest row that has such a key, or nothing.
func newestCurrency(source Source, upTo events.Date, keyOf func(currency string) events.Key) string {
	currency, found := "", false
	var newest events.Date
	for _, key := range source.Keys(keyOf("").Model) {
		if key != keyOf(key.Entity) {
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
	return p.withEachUnit(func(u chain.Unit) chain.Unit { return u.In(currency) })
}

// InCurrencies is In for the currencies that the banks and the listed firms have on a day.
func (p *Panel) InCurrencies(source Source, day events.Date) *Panel {
	banks, firms := BankCurrency(source, day), newestCurrency(source, day, chain.FirmCurrencyKey)
	return p.withEachUnit(func(u chain.Unit) chain.Unit { return chain.InFirmCurrency(u.In(banks), firms) })
}

func (p *Panel) withEachUnit(restate func(chain.Unit) chain.Unit) *Panel {
	named := *p
	named.Unit = Unit(restate(chain.Unit(p.Unit)))
	named.Series = slices.Clone(p.Series)
	for i, s := range named.Series {
		named.Series[i].Unit = Unit(restate(chain.Unit(s.Unit)))
	}
	return &named
}
