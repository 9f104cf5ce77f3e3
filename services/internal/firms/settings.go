package firms

import (
	"errors"
	"fmt"
	"strconv"
	"strings"

	"github.com/riskmon/riskmon/services/feed/table"
)

// terms is what the layout leaves unsaid, and a sheet named Settings may say.
type terms struct {
	currency, amounts string
	// lagDays is how long after their date accounts are published.
	lagDays int
	// amountsStated is set when the user has vouched for the amounts' unit.
	amountsStated bool
}

// defaultTerms has the units of the framework's own workbooks. The lag is a judgement: the time
// that a large US filer has for its annual report.
var defaultTerms = terms{currency: "USD", amounts: "millions", lagDays: 60}

var inBillions = map[string]float64{"units": 1e-9, "thousands": 1e-6, "millions": 1e-3, "billions": 1}

func readTerms(sheet *table.Sheet) (terms, error) {
	t := defaultTerms
	if sheet == nil {
		return t, nil
	}
	var failures []error
	err := sheet.Each(func(row table.Row) bool {
		if err := t.set(table.Fold(row.Cell(0)), row.Cell(1)); err != nil {
			failures = append(failures, fmt.Errorf("%s, row %d: %w", sheet, row.Line, err))
		}
		return true
	})
	return t, errors.Join(append(failures, err)...)
}

func (t *terms) set(name, value string) error {
	switch name {
	case "setting", "name": // a header
	case "currency":
		t.currency = strings.ToUpper(value)
	case "amounts":
		t.amounts, t.amountsStated = strings.ToLower(value), true
		if inBillions[t.amounts] == 0 {
			return fmt.Errorf("amounts is %.40q; use units, thousands, millions or billions", value)
		}
	case "accounts lag":
		days, err := strconv.Atoi(value)
		if err != nil || days < 0 || days > 365 {
			return fmt.Errorf("the accounts lag is %.40q; give 0 to 365 days", value)
		}
		t.lagDays = days
	default:
		return fmt.Errorf("there is no setting %.40q; use Currency, Amounts or Accounts lag", name)
	}
	return nil
}
