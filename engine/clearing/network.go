// Package clearing settles debts between banks by the method of Eisenberg and
// Noe, with senior outside debt and default costs, and estimates the debts that
// were not reported one by one.
package clearing

import (
	"fmt"
	"math"
)

// Network is who owes what to whom. It never changes, so solvers on many goroutines may share one.
type Network struct {
	due, claims []float64
	// share[i*n+j] is the part of bank i's payment that goes to bank j.
	share []float64
}

// NewNetwork returns the network in which bank i owes bank j the amount owed[i][j].
func NewNetwork(owed [][]float64) (*Network, error) {
	n := len(owed)
	network := &Network{due: make([]float64, n), claims: make([]float64, n), share: make([]float64, n*n)}
	for i, row := range owed {
		if len(row) != n {
			return nil, fmt.Errorf("owed[%d] has %d amounts; it needs one for each of the %d banks", i, len(row), n)
		}
		for j, amount := range row {
			if !isAmount(amount) {
				return nil, fmt.Errorf("owed[%d][%d] is %g; it must be from 0 to %g", i, j, amount, largestAmount)
			}
			if i == j && amount != 0 {
				return nil, fmt.Errorf("owed[%d][%d] is %g; a bank cannot owe itself", i, j, amount)
			}
			network.due[i] += amount
			network.claims[j] += amount
		}
		for j, amount := range row {
			if amount > 0 {
				network.share[i*n+j] = amount / network.due[i]
			}
		}
	}
	return network, nil
}

// Due returns what bank i owes to the other banks.
func (n *Network) Due(i int) float64 { return n.due[i] }

// Claims returns what the other banks owe to bank i.
func (n *Network) Claims(i int) float64 { return n.claims[i] }

// largestAmount keeps sums of amounts finite.
const largestAmount = math.MaxFloat32

func isAmount(x float64) bool { return x >= 0 && x <= largestAmount }
