package chain_test

import (
	"encoding"

	"github.com/riskmon/riskmon/engine/abm"
	"github.com/riskmon/riskmon/engine/book"
	"github.com/riskmon/riskmon/engine/cca"
	"github.com/riskmon/riskmon/engine/ceto"
	"github.com/riskmon/riskmon/engine/chain"
	"github.com/riskmon/riskmon/engine/creditloop"
	"github.com/riskmon/riskmon/engine/network"
	"github.com/riskmon/riskmon/engine/reverse"
	"github.com/riskmon/riskmon/engine/scenario"
	"github.com/riskmon/riskmon/events"
)

// These released types are aliases, whose members apidiff does not follow. This file compiles
// only while each member keeps its name and type.
var (
	anyText   string
	anyCount  int
	anyNumber float64
	anySource events.Provenance

	anyPart     = chain.Part[int]{Value: anyCount}
	anyOptional = chain.Optional[int]{Part: anyPart}
	_           = [...]string{anyPart.Hash, anyPart.Missing, anyOptional.Hash}
	_           = [...]events.Provenance{anyPart.Provenance}
	_           = [...]func() bool{anyPart.OK, anyOptional.OK}
	_           = [...]encoding.TextMarshaler{anyPart, anyOptional}

	_ = chain.RunParams{Seed: uint64(anyCount), ShockDays: anyCount, RateShock: anyNumber}.Validate
	_ = chain.BankBook{Banks: []book.Bank{}, Exposures: []book.Exposure{}}
	_ = chain.FeedAge{Series: anyText, Days: anyCount, Limit: anyCount}
	_ = chain.StressHistory{US: chain.MonthlyStress{FirstMonth: anyCount}, CA: chain.MonthlyStress{Means: []float64{}}}
	_ = chain.FundFit{ID: anyText, Estimate: ceto.Estimate{}}
	_ = chain.FundReturn{ID: anyText, Return: anyNumber}
	_ = chain.ListedBank{Series: anyText, Firm: cca.Firm{}}
	_ = chain.SharePrices{Series: anyText, Prices: []float64{}}
	_ = chain.MoveModel{Estimate: reverse.Estimate{}, Regime: anyText, Anchor: scenario.Market{}}
	_ = chain.SweepPoint{
		ExtraLoss: anyNumber, DebtMultiple: anyNumber, LiquidityLoss: anyNumber, FrozenBanks: anyNumber,
		FireSaleShare: anyNumber, SecondRoundLoss: anyNumber, UnsettledDraws: anyCount, Provenance: anySource,
	}
	_ func(reverse.Factor) float64 = chain.Breach{
		Limit: chain.Limit{Name: anyText, Level: anyNumber, Floor: true}, Outcome: chain.Outcome(anyText),
		Today: anyNumber, After: anyNumber, Distance: anyNumber, Move: reverse.Move{}, Provenance: anySource,
	}.Quoted

	_ = abm.Refusal{Entity: anyText, Reason: anyText}
	_ = cca.Refusal{Entity: anyText, Reason: anyText}
	_ = creditloop.Refusal{Entity: anyText, Reason: anyText}
	_ = network.Refusal{Entity: anyText, Reason: anyText}
)
