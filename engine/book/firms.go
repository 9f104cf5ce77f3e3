package book

import (
	"fmt"
	"strings"
	"unicode"
)

// MaxFirms bounds a roster of listed firms.
const MaxFirms = 2000

// FirmRoster is the listed firms that the measures from market prices follow.
type FirmRoster struct {
	// Index is the market: the entity of firm_price events, or a series of the catalogue.
	Index string `json:"index"`
	// Currency is the ISO 4217 code of market values and accounts.
	Currency string `json:"currency"`
	// Firms are tickers, as Ticker writes them.
	Firms []string `json:"firms"`
	// StateVariables condition ΔCoVaR: entities of state_variable events, or catalogue series.
	StateVariables []string `json:"state_variables,omitempty"`
}

// Ticker returns a name in lower case, with one underscore for each run of anything but letters,
// digits, dots and hyphens. It can then stand in a result's path and an alert rule.
func Ticker(name string) string {
	words := strings.FieldsFunc(strings.ToLower(name), func(r rune) bool {
		return !unicode.IsLetter(r) && !unicode.IsDigit(r) && r != '.' && r != '-'
	})
	return strings.Join(words, "_")
}

// Check lists what is wrong with the roster. One without firms is valid, and ends the measures.
func (r FirmRoster) Check() Problems {
	const maxStateVariables = 30
	var p Problems
	if !currencyCode.MatchString(r.Currency) {
		p.add("currency", fmt.Sprintf("is %.20q; use a code such as USD", r.Currency))
	}
	if len(r.Firms) > MaxFirms {
		p.add("firms", fmt.Sprintf("has %d entries; the limit is %d", len(r.Firms), MaxFirms))
		return p
	}
	if n := len(r.StateVariables); n > maxStateVariables {
		p.add("state_variables", fmt.Sprintf("has %d entries; the limit is %d", n, maxStateVariables))
		return p
	}
	priced, variables := map[string]bool{}, map[string]bool{}
	p.ticker("index", r.Index, priced)
	for i, id := range r.Firms {
		p.ticker(fmt.Sprintf("firms[%d]", i), id, priced)
	}
	for i, id := range r.StateVariables {
		p.ticker(fmt.Sprintf("state_variables[%d]", i), id, variables)
	}
	return p
}

func (p *Problems) ticker(field, id string, seen map[string]bool) {
	const maxBytes = 60
	switch {
	case Ticker(id) == "" || len(id) > maxBytes:
		p.add(field, fmt.Sprintf("is %.70q; give a name of 1 to %d bytes", id, maxBytes))
	case id != Ticker(id):
		p.add(field, fmt.Sprintf("is %q; write it as %q", id, Ticker(id)))
	case seen[id]:
		p.add(field, fmt.Sprintf("repeats %q", id))
	}
	seen[id] = true
}
