package books

import (
	"fmt"
	"slices"

	"github.com/riskmon/riskmon/engine/illustrative"
	"github.com/riskmon/riskmon/services/feed/table"
)

// templateHouseholds matches the bundled population, so that an unchanged template is recognised as illustrative.
const templateHouseholds = 10_000

// Kinds lists the books that have a template.
func Kinds() []string { return []string{"funds", "banks", "interbank", "households"} }

// Template returns the tables of one kind of book, filled with the illustrative book for a year.
func Template(kind string, year int) ([]table.Grid, error) {
	switch kind {
	case "funds":
		return []table.Grid{fundForm.grid(slices.Concat(illustrative.Funds(year), illustrative.ListedFunds()))}, nil
	case "banks":
		return bankGrids(illustrative.Banks(year)), nil
	case "interbank":
		return []table.Grid{exposureForm.grid(illustrative.Exposures(year))}, nil
	case "households":
		return []table.Grid{householdForm.grid(illustrative.Households(templateHouseholds))}, nil
	}
	return nil, fmt.Errorf("there is no template for %q; use one of %v", kind, Kinds())
}

func bankGrids(banks []bank) []table.Grid {
	var securities []security
	var loans []loan
	for _, b := range banks {
		for _, s := range b.Securities {
			securities = append(securities, security{b.ID, s})
		}
		for _, l := range b.Loans {
			loans = append(loans, loan{b.ID, l})
		}
	}
	return []table.Grid{bankForm.grid(banks), securityForm.grid(securities), loanForm.grid(loans)}
}
