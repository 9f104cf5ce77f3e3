package firesale

import "math"

// negligible is the share of a lot below which a need for cash counts as met.
const negligible = 1e-9

// Position is a bank's balance sheet before any sale.
type Position struct {
	Capital, Assets float64
	// Limit is the least that capital may be as a share of assets.
	Limit float64
}

// Delever has the banks under their limits sell a lot each in turn, starting
// with bank first, and repay debt with the proceeds. Each sale marks down every
// holder, which can bring in more sellers. A bank stops when it complies, has
// nothing left to sell, or would lose more by selling than the sale relieves.
// Delever returns the number of banks left under their limits.
func (m *Market) Delever(positions []Position, first int) (inBreach int) {
	for bank, idle := first, 0; idle < len(positions); bank++ {
		if bank == len(positions) {
			bank = 0
		}
		idle++
		s, at, loss := &m.sellers[bank], &positions[bank], m.Loss(bank)
		if at.Capital-loss >= at.Limit*(at.Assets-loss-s.raised) {
			continue
		}
		lot, found := m.nextSale(s, &m.price, math.Inf(1))
		markdown := (m.price[lot.class] - lot.price) * s.held[lot.class]
		if !found || markdown >= at.Limit*(markdown+lot.proceeds()) {
			inBreach++
			continue
		}
		s.sell(lot, &m.price)
		m.traded, idle, inBreach = true, 0, 0
	}
	return inBreach
}

// Raise has each bank sell a lot in turn until it has raised needs[bank] or can
// sell no more. It leaves in needs what could not be raised.
func (m *Market) Raise(needs []float64) {
	for selling := true; selling; {
		selling = false
		for bank, need := range needs {
			s := &m.sellers[bank]
			if need <= negligible*s.lot {
				needs[bank] = 0
			} else if lot, found := m.nextSale(s, &m.price, need); found {
				s.sell(lot, &m.price)
				needs[bank] -= lot.proceeds()
				m.traded, selling = true, true
			}
		}
	}
}

// Quote returns what the bank would lose on the lots that it sold to raise need,
// if prices then recovered, and the part of need that its securities cannot meet.
// It changes nothing.
func (m *Market) Quote(bank int, need float64) (loss, unmet float64) {
	if m.traded {
		return m.quote(bank, need)
	}
	// In most draws nothing is sold, and a bank asks what it asked in the last.
	last := &m.opening[bank]
	if last.need != need {
		last.need = need
		last.loss, last.unmet = m.quote(bank, need)
	}
	return last.loss, last.unmet
}

type quoted struct{ need, loss, unmet float64 }

func (m *Market) quote(bank int, need float64) (loss, unmet float64) {
	s, prices := m.sellers[bank], m.price
	for need > negligible*s.lot {
		lot, found := m.nextSale(&s, &prices, need)
		if !found {
			return loss, need
		}
		s.sell(lot, &prices)
		loss += lot.quantity * (m.price[lot.class] - lot.price)
		need -= lot.proceeds()
	}
	return loss, 0
}
