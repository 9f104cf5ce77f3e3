// Package ramm is the Risk Amplification Macro Model: two monthly Bayesian
// threshold vector autoregressions, in which the US drives Canada.
//
// With regime r high when the block's stress index d months ago exceeds γ,
//
//	US:      Y[t] = c_r + Σ_{i=1..p} A_r,i Y[t-i]                              + e
//	Canada:  Y[t] = c_r + Σ_{i=1..p} A_r,i Y[t-i] + Σ_{j=0..q} B_r,j Y_US[t-j] + e
//
// and e ~ N(0, Σ_r). [Prepare] turns published series into a [Sample] for each
// block, [Estimate] draws its [Posterior], [NewEnsemble] lays out many draws of it,
// [Forecast] runs scenarios from today on them, and [Respond] traces
// a rise in stress through each regime.
//
// Rates are fractions, and months are numbered 12·year + month - 1.
package ramm
