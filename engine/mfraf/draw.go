package mfraf

import (
	"github.com/riskmon/riskmon/engine/clearing"
	"github.com/riskmon/riskmon/engine/firesale"
	"github.com/riskmon/riskmon/engine/solve"
)

// account is one bank within one draw.
type account struct {
	// flows is each change in CET1, in money.
	flows Waterfall
	// interim is CET1 at the end of the first period, before any sale.
	interim float64
	// firstRound and final are CET1 at the horizon, without and with the second rounds.
	firstRound, final float64
	// shock is S, the second period's net loss before dividends.
	shock float64

	// debt is what is left to roll over after the leverage sales.
	debt                 float64
	frozen               bool
	faceValue, threshold float64
}

// afterSales returns CET1 at the end of the first period, less all that is lost by selling assets.
func (a *account) afterSales() float64 {
	return a.interim + a.flows[FireSale] + a.flows[Liquidation] + a.flows[Contagion]
}

// simulator plays out draws one at a time without allocating.
type simulator struct {
	*Outlook
	*setting
	params *Params
	market *firesale.Market
	solver *clearing.Solver

	accounts                []account
	positions               []firesale.Position
	needs, net, defaultCost []float64

	// The draw's outcome beyond the accounts.
	breached, unsettled bool
	inBreach            int
}

func (o *Outlook) newSimulator(s *setting) *simulator {
	n := len(o.plans)
	return &simulator{
		Outlook: o, setting: s, params: &o.system.params,
		market:   firesale.NewMarket(s.curves, s.holdings, o.system.params.Markets.LotShare),
		solver:   o.system.network.NewSolver(),
		accounts: make([]account, n), positions: make([]firesale.Position, n),
		needs: make([]float64, n), net: make([]float64, n), defaultCost: make([]float64, n),
	}
}

// play runs the four modules in the paper's order.
func (s *simulator) play(draw int) {
	s.unsettled = false
	s.earn(draw)
	s.market.Reset()
	if !s.liquidityOnly {
		s.delever(draw)
	}
	s.rollOver()
	s.clear()
}

// earn is the first round: market and credit losses, income, tax and dividends.
func (s *simulator) earn(draw int) {
	n, scale := len(s.accounts), s.surpriseScale()
	buffer := s.params.Capital.buffer()
	for i := range s.accounts {
		a, b, plan := &s.accounts[i], &s.system.banks[i], &s.plans[i]
		credit, surprise := &s.credit[draw*n+i], &s.system.surprise[draw*n+i]
		*a = account{debt: s.debt[i]}
		a.flows[Earlier], a.flows[Market], a.flows[Credit] = plan.earlier, -s.marketLoss[i], -s.extraLoss[i]
		capital := b.CET1 + plan.earlier - s.marketLoss[i] - s.extraLoss[i]
		for t := range credit {
			income := plan.income[t] + scale*surprise[t]
			tax := b.tax(income - credit[t])
			profit := income - credit[t] - tax
			dividend := buffer.Dividend(plan.dividends[t], profit, capital+profit, plan.rwa[t])
			a.flows[Income] += income
			a.flows[Credit] -= credit[t]
			a.flows[Tax] -= tax
			a.flows[Dividends] -= dividend
			// What stands after the loop is the second period's opening capital and its loss.
			a.interim, a.shock = capital, -profit
			capital += profit - dividend
		}
		a.firstRound = capital
	}
}

// delever has banks under their leverage limits sell securities and repay maturing debt.
func (s *simulator) delever(draw int) {
	for i := range s.accounts {
		b, capital := &s.system.banks[i], s.accounts[i].interim
		s.positions[i] = firesale.Position{Capital: capital, Assets: b.assets + capital - b.CET1, Limit: b.leverageLimit}
	}
	s.inBreach = s.market.Delever(s.positions, draw%len(s.accounts))
	s.breached = s.inBreach > 0 || s.market.Traded()
	for i := range s.accounts {
		s.accounts[i].flows[FireSale] = -s.market.Loss(i)
		s.accounts[i].debt = max(0, s.debt[i]-s.market.Raised(i))
	}
}

// clear passes the shortfall of banks with negative capital on to the banks that lent to them.
func (s *simulator) clear() {
	failure := false
	for i := range s.accounts {
		a := &s.accounts[i]
		a.final = a.firstRound + a.flows.secondRound()
		failure = failure || a.final < 0
	}
	if !failure || s.liquidityOnly {
		return
	}
	network := s.system.network
	for i := range s.accounts {
		b, capital := &s.system.banks[i], s.accounts[i].final
		s.net[i] = capital - network.Claims(i) + network.Due(i)
		s.defaultCost[i] = s.params.DefaultCost * max(0, b.assets+capital-b.CET1-s.market.Raised(i)-network.Claims(i))
	}
	if s.solver.Clear(s.net, s.defaultCost) != solve.Converged {
		s.unsettled = true
	}
	for i := range s.accounts {
		s.accounts[i].flows[Interbank] = -s.solver.Loss(i)
		s.accounts[i].final -= s.solver.Loss(i)
	}
}
