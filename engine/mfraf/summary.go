package mfraf

import (
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/riskmon/riskmon/engine/rng"
	"github.com/riskmon/riskmon/engine/solve"
)

// base is what turns a bank's, or the system's, money into ratios.
type base struct {
	id                       string
	cet1, startRWA, finalRWA float64
}

func (o *Outlook) summarise(s *setting, total block, capital []samples) Result {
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
	courses := o.courses(s)
	// A copy, since finding percentiles reorders the draws.
	sampled := sampledCourse{courses[n], capital[n].afterSales, slices.Clone(capital[n].final), bases[n].finalRWA}
	summaries := make([]Summary, n+1)
	// A task for each distribution, not each bank, so that they divide evenly between two cores.
	rng.Blocks(2*len(summaries), 1, func(task, _ int) {
		if i := task / 2; task%2 == 0 {
			summaries[i].FirstRound = bases[i].distribution(capital[i].firstRound)
		} else {
			summaries[i].Final = bases[i].distribution(capital[i].final)
		}
	})
	for i := range summaries {
		summary := &summaries[i]
		bases[i].attribute(summary, total.tallies[i], draws)
		ratios := courses[i].ratios(total.tallies[i].afterSales/draws, summary.Capital)
		low := floats.MinIdx(ratios)
		summary.Low, summary.LowMonth = ratios[low], 3*low
		result.MeanRatios = ratios // The system comes last.
	}
	result.LowP05, result.Error = sampled.summarise(summaries[n].LowMonth / 3)
	result.Banks, result.System, result.FrozenBanks = summaries[:n:n], summaries[n], float64(frozen)/draws
	return result
}

// attribute fills in all of the summary but its distributions.
func (b base) attribute(s *Summary, t tally, draws float64) {
	s.ID, s.Start = b.id, b.cet1/b.startRWA
	s.StartCapital, s.Capital = b.cet1, s.Final.Mean*b.finalRWA
	s.FreezeProbability, s.DefaultProbability = float64(t.frozen)/draws, float64(t.defaults)/draws

	floats.Scale(1/draws, t.flows[:])
	// Subtracting from zero keeps "no loss" from printing as -0.
	sales := 0 - t.flows[Liquidation] - t.flows[Contagion]
	liquidity := sales - t.flows[FundingCost]
	s.SecondRoundLoss, s.LiquidityLoss = 0-t.flows.secondRound(), liquidity/b.startRWA
	s.TotalLoss = s.SecondRoundLoss - t.flows[Credit] - t.flows[Market]
	if liquidity > 0 {
		s.FireSaleShare = sales / liquidity
	}
	floats.ScaleTo(s.Waterfall[:], 1/b.finalRWA, t.flows[:])
	s.Waterfall[RiskWeights] = b.cet1/b.finalRWA - s.Start
}

func (b base) distribution(capital []float64) Distribution {
	// A plain loop: the order of floats.Sum depends on the slice's alignment in memory.
	sum := 0.0
	for _, value := range capital {
		sum += value
	}
	// Each percentile splits the sample, so the next is sought on one side only.
	n := len(capital)
	p01, p05, p50, p95 := rankOf(1, n), rankOf(5, n), rankOf(50, n), rankOf(95, n)
	d := Distribution{Mean: sum / float64(n) / b.finalRWA}
	d.P50 = solve.Ranked(capital, p50) / b.finalRWA
	d.P05 = solve.Ranked(capital[:p50+1], p05) / b.finalRWA
	d.P01 = solve.Ranked(capital[:p05+1], p01) / b.finalRWA
	d.P95 = d.P50
	if p95 > p50 {
		d.P95 = solve.Ranked(capital[p50+1:], p95-p50-1) / b.finalRWA
	}
	return d
}
