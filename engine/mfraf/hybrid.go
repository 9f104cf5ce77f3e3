package mfraf

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/stat/distuv"

	"github.com/riskmon/riskmon/engine/book"
)

// Hybrid returns the outlook in which income, dividends, risk-weighted assets
// and mean default rates stay as the banks filed them. Default rates are drawn
// from Vasicek's distribution, on a factor with common, sector and bank parts.
func (s *System) Hybrid() *Outlook {
	p := s.params.Hybrid
	o := s.newOutlook(0, s.params.PeriodQuarters)
	common, bySector := s.normals("credit", p.Persistence), map[string][]byPeriod{}
	for i, b := range s.banks {
		income, dividends := o.years()*b.Income.BeforeLosses(), o.years()*b.Income.Dividends
		o.plans[i] = plan{
			income:    byPeriod{income, income},
			dividends: byPeriod{dividends, dividends},
			rwa:       byPeriod{b.RWA, b.RWA},
		}
		o.plans[i].course = slices.Repeat([]position{{b.CET1, b.RWA}}, 2*o.periodQuarters+1)
		own := s.normals("credit/bank/"+b.ID, p.Persistence)
		for _, loan := range b.Loans {
			if bySector[loan.Sector] == nil {
				bySector[loan.Sector] = s.normals("credit/sector/"+loan.Sector, p.Persistence)
			}
			o.addLoanLosses(i, loan, common, bySector[loan.Sector], own)
		}
	}
	o.assessProspects()
	return o
}

func (o *Outlook) addLoanLosses(bank int, loan book.Loan, common, sector, own []byPeriod) {
	p := o.system.params.Hybrid
	var (
		scale         = math.Sqrt(1 - p.AssetCorrelation)
		barrier       = distuv.UnitNormal.Quantile(loan.PD) / scale
		loading       = math.Sqrt(p.AssetCorrelation) / scale
		commonLoading = loading * math.Sqrt(max(0, 1-p.SectorShare-p.BankShare))
		sectorLoading = loading * math.Sqrt(p.SectorShare)
		ownLoading    = loading * math.Sqrt(p.BankShare)
	)
	for draw := range common {
		exposure := loan.Drawn + p.Drawdown*loan.Undrawn
		for t := range common[draw] {
			factor := commonLoading*common[draw][t] + sectorLoading*sector[draw][t] + ownLoading*own[draw][t]
			defaulted := exposure * o.years() * distuv.UnitNormal.CDF(barrier+factor)
			o.credit[draw*len(o.plans)+bank][t] += defaulted * loan.LGD
			exposure -= defaulted
		}
	}
}
