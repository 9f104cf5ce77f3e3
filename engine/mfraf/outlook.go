package mfraf

import (
	"math"

	"github.com/riskmon/riskmon/engine/rng"
)

// Outlook is what the banks earn and lose on their loans over two periods, in every draw.
type Outlook struct {
	system *System
	// firstQuarter is the quarter in which the first period opens; zero is today.
	firstQuarter, periodQuarters int
	plans                        []plan
	// credit[draw*len(plans)+bank] is each period's credit loss.
	credit []byPeriod
	// prospects is each bank's F: its second-period credit loss less its income surprise, after tax.
	prospects []histogram
}

// plan is the part of a bank's outlook that is the same in every draw.
type plan struct {
	// earlier is the change in CET1 from today to the start of the first period.
	earlier float64
	// income is before credit losses and tax, and dividends are before any cap.
	income, dividends, rwa byPeriod
}

func (s *System) newOutlook(firstQuarter, periodQuarters int) *Outlook {
	n := len(s.banks)
	return &Outlook{
		system: s, firstQuarter: firstQuarter, periodQuarters: periodQuarters,
		plans: make([]plan, n), credit: make([]byPeriod, s.params.Draws*n), prospects: make([]histogram, n),
	}
}

// years returns the length of one period.
func (o *Outlook) years() float64 { return float64(o.periodQuarters) / 4 }

// surpriseScale turns a year's income surprise into one period's.
func (o *Outlook) surpriseScale() float64 { return math.Sqrt(o.years()) }

// assessProspects builds F from the second-period draws, once they are in place.
func (o *Outlook) assessProspects() {
	n, scale := len(o.plans), o.surpriseScale()
	rng.Blocks(n, 1, func(i, _ int) {
		losses, kept := make([]float64, o.system.params.Draws), 1-o.system.banks[i].Income.TaxRate
		for draw := range losses {
			losses[draw] = kept * (o.credit[draw*n+i][1] - scale*o.system.surprise[draw*n+i][1])
		}
		o.prospects[i].fill(losses)
	})
}
