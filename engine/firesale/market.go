// Package firesale sells banks' securities lot by lot along price curves with a
// floor, as in section 3.2 of Bank of Canada Technical Report No. 111.
package firesale

import (
	"math"
	"slices"
)

// Classes is the number of markets, in the order of book.SecurityClasses.
const Classes = 7

// Holdings is a quantity of each class, measured by its value before any sale.
type Holdings [Classes]float64

// Curve is a market's price response: the price falls in proportion to the share of all banks' holdings sold.
type Curve struct {
	// Impact is the fall if the banks sold everything.
	Impact float64
	// MaxFall is the fall at which buyers leave and nothing more can be sold. It is below one.
	MaxFall float64
}

// Market holds prices and every bank's securities through one draw. It is
// reused without allocating, by one goroutine at a time.
type Market struct {
	slope, floor [Classes]float64
	start        []seller

	price   [Classes]float64
	sellers []seller
	traded  bool
	// opening holds each bank's last quote at the opening prices.
	opening []quoted
}

type seller struct {
	held Holdings
	// worth is the value of the holdings before any sale, and lot the value offered at a time.
	worth, lot float64
	raised     float64
	// choice is the cheapest class when last compared, and runnerUp what the next cheapest then cost.
	choice   int
	runnerUp float64
}

// NewMarket returns a market in which nothing has been sold. A bank's lot is lotShare of its securities.
func NewMarket(curves [Classes]Curve, holdings []Holdings, lotShare float64) *Market {
	m := &Market{start: make([]seller, len(holdings)), opening: make([]quoted, len(holdings))}
	var total Holdings
	for i, held := range holdings {
		worth := 0.0
		for class, value := range held {
			total[class] += value
			worth += value
		}
		m.start[i] = seller{held: held, worth: worth, lot: lotShare * worth}
	}
	for class, curve := range curves {
		m.price[class], m.floor[class] = 1, 1-curve.MaxFall
		if total[class] > 0 {
			m.slope[class] = curve.Impact / total[class]
		}
	}
	for i := range m.start {
		m.choose(&m.start[i], &m.price)
	}
	m.sellers = slices.Clone(m.start)
	return m
}

// Reset undoes every sale.
func (m *Market) Reset() {
	if !m.traded {
		return
	}
	copy(m.sellers, m.start)
	for class := range m.price {
		m.price[class] = 1
	}
	m.traded = false
}

// Traded reports whether anything has been sold.
func (m *Market) Traded() bool { return m.traded }

// Raised returns the proceeds of the bank's sales.
func (m *Market) Raised(bank int) float64 { return m.sellers[bank].raised }

// Loss returns what the bank has lost, on what it sold and by marking the rest to market.
func (m *Market) Loss(bank int) float64 {
	if !m.traded {
		return 0
	}
	s, p := &m.sellers[bank], &m.price
	h := &s.held
	return s.worth - (h[0]*p[0] + h[1]*p[1] + h[2]*p[2] + h[3]*p[3] + h[4]*p[4] + h[5]*p[5] + h[6]*p[6]) - s.raised
}

// sale is one lot. The whole lot trades at the price that it leaves behind.
type sale struct {
	class           int
	quantity, price float64
}

func (s sale) proceeds() float64 { return s.quantity * s.price }

// choose sets the seller's choice to the class whose sale marks down its holdings
// least for each dollar raised, and reports whether it has anything to sell.
func (m *Market) choose(s *seller, price *[Classes]float64) bool {
	least := math.Inf(1)
	s.runnerUp = least
	for class := range Classes {
		if s.held[class] <= 0 || price[class] <= m.floor[class] {
			continue
		}
		if cost := m.slope[class] * s.held[class] / price[class]; cost < least {
			s.choice, least, s.runnerUp = class, cost, least
		} else if cost < s.runnerUp {
			s.runnerUp = cost
		}
	}
	return !math.IsInf(least, 1)
}

// nextSale returns the seller's next lot, cut short by its holding, the floor, or the cash that it wants.
func (m *Market) nextSale(s *seller, prices *[Classes]float64, wanted float64) (sale, bool) {
	class := s.choice
	// Prices only fall, so the classes passed over only get dearer: the choice stands while it beats the old runner-up.
	if s.held[class] <= 0 || prices[class] <= m.floor[class] || m.slope[class]*s.held[class] > s.runnerUp*prices[class] {
		if !m.choose(s, prices) {
			return sale{}, false
		}
		class = s.choice
	}
	price, slope := prices[class], m.slope[class]
	next := sale{class: class, quantity: s.lot / price}
	if next.quantity > s.held[class] {
		next.quantity = s.held[class]
	}
	next.price = price - slope*next.quantity
	if next.price < m.floor[class] {
		next.quantity, next.price = (price-m.floor[class])/slope, m.floor[class]
	}
	if next.proceeds() > wanted {
		// The smaller root of q·(price - slope·q) = wanted.
		next.quantity = 2 * wanted / (price + math.Sqrt(max(0, price*price-4*slope*wanted)))
		next.price = price - slope*next.quantity
	}
	return next, true
}

func (s *seller) sell(lot sale, prices *[Classes]float64) {
	s.held[lot.class] -= lot.quantity
	s.raised += lot.proceeds()
	prices[lot.class] = lot.price
}
