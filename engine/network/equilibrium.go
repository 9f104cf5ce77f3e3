package network

import (
	"math"

	"github.com/riskmon/riskmon/engine/clearing"
	"github.com/riskmon/riskmon/engine/solve"
)

const (
	// tolerance bounds the last change in any bank's equity, as a share of its capital.
	tolerance = 1e-7
	maxRounds = 20_000
)

// equilibrium solves one draw after another without allocating, on one goroutine.
type equilibrium struct {
	*system
	links
	payments *clearing.Solver

	// By bank. The three losses and the unpaid claims together take capital down to equity.
	credit, markdown, onShares []float64
	equity, price, sold, net   []float64
}

func (s *system) newEquilibrium(l links, credit []float64) *equilibrium {
	vector := func() []float64 { return make([]float64, len(s.banks)) }
	return &equilibrium{
		system: s, links: l, payments: l.debts.NewSolver(), credit: credit,
		markdown: vector(), onShares: vector(), equity: vector(), price: vector(), sold: vector(), net: vector(),
	}
}

// reset goes back to full prices, no sales and the credit losses alone.
func (e *equilibrium) reset() {
	for i, b := range e.banks {
		e.equity[i], e.price[i] = b.capital-e.credit[i], 1
		e.markdown[i], e.onShares[i], e.sold[i] = 0, 0, 0
	}
}

// settle iterates from the current state. Every step is monotone: lower prices
// mean lower equity, lower payments and more sales. From above, the iterates
// therefore fall to the greatest equilibrium, and the one without fire sales is
// a valid start for the one with them.
func (e *equilibrium) settle(fireSales bool) solve.Status {
	if fireSales && e.sell() == 0 {
		return solve.Converged
	}
	for range maxRounds {
		if fireSales {
			e.mark(e.sell())
		}
		e.valueShares()
		for i, b := range e.banks {
			e.net[i] = b.capital - e.credit[i] - e.markdown[i] - e.onShares[i] - e.debts.Claims(i) + e.debts.Due(i)
		}
		if status := e.payments.Clear(e.net, nil); status != solve.Converged {
			return status
		}
		settled := true
		for i, b := range e.banks {
			equity := b.capital - e.credit[i] - e.markdown[i] - e.onShares[i] - e.payments.Loss(i)
			settled = settled && e.equity[i]-equity <= tolerance*b.capital
			e.equity[i] = equity
		}
		if settled {
			return solve.Converged
		}
	}
	return solve.IterationLimit
}

// sell sets each bank's sales to the least that meets equation 2, and returns their total.
func (e *equilibrium) sell() (total float64) {
	for i, b := range e.banks {
		affordable := max(0, e.equity[i]) / (e.params.MinimumRatio * b.weight * e.price[i])
		e.sold[i] = max(0, b.illiquid-affordable)
		total += e.sold[i]
	}
	return total
}

func (e *equilibrium) mark(sold float64) {
	for i, b := range e.banks {
		e.price[i] = math.Exp(b.logFloor * sold / e.illiquid)
		e.markdown[i] = (1 - e.price[i]) * b.illiquid
	}
}

func (e *equilibrium) valueShares() {
	clear(e.onShares)
	for j, holders := range e.held {
		fall := e.shareFall(j)
		for i, amount := range holders {
			e.onShares[i] += fall * amount
		}
	}
}

// shareFall is the part of its value that a share of bank j has lost.
func (e *equilibrium) shareFall(j int) float64 { return 1 - max(0, e.equity[j])/e.banks[j].capital }

// failed allows for rounding, so that a bank that just breaks even survives.
func (e *equilibrium) failed(i int) bool { return e.equity[i] < -tolerance*e.banks[i].capital }

// loss is the sum of the banks' losses.
func (e *equilibrium) loss() (total float64) {
	for i, b := range e.banks {
		total += b.capital - e.equity[i]
	}
	return total
}

// contributionsTo splits the loss by the bank that it comes from: its own credit
// loss, the debts that it leaves unpaid, the fall in its shares held by others,
// and the system's markdown in proportion to its sales.
func (e *equilibrium) contributionsTo(parts []float64) {
	var markdown, sold float64
	for i := range e.banks {
		markdown += e.markdown[i]
		sold += e.sold[i]
	}
	for i := range e.banks {
		parts[i] = e.credit[i] + e.debts.Due(i) - e.payments.Payment(i)
		if sold > 0 {
			parts[i] += markdown * e.sold[i] / sold
		}
	}
	for j, holders := range e.held {
		for _, amount := range holders {
			parts[j] += e.shareFall(j) * amount
		}
	}
}
