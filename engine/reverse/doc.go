// Package reverse finds the most plausible market move that breaks a limit.
//
// A move is one quarter's change in six factors. Its plausibility is its
// Mahalanobis distance √(x'Σ⁻¹x) from no move, in standard deviations, where Σ is
// the covariance of past moves that began in the same regime as today's.
// The search asks only whether a move breaks the limit, so the model behind the
// limit may be flat, kinked or stepped.
package reverse
