package coupled

import (
	"fmt"

	"github.com/riskmon/riskmon/engine/ceto"
	"github.com/riskmon/riskmon/engine/solve"
)

// Funds is the fund sector in a scenario, and the market that it sells into.
type Funds struct {
	Positions []ceto.Position
	Policy    ceto.Policy
	Market    ceto.Market
	// Priced is a fall in the price of corporate bonds that has been observed. It holds whatever
	// premium the market charged, so only a premium beyond it marks bonds down. It is zero for a hypothetical shock.
	Priced float64
}

// Round is where things stand after a round; amounts are totals so far.
type Round struct {
	// Markdown is the fall in the price of corporate bonds, beyond the scenario's, that the round began with.
	Markdown float64
	Demand   ceto.Demand
	BankLoss BankLoss
	// PremiumBps is the first round's premium plus the two parts below.
	PremiumBps float64
	// SalesBps is the rise in the premium from further sales, and DealerBps that from a weaker dealer.
	SalesBps, DealerBps float64
}

// Result is the path of the loop.
type Result struct {
	// Rounds begins with the separate models' answer. Its last entry is the fixed point only if Status is Converged.
	Rounds []Round
	// Status is Diverged for a spiral.
	Status solve.Status
	// Cause says why the loop did not converge.
	Cause string
}

// Solve iterates upward from the separate models, and so finds the mildest fixed point.
func Solve(p Params, funds Funds, banks Banks) (Result, error) {
	var first Round
	first.Demand.Add(funds.Positions, 0, funds.Policy)
	first.PremiumBps = funds.Market.Absorb(first.Demand.Sales.Corporate).PremiumBps
	l := loop{
		Params: p,
		funds:  funds,
		market: funds.Market,
		curve:  bankCurve{respond: banks.Respond, remeasure: p.Remeasure},
	}

	rounds := []Round{first}
	for {
		last := rounds[len(rounds)-1]
		markdown := l.markdownAfter(last)
		dealerUnaware := len(rounds) == 1 && p.Links.Dealer && banks.ScenarioLoss > 0
		switch {
		case markdown > p.MaxMarkdown:
			return Result{
				rounds,
				solve.Diverged,
				fmt.Sprintf("corporate bonds fall by more than %g%% after round %d", 100*p.MaxMarkdown, len(rounds)),
			}, nil
		case markdown-last.Markdown <= p.Tolerance && !dealerUnaware:
			return Result{Rounds: rounds}, nil
		case len(rounds) == p.MaxRounds:
			return Result{
				rounds,
				solve.IterationLimit,
				fmt.Sprintf("the premium is still rising after %d rounds", len(rounds)),
			}, nil
		}

		next, err := l.markDown(last, markdown)
		if err != nil {
			return Result{}, fmt.Errorf("banks' response in round %d: %w", len(rounds)+1, err)
		}
		capitalLoss := 0.0
		if p.Links.Dealer {
			capitalLoss = (banks.ScenarioLoss + next.BankLoss.Total()) / banks.Capital
		}
		if capitalLoss >= 1 {
			return Result{rounds, solve.Diverged, fmt.Sprintf("the banks' capital is gone in round %d", len(rounds)+1)}, nil
		}
		l.reprice(&next, capitalLoss)
		rounds = append(rounds, next)
	}
}

type loop struct {
	Params
	funds Funds
	curve bankCurve
	// market has the dealer as the last round left it.
	market ceto.Market
}

func (l *loop) markdownAfter(r Round) float64 {
	if !l.Links.Funds && !l.Links.Banks {
		return 0
	}
	return max(0, l.PriceImpact*r.PremiumBps/ceto.BasisPoints-max(0, l.funds.Priced))
}

// markDown revalues both sectors from the scenario's prices, so no round's loss is taken twice.
func (l *loop) markDown(r Round, markdown float64) (Round, error) {
	r.Markdown = markdown
	if l.Links.Funds {
		r.Demand = ceto.Demand{}
		r.Demand.Add(l.funds.Positions, markdown, l.funds.Policy)
	}
	var err error
	if l.Links.Banks {
		r.BankLoss, err = l.curve.at(markdown)
	}
	return r, err
}

// reprice offers the round's sales to the last round's dealer and then to the weakened
// one, which splits the rise by channel. The premium is never let fall within a run.
func (l *loop) reprice(r *Round, capitalLoss float64) {
	raise := func(channel *float64) {
		if premium := l.market.Absorb(r.Demand.Sales.Corporate).PremiumBps; premium > r.PremiumBps {
			*channel += premium - r.PremiumBps
			r.PremiumBps = premium
		}
	}
	raise(&r.SalesBps)
	l.market = l.funds.Market.Weakened(capitalLoss, l.EquityCostElasticity)
	raise(&r.DealerBps)
}
