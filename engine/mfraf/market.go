package mfraf

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/riskmon/riskmon/engine/book"
	"github.com/riskmon/riskmon/engine/bounds"
	"github.com/riskmon/riskmon/engine/firesale"
	"github.com/riskmon/riskmon/engine/scenario"
)

// deepestFall bounds price floors and the loan discount however thin the market.
const deepestFall = 0.9

// Input is the market in which an outlook plays out. Zero in the other fields changes nothing.
type Input struct {
	Market scenario.Market
	// CorporateMarkdown is a further fall in the price of corporate bonds, as a fraction.
	CorporateMarkdown float64
	// ExtraLoss is a further first-period credit loss after tax, as a share of each bank's risk-weighted assets.
	ExtraLoss float64
	// ExtraDebt raises maturing debt: 0.5 makes it 1.5 times what the banks filed.
	ExtraDebt float64
	// Draws limits the run to the first draws, for searches that call it many times.
	Draws int
	// LiquidityOnly leaves out leverage sales and interbank losses, as the paper's Figures 16 to 18
	// do (its note 34). Those sales repay maturing debt, and so would hide the rollover risk.
	LiquidityOnly bool
}

func (in Input) validate() error {
	shock, conditions := in.Market.Shock, in.Market.Conditions
	ranges := []bounds.Range{
		bounds.Of("the equity return", shock.Equity, -1, 10),
		bounds.Of("VIX", conditions.VIX, 0, 1000),
		bounds.Of("the bill rate", conditions.BillRate, -0.1, 1),
		bounds.Of("the funding spread", conditions.FundingSpread, -1, 1),
		bounds.Of("the corporate markdown", in.CorporateMarkdown, -1, 1),
		bounds.Of("the extra loss", in.ExtraLoss, -1, 1),
		bounds.Of("the number of draws", in.Draws, 0, math.MaxInt32),
		bounds.Of("the extra debt", in.ExtraDebt, -1, 100),
	}
	for _, move := range slices.Concat(shock.Rates[:], shock.Spreads[:]) {
		ranges = append(ranges, bounds.Of("a move in rates or spreads", move, -1, 1))
	}
	return bounds.Check(ranges...)
}

// setting is an Input worked out for one outlook: all that the draws have in common.
type setting struct {
	// By bank.
	holdings                    []firesale.Holdings
	marketLoss, extraLoss, debt []float64

	curves       [firesale.Classes]firesale.Curve
	loanDiscount float64
	// outsideReturn and reference are gross, over one period.
	outsideReturn, reference float64
	liquidityOnly            bool
}

func (o *Outlook) newSetting(in Input) *setting {
	p, conditions := o.system.params, in.Market.Conditions
	thinness := math.Pow(conditions.VIX/p.Markets.NormalVIX, p.Markets.DepthElasticity)
	// Below the normal VIX markets deepen, but buyers' limits stay where they were.
	reach := math.Sqrt(max(1, thinness))
	premium := p.Funding.LiquidityShare * max(0, conditions.FundingSpread)
	s := &setting{
		liquidityOnly: in.LiquidityOnly,
		loanDiscount:  min(deepestFall, reach*p.Markets.LoanDiscount),
		outsideReturn: 1 + o.years()*(conditions.BillRate+premium),
		reference:     1 + o.years()*(conditions.BillRate+min(premium, p.Funding.ReferencePremium)),
	}
	for i, class := range p.Markets.classes() {
		s.curves[i] = firesale.Curve{Impact: thinness * class.Impact, MaxFall: min(deepestFall, reach*class.MaxFall)}
	}
	for _, b := range o.system.banks {
		held, loss := p.Markets.revalue(b.Securities, in)
		s.holdings, s.marketLoss = append(s.holdings, held), append(s.marketLoss, loss)
		s.extraLoss = append(s.extraLoss, in.ExtraLoss*b.RWA)
		s.debt = append(s.debt, (1+in.ExtraDebt)*b.MaturingDebt)
	}
	return s
}

// revalue returns the securities' value after the shock, and the part of the loss that is not hedged.
func (m MarketParams) revalue(securities []book.Security, in Input) (held firesale.Holdings, loss float64) {
	names, classes, shock := book.SecurityClasses(), m.classes(), in.Market.Shock
	markdown := 0.0
	for _, security := range securities {
		i := slices.Index(names[:], security.Class)
		yield := rateMoveAt(shock.Rates, security.Duration) + floats.Dot(classes[i].Spreads[:], shock.Spreads[:])
		price := math.Exp(-security.Duration * yield)
		further := 0.0
		switch security.Class {
		case book.Equities:
			price = 1 + shock.Equity
		case book.InvestmentGrade, book.HighYield:
			further = price * in.CorporateMarkdown
		}
		held[i] += (price - further) * security.Value
		loss += classes[i].Unhedged * (1 - price) * security.Value
		markdown += classes[i].Unhedged * further * security.Value
	}
	if !m.CountGains {
		loss = max(0, loss)
	}
	return held, loss + markdown
}

// rateMoveAt interpolates between the key rates, and is flat beyond them.
func rateMoveAt(moves scenario.ByKeyRate, years float64) float64 {
	keys := scenario.KeyRateYears()
	for i := 1; i < len(keys); i++ {
		if years <= keys[i] {
			return moves[i-1] + (moves[i]-moves[i-1])*max(0, years-keys[i-1])/(keys[i]-keys[i-1])
		}
	}
	return moves[len(moves)-1]
}
