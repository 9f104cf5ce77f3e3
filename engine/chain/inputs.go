package chain

import (
	"github.com/riskmon/riskmon/engine/book"
	"github.com/riskmon/riskmon/engine/cca"
	"github.com/riskmon/riskmon/engine/cdm"
	"github.com/riskmon/riskmon/engine/creditloop"
	"github.com/riskmon/riskmon/engine/hram"
	"github.com/riskmon/riskmon/engine/internal/graph"
	"github.com/riskmon/riskmon/engine/ramm"
	"github.com/riskmon/riskmon/engine/scenario"
	"github.com/riskmon/riskmon/events"
)

// Inputs is all that the models lane of a run depends on. A field stands for the
// graph.Input of its name, and lets a caller read or replace it. An input needs no field to travel.
type Inputs struct {
	Calibration Part[Calibration]
	// Market is the last ShockDays of moves and today's conditions.
	Market Part[scenario.Market]
	// EarlierShock is the moves in yields and spreads of the ShockDays before those, or nil.
	EarlierShock Part[*scenario.Shock]
	Funds        Part[[]book.Fund]
	Banks        Part[BankBook]
	Households   Part[[]book.Household]
	FeedAges     Part[[]FeedAge]
	Stress       Part[StressHistory]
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

	// others holds the inputs that have no field here.
	others graph.Inputs
}

func inputsOf(parts graph.Inputs) Inputs {
	in := Inputs{others: parts}
	graph.ToFields(parts, &in)
	return in
}

func (in *Inputs) parts() graph.Inputs { return graph.FromFields(in, in.others) }

// Changed names the parts that differ from those of before.
func (in *Inputs) Changed(before *Inputs) []string { return in.parts().Changed(before.parts()) }

// Take replaces the named part with the one in from.
func (in *Inputs) Take(name string, from *Inputs) {
	statuses := in.Statuses
	*in = inputsOf(in.parts().Taking(name, from.parts()))
	in.Statuses = statuses
}
