package panel

import (
	"math"
	"slices"
)

// Standing is the log of a bank's ratios over those of banks with its mix of loans, in the same
// quarter. Zero is average, and 0.69 twice as bad.
type Standing struct {
	NonAccrual float64 `json:"non_accrual"`
	PastDue    float64 `json:"past_due"`
	ChargeOffs float64 `json:"charge_offs"`
}

const (
	// widestStanding is about 12 times the peers' ratio, beyond which the panel has few banks.
	widestStanding = 2.5
	// mostRatio keeps a bank with almost no loans from moving its peers' ratios.
	mostRatio = 0.3
	// mixRounds settles the ratios by sector to about a per cent.
	mixRounds = 30
)

// compare sets each bank's standing among the others of its quarter.
func compare(p *Params, banks []*Bank) {
	incomes := make([]float64, len(banks))
	for i, b := range banks {
		incomes[i] = b.Record.Income
	}
	enough := len(banks) >= p.Gaps.FewestPeers
	peerIncome := p.Gaps.Income
	if enough {
		slices.Sort(incomes)
		peerIncome = incomes[len(incomes)/2]
		peers := newPeers(banks, p.Losses.Smoothing)
		nonAccrual := peers.standings(func(b *Bank) float64 { return b.badShare(b.NonAccrual) })
		pastDue := peers.standings(func(b *Bank) float64 { return b.badShare(b.PastDue) })
		chargeOffs := peers.standings(func(b *Bank) float64 { return b.Record.ChargeOffs })
		for i, b := range banks {
			b.Standing = Standing{nonAccrual[i], pastDue[i], chargeOffs[i]}
		}
	}
	for _, b := range banks {
		b.Record.PeerIncome = peerIncome
		b.Record.ChargeOffs = known(b.Record.ChargeOffs, 0)
	}
}

// badShare returns an amount of bad loans over all loans, or NaN if that is unknown.
func (b *Bank) badShare(amount float64) float64 {
	if b.Assumed&NoLoanQuality != 0 || b.Loans.Sum() == 0 {
		return math.NaN()
	}
	return amount / b.Loans.Sum()
}

// mix returns each sector's share of the bank's loans; all zero if it has none.
func (b *Bank) mix() (shares BySector) {
	if total := b.Loans.Sum(); total > 0 {
		for s, amount := range b.Loans {
			shares[s] = amount / total
		}
	}
	return shares
}

type peers struct {
	banks     []*Bank
	mixes     []BySector
	smoothing float64
}

func newPeers(banks []*Bank, smoothing float64) peers {
	mixes := make([]BySector, len(banks))
	for i, b := range banks {
		mixes[i] = b.mix()
	}
	return peers{banks, mixes, smoothing}
}

// standings returns ln((own + smoothing) / (expected + smoothing)) for each bank, where expected
// is the ratio that its mix of loans would give. A ratio that is NaN gives zero.
func (p peers) standings(ratioOf func(*Bank) float64) []float64 {
	ratios := make([]float64, len(p.banks))
	for i, b := range p.banks {
		ratios[i] = min(max(ratioOf(b), 0), mostRatio)
	}
	bySector := p.fitSectors(ratios)
	standings := make([]float64, len(ratios))
	for i, ratio := range ratios {
		if !math.IsNaN(ratio) {
			expected := p.mixes[i].dot(&bySector)
			standing := math.Log((ratio + p.smoothing) / (expected + p.smoothing))
			standings[i] = min(max(standing, -widestStanding), widestStanding)
		}
	}
	return standings
}

// fitSectors finds the ratio in each sector that best explains the banks' totals. It is the EM
// algorithm for a Poisson regression with a linear mean, which keeps every ratio at zero or more.
func (p peers) fitSectors(ratios []float64) BySector {
	fitted := BySector{1, 1, 1, 1, 1, 1, 1}
	for range mixRounds {
		var blamed, held BySector
		for i, ratio := range ratios {
			expected := p.mixes[i].dot(&fitted)
			if math.IsNaN(ratio) || expected == 0 {
				continue
			}
			for s, share := range &p.mixes[i] {
				blamed[s] += share * ratio / expected
				held[s] += share
			}
		}
		for s := range fitted {
			if held[s] > 0 {
				fitted[s] *= blamed[s] / held[s]
			}
		}
	}
	return fitted
}
