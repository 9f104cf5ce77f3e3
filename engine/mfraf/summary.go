package mfraf

import (
	"gonum.org/v1/gonum/floats"

	"github.com/riskmon/riskmon/engine/rng"
)

// base is what turns a bank's, or the system's, money into ratios.
type base struct {
	id                       string
	cet1, startRWA, finalRWA float64
}

func (o *Outlook) summarise(total block, capital []samples) Result {
	n, draws := len(o.plans), float64(len(capital[0].final))
	result := Result{
		FireSaleProbability: float64(total.fireSales) / draws, BanksInBreach: float64(total.inBreach) / draws,
		FromMonth: 3 * o.firstQuarter, ToMonth: 3 * (o.firstQuarter + 2*o.periodQuarters), UnsettledDraws: total.unsettled,
	}
	bases, frozen := make([]base, n+1), 0
	for i, b := range o.system.banks {
		bases[i] = base{b.ID, b.CET1, b.RWA, o.plans[i].rwa[1]}
		bases[n].cet1 += b.CET1
		bases[n].startRWA += b.RWA
		bases[n].finalRWA += o.plans[i].rwa[1]
		floats.Add(total.tallies[n].flows[:], total.tallies[i].flows[:])
		frozen += total.tallies[i].frozen
		if b.eased {
			result.EasedLimits++
		}
	}
	summaries := make([]Summary, n+1)
	rng.Blocks(n+1, 1, func(i, _ int) { summaries[i] = bases[i].summary(total.tallies[i], capital[i]) })
	result.Banks, result.System, result.FrozenBanks = summaries[:n:n], summaries[n], float64(frozen)/draws
	return result
}

func (b base) summary(t tally, capital samples) Summary {
	draws := float64(len(capital.final))
	floats.Scale(1/draws, t.flows[:])
	sales := 0 - t.flows[Liquidation] - t.flows[Contagion]
	liquidity := sales - t.flows[FundingCost]
	s := Summary{
		ID: b.id, Start: b.cet1 / b.startRWA, StartCapital: b.cet1,
		FirstRound: b.distribution(capital.firstRound), Final: b.distribution(capital.final),
		// Subtracting from zero keeps "no loss" from printing as -0.
		SecondRoundLoss: 0 - t.flows.secondRound(), LiquidityLoss: liquidity / b.startRWA,
		FreezeProbability: float64(t.frozen) / draws, DefaultProbability: float64(t.defaults) / draws,
	}
	s.Capital = s.Final.Mean * b.finalRWA
	if liquidity > 0 {
		s.FireSaleShare = sales / liquidity
	}
	floats.ScaleTo(s.Waterfall[:], 1/b.finalRWA, t.flows[:])
	s.Waterfall[RiskWeights] = b.cet1/b.finalRWA - s.Start
	return s
}

func (b base) distribution(capital []float64) Distribution {
	// A plain loop: the order of floats.Sum depends on the slice's alignment in memory.
	sum := 0.0
	for _, value := range capital {
		sum += value
	}
	at := func(percent int) float64 { return percentile(capital, percent) / b.finalRWA }
	return Distribution{Mean: sum / float64(len(capital)) / b.finalRWA, P50: at(50), P05: at(5), P01: at(1), P95: at(95)}
}
