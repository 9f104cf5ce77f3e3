// Package systemic measures systemic risk from share prices: marginal expected shortfall, SRISK,
// ΔCoVaR, connectedness and the absorption ratio. docs/models/systemic.md gives the equations.
//
// The work has a slow half and a quick one. Params.Estimate fits every firm on a window of
// returns, starting from the last fits. Params.Measure then runs the fitted filters over the
// days since. Run does both for one set of prices.
//
// Returns are daily changes in the logarithm of the price, and NaN marks a day without one.
// Losses are positive.
package systemic
