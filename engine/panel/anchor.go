package panel

import (
	"math"

	"github.com/riskmon/riskmon/engine/cdm"
)

const (
	// leastCoverage is the share of the published business loans that a book must hold to
	// stand for the industry.
	leastCoverage = 0.75
	// The bounds on the adjustment: beyond them the gap is not a matter of size.
	leastGiants, mostGiants = -0.5, 2
)

// giantShare rises from zero at middleBank to one at largeBank, in logs.
func giantShare(assets float64) float64 {
	return math.Log(min(max(assets, middleBank), largeBank)/middleBank) / math.Log(largeBank/middleBank)
}

// inPublishedRate reports whether a sector's loans are among those of the rate that it follows.
func (s Sector) inPublishedRate() bool { return s != Consumer && s != OtherLoans }

// coversIndustry reports whether the book holds most of the loans behind the published rates.
func (p *Panel) coversIndustry(data cdm.Data) bool {
	published, _ := data.Find(p.params.ChargeOffs.Business.Loans)
	if len(published.Values) == 0 {
		return false
	}
	held := 0.0
	for i := range p.book.Banks {
		held += p.book.Banks[i].Loans[Business]
	}
	at := min(max(int(p.book.Quarter)-published.First, 0), len(published.Values)-1)
	return held >= leastCoverage*published.Values[at]
}

// anchor returns what a giant's losses in each sector must rise by in one quarter for the banks
// together to lose at the published rates, which are their own mean by dollars lent. The equation
// is fitted mostly on middling banks, and the few that hold most loans take up what it leaves.
func (t *Test) anchor(banks []observation, q int) (giants BySector) {
	var lent, expected, atGiants ByRate
	for i := range banks {
		o := &banks[i]
		multiples := t.model.multiplesOf(&t.params, o, termOf(q), &t.climates[q], &t.recorded)
		giant := giantShare(o.assets)
		for s := range Sectors {
			if s.inPublishedRate() {
				loans := o.assets * o.lending * o.mix[s]
				lent[s.Follows()] += loans
				expected[s.Follows()] += loans * multiples[s]
				atGiants[s.Follows()] += loans * multiples[s] * giant
			}
		}
	}
	for s := range Sectors {
		if r := s.Follows(); s.inPublishedRate() && atGiants[r] > 0 {
			giants[s] = min(max((lent[r]-expected[r])/atGiants[r], leastGiants), mostGiants)
		}
	}
	return giants
}
