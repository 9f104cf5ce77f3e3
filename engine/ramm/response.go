package ramm

import "slices"

// responseHorizons lists the months after the impulse at which responses are reported.
var responseHorizons = [...]int{1, 3, 6, 12, 24}

// Response is the effect on a Canadian variable of a rise in one country's stress
// index, with both blocks held in one regime. An index responds in log points of its level.
type Response struct {
	Origin   Country   `json:"origin"`
	Variable Variable  `json:"variable"`
	Regime   int       `json:"regime"`
	Horizon  int       `json:"horizon"`
	Effect   Quantiles `json:"effect"`
}

// Respond traces a rise in Canadian stress to GDP and unemployment, and one in
// US stress to Canadian stress. The other variables move on impact as they
// usually do with stress: no shock is identified. Variables outside the VAR have no response.
func Respond(model Model, impulse float64) ([]Response, error) {
	if err := model.check(); err != nil {
		return nil, err
	}
	var all []Response
	for regime := range model[CA].Draws[0].Regimes {
		all = append(all, model.respond(CA, regime, impulse, Output, Unemployment)...)
		if model[US] != nil {
			all = append(all, model.respond(US, regime, impulse, Stress)...)
		}
	}
	return all, nil
}

func (m Model) respond(origin Country, regime int, impulse float64, variables ...Variable) []Response {
	ca := m[CA]
	traces := make([][]float64, len(ca.Draws))
	for draw := range traces {
		if origin == US {
			traces[draw] = ca.trace(draw, regime, 0, m[US].trace(draw, regime, impulse, nil))
		} else {
			traces[draw] = ca.trace(draw, regime, impulse, make([]float64, months*ca.Shape.Foreign))
		}
	}
	var all []Response
	for i, v := range ca.Variables {
		if !slices.Contains(variables, v) {
			continue
		}
		for _, horizon := range responseHorizons {
			from := today + horizon
			if v.isDifferenced() {
				from = today
			}
			effects := make([]float64, len(traces))
			for draw, trace := range traces {
				for t := from; t <= today+horizon; t++ {
					effects[draw] += trace[t*ca.Shape.Own+i]
				}
			}
			all = append(all, Response{origin, v, regime, horizon, quantilesOf(effects)})
		}
	}
	return all
}

// trace returns the block's deviations from baseline, month after month, when
// its stress rises by impulse today and the foreign variables deviate as given.
func (p *Posterior) trace(draw, regime int, impulse float64, foreign []float64) []float64 {
	n, dynamics := p.Shape.Own, p.Draws[draw%len(p.Draws)].Regimes[regime]
	deviations, x := make([]float64, months*n), make([]float64, p.Shape.regressors())
	for t := today; t < months; t++ {
		p.Shape.gather(x, deviations, foreign, t)
		x[len(x)-1] = 0 // the intercept cancels
		y := deviations[t*n:][:n]
		mulVec(y, dynamics.Coefficients, x)
		if t == today {
			for i := range y {
				y[i] += impulse * dynamics.Root[i*n] / dynamics.Root[0]
			}
		}
	}
	return deviations
}
