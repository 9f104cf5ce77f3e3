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
	// prospects is each bank's F: the distribution of its net loss in the second period.
	prospects []histogram
}

// plan is the part of a bank's outlook that is the same in every draw.
type plan struct {
	// earlier is the change in CET1 from today to the start of the first period.
	earlier float64
	// income is before credit losses and tax, and dividends are before any cap.
	income, dividends, rwa byPeriod
	// course runs by quarter from today. It gives the shape of capital between the periods' ends.
	course []position
}

// position is a balance sheet at a quarter's end, before market losses and second rounds.
type position struct{ cet1, rwa float64 }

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
		losses := make([]float64, o.system.params.Draws)
		for draw := range losses {
			beforeTax := o.plans[i].income[1] + scale*o.system.surprise[draw*n+i][1] - o.credit[draw*n+i][1]
			losses[draw] = o.system.banks[i].tax(beforeTax) - beforeTax
		}
		o.prospects[i].fill(losses)
	})
}
