package panel

import (
	"math"

	"github.com/riskmon/riskmon/engine/fdic"
)

const (
	// Horizon is the number of quarters over which capital and losses are read.
	Horizon = 9
	// projectedQuarters adds the year that the last quarter's reserves must cover.
	projectedQuarters = Horizon + 4
)

// Term is a stretch of the horizon that has coefficients of its own: what a filing says of a
// bank fades with time.
type Term int

// The terms.
const (
	FirstYear Term = iota
	Later

	// Terms is the number of terms.
	Terms
)

func termOf(quartersAhead int) Term {
	if quartersAhead <= 4 {
		return FirstYear
	}
	return Later
}

// observation is what the equations use of one filing.
type observation struct {
	quarter  fdic.Quarter
	assets   float64
	mix      BySector
	lending  float64 // loans over assets
	record   Record
	standing Standing
	// income and chargeOffs are those of this quarter alone, or NaN.
	income, chargeOffs float64
}

func newObservation(b *Bank, quarter flows) observation {
	return observation{
		quarter: b.Quarter, assets: b.Assets, mix: b.mix(), lending: b.Loans.Sum() / b.Assets,
		record: b.Record, standing: b.Standing,
		income: quarter.income, chargeOffs: quarter.chargeOffs,
	}
}

// outcome is what followed a filing over one term, as means over the quarters that are known.
type outcome struct {
	from               *observation
	income, chargeOffs float64
	// climate is the term's, and recorded that of the bank's record.
	climate  Climate
	recorded *Climate
	weight   float64
}

// leastLending keeps trust and custody banks out of the sample: their ratios are noise.
const leastLending = 0.1

// outcomes pairs every filing with what followed. A bank that stops counts for the quarters that
// it filed, so failures are in the sample. Each quarter's weights add up to one, or to less
// while its term has not run out. A bank weighs as the root of its assets, so that neither the
// few largest nor the many smallest decide alone.
func (p *Panel) outcomes(h history) (byTerm [Terms][]outcome) {
	past := map[fdic.Quarter]*Climate{}
	recorded := map[fdic.Quarter]*Climate{}
	totals := map[fdic.Quarter]float64{}
	for _, t := range p.tracks {
		for i := range t.observations {
			o := &t.observations[i]
			if _, seen := past[o.quarter]; !seen {
				past[o.quarter], recorded[o.quarter] = nil, h.recorded(o.quarter)
				if c, complete := h.at(o.quarter); complete {
					past[o.quarter] = &c
				}
			}
			totals[o.quarter] += math.Sqrt(o.assets)
		}
	}
	// A quarter with a handful of banks is not a quarter's worth of evidence.
	leastTotal := float64(p.params.Gaps.FewestPeers) * math.Sqrt(10)
	for _, t := range p.tracks {
		for i := range t.observations {
			from := &t.observations[i]
			if recorded[from.quarter] == nil || from.lending < leastLending {
				continue
			}
			share := math.Sqrt(from.assets) / max(leastTotal, totals[from.quarter])
			for term := range Terms {
				if o, ok := follow(from, t.observations[i+1:], term, past); ok {
					o.recorded = recorded[from.quarter]
					o.weight *= share
					byTerm[term] = append(byTerm[term], o)
				}
			}
		}
	}
	return byTerm
}

func follow(from *observation, later []observation, term Term, past map[fdic.Quarter]*Climate) (outcome, bool) {
	o := outcome{from: from}
	var sum Climate
	quarters := 0.0
	for i := range later {
		next := &later[i]
		ahead := int(next.quarter - from.quarter)
		if ahead > Horizon {
			break
		}
		if termOf(ahead) != term || math.IsNaN(next.income+next.chargeOffs) || past[next.quarter] == nil {
			continue
		}
		o.income += next.income
		o.chargeOffs += next.chargeOffs
		sum.addScaled(1, past[next.quarter])
		quarters++
	}
	if quarters == 0 {
		return o, false
	}
	o.income /= quarters
	o.chargeOffs /= quarters
	o.climate.addScaled(1/quarters, &sum)
	o.weight = min(1, quarters/4)
	return o, true
}
