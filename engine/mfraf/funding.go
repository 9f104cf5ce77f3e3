package mfraf

import (
	"github.com/riskmon/riskmon/engine/rollover"
	"github.com/riskmon/riskmon/engine/solve"
)

// rollOver prices each bank's maturing debt. Banks shut out of the market sell
// assets to repay it. That lowers the others' capital and what their assets would
// fetch, so they are priced again, until no more are shut out.
func (s *simulator) rollOver() {
	for s.priceDebt() {
		s.liquidateFrozen()
	}
	for i := range s.accounts {
		a := &s.accounts[i]
		// Repaying debt does not escape the price of liquidity: what is spent would have earned it.
		borne := 1 - s.params.Funding.PassThrough
		a.flows[FundingCost] = -borne * (s.outsideReturn - s.reference) * s.debt[i]
		if !a.seeksFunding() {
			continue
		}
		a.flows[FundingCost] -= borne * (a.faceValue - s.outsideReturn) * a.debt
		if a.shock > a.threshold {
			// A run: everyone withdraws. Prices recover afterwards, as in the paper's footnote 23.
			a.flows[Liquidation] = -s.liquidationCost(i, a.faceValue*a.debt-s.system.banks[i].Cash)
		}
	}
}

// priceDebt plays the game for every bank still in the market. It reports
// whether any was shut out, and leaves what those must raise in needs.
func (s *simulator) priceDebt() (freeze bool) {
	p := &s.params.Funding
	game := rollover.Game{
		Reference: s.reference, PassThrough: p.PassThrough, Conservatism: p.Conservatism,
		OutsideReturn: s.outsideReturn, MaxFaceValue: s.outsideReturn + p.MaxPremium, DebtLGD: p.DebtLGD,
	}
	for i := range s.accounts {
		a, b, plan := &s.accounts[i], &s.system.banks[i], &s.plans[i]
		s.needs[i] = 0
		if !a.seeksFunding() {
			continue
		}
		// A bank near the threshold pays no dividend, so none is set aside for the second period.
		game.Capital = a.interim + a.flows[FireSale] + a.flows[Contagion] - s.params.Capital.DefaultThreshold*plan.rwa[1]
		game.Debt, game.Liquid = a.debt, b.Cash
		game.LiquidationValue = s.liquidationValue(i, p.Conservatism*s.outsideReturn*a.debt-b.Cash)
		equilibrium, status := game.Solve(&s.prospects[i])
		s.unsettled = s.unsettled || status != solve.Converged
		a.frozen, a.faceValue, a.threshold = equilibrium.Frozen, equilibrium.FaceValue, equilibrium.Threshold
		if a.frozen {
			s.needs[i], freeze = max(0, a.debt-b.Cash), true
		}
	}
	return freeze
}

// liquidateFrozen sells securities, then loans. What prices cost a bank once it
// is frozen is its liquidation loss; what they cost the rest is contagion.
func (s *simulator) liquidateFrozen() {
	for i := range s.accounts {
		s.accounts[i].flows[s.accounts[i].priceChannel()] += s.market.Loss(i)
	}
	s.market.Raise(s.needs)
	for i := range s.accounts {
		s.accounts[i].flows[s.accounts[i].priceChannel()] -= s.market.Loss(i) + s.loanSaleLoss(i, s.needs[i])
	}
}

// seeksFunding reports whether the bank is still in the market, with debt left to roll over.
func (a *account) seeksFunding() bool { return !a.frozen && a.debt > 0 }

func (a *account) priceChannel() Channel {
	if a.frozen {
		return Liquidation
	}
	return Contagion
}

// liquidationValue returns ψ: what a dollar of assets fetches on average when the bank raises need.
func (s *simulator) liquidationValue(bank int, need float64) float64 {
	if need <= 0 {
		return 1
	}
	return need / (need + s.liquidationCost(bank, need))
}

// liquidationCost returns the loss on the securities and loans that the bank would sell to raise need.
func (s *simulator) liquidationCost(bank int, need float64) float64 {
	loss, unmet := s.market.Quote(bank, need)
	return loss + s.loanSaleLoss(bank, unmet)
}

func (s *simulator) loanSaleLoss(bank int, need float64) float64 {
	if need == 0 {
		return 0
	}
	return s.loanDiscount * min(need/(1-s.loanDiscount), s.system.banks[bank].illiquid)
}
