package book

import (
	"cmp"
	"fmt"
	"regexp"

	"github.com/riskmon/riskmon/engine/scenario"
)

// Home is the economy in which a book lends, and the currency in which it counts.
type Home struct {
	Economy scenario.Country `json:"economy"`
	// Currency is an ISO 4217 code.
	Currency string `json:"currency"`
}

// Home returns the bank's home: Canada unless it states an economy, and
// that economy's dollar unless it states a currency.
func (b Bank) Home() Home {
	if b.Economy == scenario.UnitedStates {
		return Home{b.Economy, cmp.Or(b.Currency, "USD")}
	}
	return Home{scenario.Canada, cmp.Or(b.Currency, "CAD")}
}

// HomeOf returns the home that the banks share. Their totals mean nothing if they share none.
func HomeOf(banks []Bank) (Home, error) {
	if len(banks) == 0 {
		return Bank{}.Home(), nil
	}
	home := banks[0].Home()
	for _, bank := range banks[1:] {
		if other := bank.Home(); other != home {
			return home, fmt.Errorf("bank %s is at home in %s and bank %s in %s; a book has one home",
				banks[0].ID, home, bank.ID, other)
		}
	}
	return home, nil
}

// String returns the home as "ca (CAD)".
func (h Home) String() string { return fmt.Sprintf("%s (%s)", h.Economy, h.Currency) }

var currencyCode = regexp.MustCompile(`^[A-Z]{3}$`)

func (p *Problems) home(b Bank) {
	if b.Economy != "" && b.Economy != scenario.Canada && b.Economy != scenario.UnitedStates {
		p.add("economy", fmt.Sprintf("is %q; use ca or us", b.Economy))
	}
	if b.Currency != "" && !currencyCode.MatchString(b.Currency) {
		p.add("currency", fmt.Sprintf("is %q; use a code of three capitals, such as CAD", b.Currency))
	}
}
