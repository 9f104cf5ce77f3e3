package ramm

import (
	"fmt"

	"github.com/riskmon/riskmon/engine/bounds"
)

const (
	// Horizon is the length of a scenario in months.
	Horizon = 36
	// longestEdge bounds the months by which a modelled series may trail today.
	longestEdge = 12
	// longestLag bounds lags and delays.
	longestLag = 12
)

// Params is the model's calibration.
type Params struct {
	Estimation EstimationParams `json:"estimation"`
	Simulation SimulationParams `json:"simulation"`
	Market     MarketParams     `json:"market"`
}

// EstimationParams sets the sample, the priors and the sampler.
type EstimationParams struct {
	// Regimes is 2, or 1 for a linear Bayesian VAR with no threshold.
	Regimes int `json:"regimes"`
	// Lags is p and ForeignLags is q.
	Lags        int `json:"lags"`
	ForeignLags int `json:"foreign_lags"`
	// MaxDelay is the largest d, in months.
	MaxDelay int `json:"max_delay"`
	// MinHighShare and MaxHighShare bound the share of months in the high regime.
	MinHighShare float64 `json:"min_high_share"`
	MaxHighShare float64 `json:"max_high_share"`
	// Tightness is the prior standard deviation of a first-lag coefficient, in
	// units of the variables' innovations. Lag l has Tightness / l^LagDecay.
	Tightness float64 `json:"tightness"`
	LagDecay  float64 `json:"lag_decay"`
	// ForeignTightness is the same for US variables in the Canadian block.
	ForeignTightness float64 `json:"foreign_tightness"`
	// LevelTightness is the same for the sum of the lags of unemployment or the spread.
	LevelTightness float64 `json:"level_tightness"`
	// RegimeTightness scales all three for a regime's distance from the one-regime estimate.
	RegimeTightness float64 `json:"regime_tightness"`
	// AnchorTightness does so again once the split is drawn, and scales StressTightness, which
	// is for the sum of the lags of a stress index. Zero leaves out either.
	AnchorTightness float64 `json:"anchor_tightness"`
	StressTightness float64 `json:"stress_tightness"`
	// SignRestrictions keeps stress from raising output or house prices, or lowering unemployment.
	SignRestrictions bool `json:"sign_restrictions"`
	// MaxStressPersistence bounds the sum of the index's own lags in the high regime. Zero is no bound.
	MaxStressPersistence float64 `json:"max_stress_persistence"`
	// OutlierLimit is the robust z-score beyond which a month loses weight.
	OutlierLimit float64 `json:"outlier_limit"`
	// FirstYear is the earliest year of the sample.
	FirstYear int `json:"first_year"`
	// MinMonths is the shortest sample.
	MinMonths int `json:"min_months"`
	// MinCoverage is the share of the stress index's months that a variable must cover.
	MinCoverage float64 `json:"min_coverage"`
	// StaleMonths is how far a variable may trail the current month.
	StaleMonths int `json:"stale_months"`
	Chains      int `json:"chains"`
	// Iterations is the length of each chain.
	Iterations int `json:"iterations"`
	// Kept is the number of draws left after thinning, which responses use.
	Kept int `json:"kept"`
}

// SimulationParams sets the scenarios.
type SimulationParams struct {
	// Paths is the number of simulated paths, in antithetic pairs.
	Paths int `json:"paths"`
	// Draws is the number of posterior draws that the paths share. Zero takes the estimation's Kept.
	Draws int `json:"draws"`
	// PlainShare is the share of the draws that every day simulates, and SuspectShare that of
	// the draws with the pilot's worst paths, which it simulates too. Zero or one for the first is no pilot.
	PlainShare   float64 `json:"plain_share"`
	SuspectShare float64 `json:"suspect_share"`
	// TailShare is the share of paths whose mean is the adverse scenario.
	TailShare float64 `json:"tail_share"`
	// RateFloor, SpreadFloor and UnemploymentFloor bound paths from below,
	// unless the latest observation is lower still.
	RateFloor         float64 `json:"rate_floor"`
	SpreadFloor       float64 `json:"spread_floor"`
	UnemploymentFloor float64 `json:"unemployment_floor"`
	// OutlierDoubt is the standard deviation that an outlier in output or unemployment adds to that
	// variable's level, as a share of the outlier. The monthly shocks that make it up fade by OutlierDecay.
	OutlierDoubt float64 `json:"outlier_doubt"`
	OutlierDecay float64 `json:"outlier_decay"`
	// Impulse is the rise in the stress index that responses trace.
	Impulse    float64     `json:"impulse"`
	Satellites Satellites  `json:"satellites"`
	Judgements []Judgement `json:"judgements"`
}

// Validate names every parameter that is out of range.
func (p Params) Validate() error {
	return bounds.Join(p.Estimation.validate(), p.Simulation.validate(), p.Market.validate())
}

func (p EstimationParams) validate() error {
	return bounds.Check(
		bounds.Of("estimation.regimes", p.Regimes, 1, 2),
		bounds.Of("estimation.lags", p.Lags, 1, longestLag),
		bounds.Of("estimation.foreign_lags", p.ForeignLags, 0, longestLag),
		bounds.Of("estimation.max_delay", p.MaxDelay, 1, longestLag),
		bounds.Of("estimation.min_high_share", p.MinHighShare, 0.01, 0.9),
		bounds.Of("estimation.max_high_share", p.MaxHighShare, p.MinHighShare, 0.9),
		bounds.Of("estimation.tightness", p.Tightness, 1e-3, 1e6),
		bounds.Of("estimation.lag_decay", p.LagDecay, 0, 4),
		bounds.Of("estimation.foreign_tightness", p.ForeignTightness, 1e-3, 1e6),
		bounds.Of("estimation.level_tightness", p.LevelTightness, 1e-4, 1e6),
		bounds.Of("estimation.anchor_tightness", p.AnchorTightness, 0, 100),
		bounds.Of("estimation.stress_tightness", p.StressTightness, 0, 1e6),
		bounds.Of("estimation.max_stress_persistence", p.MaxStressPersistence, 0, 1),
		bounds.Of("estimation.regime_tightness", p.RegimeTightness, 0.01, 100),
		bounds.Of("estimation.outlier_limit", p.OutlierLimit, 3, 1e6),
		bounds.Of("estimation.first_year", p.FirstYear, 1900, 2200),
		bounds.Of("estimation.min_months", p.MinMonths, 3*longestLag, 1200),
		bounds.Of("estimation.min_coverage", p.MinCoverage, 0, 1),
		bounds.Of("estimation.stale_months", p.StaleMonths, 1, longestEdge),
		bounds.Of("estimation.chains", p.Chains, 2, 64),
		bounds.Of("estimation.iterations", p.Iterations, 20, 100_000),
		bounds.Of("estimation.kept", p.Kept, 1, min(p.Chains*p.Iterations, 10_000)),
	)
}

func (p SimulationParams) validate() error {
	problems := []error{bounds.Check(
		bounds.Of("simulation.paths", p.Paths, 20, 100_000),
		bounds.Of("simulation.draws", p.Draws, 0, 25_000),
		bounds.Of("simulation.outlier_doubt", p.OutlierDoubt, 0, 3),
		bounds.Of("simulation.outlier_decay", p.OutlierDecay, 0, 0.99),
		bounds.Of("simulation.plain_share", p.PlainShare, 0, 1),
		bounds.Of("simulation.suspect_share", p.SuspectShare, 0, 1),
		bounds.Of("simulation.tail_share", p.TailShare, 0.001, 1),
		bounds.Of("simulation.rate_floor", p.RateFloor, -1, 0.05),
		bounds.Of("simulation.spread_floor", p.SpreadFloor, 0, 0.05),
		bounds.Of("simulation.unemployment_floor", p.UnemploymentFloor, 0, 0.1),
		bounds.Of("simulation.impulse", p.Impulse, 0.001, 1),
	), p.Satellites.validate()}
	for i, judgement := range p.Judgements {
		problems = append(problems, judgement.validate(fmt.Sprintf("simulation.judgements[%d]", i)))
	}
	return bounds.Join(problems...)
}
