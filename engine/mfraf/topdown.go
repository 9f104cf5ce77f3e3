package mfraf

import (
	"errors"
	"fmt"
	"slices"

	"github.com/riskmon/riskmon/engine/rng"
	"github.com/riskmon/riskmon/engine/scenario"
	"github.com/riskmon/riskmon/engine/tdsa"
)

// DefaultRates is a distribution of default rates by sector, such as CDM's forecast.
type DefaultRates interface {
	// RelativeTo sets dst[q] to a draw's default rate q quarters ahead over the mean of all draws.
	// It must be safe for concurrent use.
	RelativeTo(dst []float64, draw int, sector string)
}

// TopDown returns the outlook under a macro scenario. TDSA's projections, in the order of
// the book, carry capital outside the two periods and give dividends, risk-weighted assets and
// the mean of credit losses; rates spreads the losses around that mean.
func (s *System) TopDown(path scenario.Path, projections []tdsa.Projection, rates DefaultRates) (*Outlook, error) {
	if len(projections) != len(s.banks) {
		return nil, fmt.Errorf("there are %d projections for %d banks", len(projections), len(s.banks))
	}
	horizon := min((len(path)-1)/3, len(projections[0].Quarters)-1)
	if horizon < 2 {
		return nil, errors.New("the scenario must run at least six months, a quarter for each period")
	}
	if err := path.Check(); err != nil {
		return nil, err
	}
	for i, b := range s.banks {
		if projections[i].Bank != b.ID || len(projections[i].Quarters) != horizon+1 {
			return nil, fmt.Errorf("bank %q has no projection over the scenario's %d quarters", b.ID, horizon)
		}
	}
	income := s.projectIncome(path, projections)
	period := min(s.params.PeriodQuarters, horizon/2)
	first := 0
	if !s.params.FromToday {
		first = worstStretch(projections, income, 2*period)
	}
	o := s.newOutlook(first, period)
	for i := range s.banks {
		o.plans[i] = o.planOf(&s.banks[i], projections[i].Quarters, income[i])
		if slices.ContainsFunc(o.plans[i].course, func(at position) bool { return !(at.rwa > 0) }) {
			return nil, fmt.Errorf("the scenario leaves bank %q with no risk-weighted assets", s.banks[i].ID)
		}
	}
	o.drawDefaults(projections, rates)
	o.alignWith(projections)
	o.assessProspects()
	return o, nil
}

// projectIncome returns income before credit losses, by bank and quarter.
func (s *System) projectIncome(path scenario.Path, projections []tdsa.Projection) [][]float64 {
	income := make([][]float64, len(s.banks))
	margins := s.params.Income.projectMargins(path, s.banks[0].Home().Economy)
	for i, projection := range projections {
		for q := range projection.Quarters {
			earned := projection.Quarters[q].PreProvisionIncome
			if s.params.Income.TopDown == ErrorCorrectionIncome {
				earned = s.params.Income.quarterIncome(s.banks[i].Bank, margins[q])
			}
			income[i] = append(income[i], earned)
		}
	}
	return income
}

// worstStretch returns the quarter after which the banks' total profit over length quarters is least.
func worstStretch(projections []tdsa.Projection, income [][]float64, length int) int {
	profits := make([]float64, len(income[0])-length)
	for start := range profits {
		for i, projection := range projections {
			for q := start + 1; q <= start+length; q++ {
				profits[start] += income[i][q] - projection.Quarters[q].Provisions
			}
		}
	}
	return slices.Index(profits, slices.Min(profits))
}

// quarters returns the first and last quarter of period t.
func (o *Outlook) quarters(t int) (first, last int) {
	return o.firstQuarter + t*o.periodQuarters + 1, o.firstQuarter + (t+1)*o.periodQuarters
}

func (o *Outlook) planOf(b *bank, quarters []tdsa.Quarter, income []float64) plan {
	p := plan{course: []position{{b.CET1, b.RWA}}}
	// beyondTDSA is the income after tax that the error-correction models add to TDSA's.
	beyondTDSA := 0.0
	for q := 1; q < len(quarters); q++ {
		beyondTDSA += (1 - b.Income.TaxRate) * (income[q] - quarters[q].PreProvisionIncome)
		p.course = append(p.course, position{quarters[q].CET1 + beyondTDSA, quarters[q].RWA})
	}
	p.earlier = p.course[o.firstQuarter].cet1 - b.CET1
	for t := range p.income {
		first, last := o.quarters(t)
		for q := first; q <= last; q++ {
			p.income[t] += income[q]
			p.dividends[t] += quarters[q].Dividends
		}
		p.rwa[t] = quarters[last].RWA
	}
	return p
}

// drawDefaults scales each portfolio's projected loss by its sector's draw.
func (o *Outlook) drawDefaults(projections []tdsa.Projection, rates DefaultRates) {
	n, span := len(o.plans), 2*o.periodQuarters
	sectors, expected := o.lossesBySector(projections)
	rng.Blocks(o.system.params.Draws, blockDraws, func(from, to int) {
		relative := make([]float64, o.firstQuarter+1+span)
		inStretch := relative[o.firstQuarter+1:]
		for draw := from; draw < to; draw++ {
			for k, sector := range sectors {
				rates.RelativeTo(relative, draw, sector)
				for i := range n {
					losses := expected[k][i*span:][:span]
					var first, second float64
					for q := range o.periodQuarters {
						first += losses[q] * inStretch[q]
						second += losses[o.periodQuarters+q] * inStretch[o.periodQuarters+q]
					}
					o.credit[draw*n+i][0] += first
					o.credit[draw*n+i][1] += second
				}
			}
		}
	})
}

// lossesBySector returns the sectors that loans follow and, for each, the projected
// losses by bank and then by quarter of the stretch.
func (o *Outlook) lossesBySector(projections []tdsa.Projection) (sectors []string, losses [][]float64) {
	span := 2 * o.periodQuarters
	for i, projection := range projections {
		for q, quarter := range projection.Quarters[o.firstQuarter+1:][:span] {
			for _, loan := range quarter.Loans {
				if !slices.Contains(sectors, loan.Follows) {
					sectors, losses = append(sectors, loan.Follows), append(losses, make([]float64, len(projections)*span))
				}
				losses[slices.Index(sectors, loan.Follows)][i*span+q] += loan.Loss
			}
		}
	}
	return sectors, losses
}

// alignWith shifts the draws so that each period's mean is TDSA's provisions. The
// shift holds the provisions made ahead of defaults, and any sampling error.
func (o *Outlook) alignWith(projections []tdsa.Projection) {
	n, draws := len(o.plans), o.system.params.Draws
	shift := make([]byPeriod, n)
	for draw := range draws {
		for i, credit := range o.credit[draw*n:][:n] {
			shift[i][0] -= credit[0]
			shift[i][1] -= credit[1]
		}
	}
	for i, projection := range projections {
		for t := range shift[i] {
			shift[i][t] /= float64(draws)
			first, last := o.quarters(t)
			for q := first; q <= last; q++ {
				shift[i][t] += projection.Quarters[q].Provisions
			}
		}
	}
	for draw := range draws {
		for i := range n {
			o.credit[draw*n+i][0] += shift[i][0]
			o.credit[draw*n+i][1] += shift[i][1]
		}
	}
}
