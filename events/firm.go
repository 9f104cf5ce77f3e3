package events

import "fmt"

// The events of listed firms. Entity is the firm's ticker in lower case, and money is in
// billions of the roster's currency.
const (
	// FirmPrice is the closing price of a firm's shares, or the level of the roster's index.
	// A price of zero says that the firm has failed or left the market.
	FirmPrice Type = "firm_price"
	// FirmMarketValue is the value of all of a firm's shares.
	FirmMarketValue Type = "firm_market_value"
	// FirmCDS is the five-year CDS spread, in basis points.
	FirmCDS Type = "firm_cds"
	// FirmAssets is the book value of assets; Period is the date of the balance sheet.
	FirmAssets Type = "firm_assets"
	// FirmEquity is the book value of equity, which may be negative.
	FirmEquity Type = "firm_equity"
	// FirmSeparateAccounts is the part of an insurer's assets that is held at its clients' risk.
	FirmSeparateAccounts Type = "firm_separate_accounts"
	// StateVariable is a day's value of the roster's state variable Entity, in any unit.
	StateVariable Type = "state_variable"
	// FirmRoster carries in Data the firms to follow, their index and their state variables.
	FirmRoster Type = "firm_roster"
)

// IsFirmValue reports whether the type is one number about a listed firm or a state variable.
func (t Type) IsFirmValue() bool {
	switch t {
	case FirmPrice, FirmMarketValue, FirmCDS, FirmAssets, FirmEquity, FirmSeparateAccounts:
		return true
	}
	return t == StateVariable
}

// The bounds are far beyond real values, and keep the models' sums finite.
const (
	maxFirmValue = 1e15
	maxFirmCDS   = 1e6
)

func (e *Event) validateFirmValue() error {
	lowest, highest := 0.0, maxFirmValue
	switch e.Type {
	case FirmEquity, StateVariable:
		lowest = -maxFirmValue
	case FirmCDS:
		highest = maxFirmCDS
	}
	if e.Value < lowest || e.Value > highest {
		return fmt.Errorf("value is %g; a %s must be from %g to %g", e.Value, e.Type, lowest, highest)
	}
	return nil
}
