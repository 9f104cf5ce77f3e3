package chain

import (
	"github.com/riskmon/riskmon/engine/book"
	"github.com/riskmon/riskmon/engine/cca"
	"github.com/riskmon/riskmon/engine/cdm"
	"github.com/riskmon/riskmon/engine/creditloop"
	"github.com/riskmon/riskmon/engine/hram"
	"github.com/riskmon/riskmon/engine/ramm"
	"github.com/riskmon/riskmon/engine/scenario"
	"github.com/riskmon/riskmon/engine/state"
	"github.com/riskmon/riskmon/events"
)

// Inputs is all that the models lane of a run depends on. Every field but Statuses is a Part.
type Inputs struct {
	Calibration Part[Calibration]
	// Market is the last ShockDays of moves and today's conditions.
	Market     Part[scenario.Market]
	Funds      Part[[]book.Fund]
	Banks      Part[BankBook]
	Households Part[[]book.Household]
	FeedAges   Part[[]FeedAge]
	Stress     Part[StressHistory]
	// USBlock and CABlock are RAMM's posteriors, and Macro the recent months that its scenarios start from.
	USBlock, CABlock Part[*ramm.Posterior]
	Macro            Part[ramm.Data]
	// AdversePath is empty unless a what-if replaces RAMM's adverse path.
	AdversePath Part[scenario.Path]

	FundFits    Part[[]FundFit]
	FundReturns Part[[]FundReturn]
	// Year chooses the dealer's calibration.
	Year Part[int]

	LoanHistory         Part[cdm.Data]
	LoanToday           Part[cdm.Today]
	HouseholdConditions Part[hram.Conditions]
	// Arrears is the published mortgage arrears rate, by quarter.
	Arrears Part[[]float64]

	ListedBanks   Part[[]ListedBank]
	SharePrices   Part[[]SharePrices]
	CreditSpreads Part[[]cca.Spread]
	ClaimsHistory Part[[]cca.Country]
	LoopHistory   Part[creditloop.History]
	Moves         Part[MoveModel]

	// Statuses are those raised while the parts were gathered.
	Statuses []events.Status
}

// BankBook is the banks, ordered by id, and their claims on one another.
type BankBook struct {
	Banks     []book.Bank     `json:"banks"`
	Exposures []book.Exposure `json:"exposures"`
}

func readFunds(v *state.View, _ *report) ([]book.Fund, error) {
	funds := v.Funds()
	return funds, needEntries(len(funds), "funds")
}

func readBanks(v *state.View, _ *report) (BankBook, error) {
	banks := BankBook{v.Banks(), v.Exposures()}
	return banks, needEntries(len(banks.Banks), "banks")
}

func readHouseholds(v *state.View, _ *report) ([]book.Household, error) {
	households := v.Households()
	return households, needEntries(len(households), "households")
}

func needEntries(count int, what string) error {
	if count == 0 {
		return &state.Unusable{Code: events.MissingInput, Message: "no " + what + " have been fed"}
	}
	return nil
}
