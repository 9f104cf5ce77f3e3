package panel

import "math"

// LossEquation gives a bank's yearly loss rate in one sector:
//
//	published rate · Multiples[sector] · exp(NonAccrual·s1 + PastDue·s2 + Record·s3 + Size·s4 + Fading·s5)
//
// s1 to s3 are its Standing, and s4 is the log of its assets over USD 10 billion. s5 is the mean of
// its Standing times the log of the rise in the published rates on its loans: a bust reaches
// lenders whose record was clean, so Fading is negative.
type LossEquation struct {
	Multiples  BySector `json:"multiples"`
	NonAccrual float64  `json:"non_accrual"`
	PastDue    float64  `json:"past_due"`
	Record     float64  `json:"record"`
	Size       float64  `json:"size"`
	Fading     float64  `json:"fading"`
}

const (
	// The sizes, in USD billions, between which size matters, and the one at which it has no effect.
	smallBank, middleBank, largeBank = 1, 10, 1000
	// mostFading keeps the worst bank's losses from falling as the published rates rise.
	mostFading = -1 / widestStanding
)

type lossRegressors [5]float64

// regressorsOfLoss takes the climate of the losses, and that of the bank's record.
func regressorsOfLoss(p *LossParams, o *observation, now, recorded *Climate) lossRegressors {
	size := math.Log(min(max(o.assets, smallBank), largeBank) / middleBank)
	rates, before := now.lossRates(&o.mix), recorded.lossRates(&o.mix)
	rise := max(0, math.Log((rates.Sum()+p.Smoothing)/(before.Sum()+p.Smoothing)))
	s := &o.standing
	mean := (s.NonAccrual + s.PastDue + s.ChargeOffs) / 3
	return lossRegressors{s.NonAccrual, s.PastDue, s.ChargeOffs, size, rise * mean}
}

// exponent returns the log of a bank's losses over those of an average bank with its loans.
func (e *LossEquation) exponent(x *lossRegressors) float64 {
	return e.NonAccrual*x[0] + e.PastDue*x[1] + e.Record*x[2] + e.Size*x[3] + e.Fading*x[4]
}

const (
	// lossRounds is enough for the coefficients to settle to two decimals.
	lossRounds = 25
	// typicalLoss and typicalStanding are a quarter's evidence in normal times, for the priors.
	typicalLoss, typicalStanding = 0.005, 0.5
)

// lossCase is one outcome as the loss equation sees it.
type lossCase struct {
	x lossRegressors
	// exposure is each sector's share of loans times the published rate that it follows.
	exposure     BySector
	loss, weight float64
}

// fitLosses estimates the equation by Poisson pseudo-likelihood, which takes zeros, needs no
// logs of noisy losses, and lets the years of heavy losses count most. Each round takes an EM
// step for the multiples, under a gamma prior, and a Newton step for the rest.
func fitLosses(p *Params, outcomes []outcome) LossEquation {
	priors := p.Losses
	e := LossEquation{
		Multiples:  priors.Multiples.BySector(),
		NonAccrual: priors.NonAccrual, PastDue: priors.PastDue, Record: priors.Record,
	}
	if len(outcomes) == 0 {
		return e
	}
	cases := make([]lossCase, len(outcomes))
	for i := range outcomes {
		o := &outcomes[i]
		cases[i] = lossCase{
			x:        regressorsOfLoss(&priors, o.from, &o.climate, o.recorded),
			exposure: o.climate.lossRates(&o.from.mix),
			loss:     min(max(o.chargeOffs, 0), priors.MostRate),
			weight:   o.weight,
		}
	}
	evidence := p.Sample.PriorQuarters * typicalLoss
	precision := evidence * typicalStanding * typicalStanding
	slopePriors := []prior{
		{priors.NonAccrual, precision, 1}, {priors.PastDue, precision, 1},
		{priors.Record, precision, 1}, {0, precision, 0}, {0, precision, -1},
	}
	priorMultiples, priorLoss := e.Multiples, evidence/float64(Sectors)
	for range lossRounds {
		var blamed, exposed BySector
		newton := newLeastSquares(len(slopePriors))
		for i := range cases {
			c := &cases[i]
			exponent, average := e.exponent(&c.x), c.exposure.dot(&e.Multiples)
			factor := math.Exp(exponent)
			for s, exposure := range &c.exposure {
				blamed[s] += c.weight * c.loss * exposure * e.Multiples[s] / average
				exposed[s] += c.weight * exposure * factor
			}
			expected := average * factor
			newton.add(c.x[:], exponent+c.loss/expected-1, c.weight*expected)
		}
		for s := range e.Multiples {
			e.Multiples[s] = (blamed[s] + priorLoss) / (exposed[s] + priorLoss/priorMultiples[s])
		}
		e.moveTowards(newton.solve(slopePriors))
	}
	return e
}

// moveTowards takes part of a Newton step. The multiples move in the same round, and two whole
// steps could overshoot.
func (e *LossEquation) moveTowards(slopes []float64) {
	const share, longest = 0.5, 0.2
	for i, slope := range []*float64{&e.NonAccrual, &e.PastDue, &e.Record, &e.Size, &e.Fading} {
		*slope += min(max(share*(slopes[i]-*slope), -longest), longest)
	}
	e.Fading = max(e.Fading, mostFading)
}
