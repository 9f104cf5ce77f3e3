package tdsa

// Buffer is Basel III's conservation buffer over the minimum CET1 ratio.
type Buffer struct {
	Minimum, Conservation float64
}

// Dividend returns the most of the planned dividend that the buffer allows: from its lowest quarter
// up, 0, 20, 40 and 60% of profit. capital includes the profit. The ratio that counts is the one
// after paying, so a bank never ends up with more capital for having lost more.
func (b Buffer) Dividend(planned, profit, capital, rwa float64) float64 {
	above, quarter := capital-b.Minimum*rwa, b.Conservation*rwa/4
	allowed := above - 4*quarter
	if allowed >= planned {
		return planned
	}
	for band := 1.0; band <= 3; band++ {
		allowed = max(allowed, min(0.2*band*profit, above-band*quarter))
	}
	return max(0, min(planned, allowed))
}
