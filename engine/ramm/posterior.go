package ramm

import (
	"encoding/base64"
	"encoding/binary"
	"slices"

	"gonum.org/v1/gonum/stat"
)

// Matrix is stored row by row. Its text is the base64 of its bits, since a posterior
// in decimals is twice the size and takes as long to send as to estimate.
type Matrix []float64

// MarshalText writes the matrix exactly.
func (m Matrix) MarshalText() ([]byte, error) {
	bits, err := binary.Append(nil, binary.LittleEndian, []float64(m))
	return base64.StdEncoding.AppendEncode(nil, bits), err
}

// UnmarshalText is the inverse of MarshalText.
func (m *Matrix) UnmarshalText(text []byte) error {
	bits, err := base64.StdEncoding.AppendDecode(nil, text)
	if err != nil {
		return err
	}
	*m = make(Matrix, len(bits)/8)
	_, err = binary.Decode(bits, binary.LittleEndian, []float64(*m))
	return err
}

// Dynamics is one regime's parameters.
type Dynamics struct {
	// Coefficients has a row for each variable and a column for each of Shape's regressors.
	Coefficients Matrix `json:"coefficients"`
	// Root is the lower Cholesky factor of the shocks' covariance, row by row.
	Root Matrix `json:"root"`
}

func newDynamics(shape Shape) Dynamics {
	return Dynamics{make([]float64, shape.Own*shape.regressors()), make([]float64, shape.Own*shape.Own)}
}

// Draw is one draw of a block's parameters.
type Draw struct {
	Split
	// Regimes is indexed by Low and High. A linear model has only Low.
	Regimes []Dynamics `json:"regimes"`
}

// SplitVisits counts the iterations that the chains spent at a split.
type SplitVisits struct {
	Split
	Visits int `json:"visits"`
}

// Posterior is an estimated block.
type Posterior struct {
	Shape     Shape      `json:"shape"`
	Variables []Variable `json:"variables"`
	// Bands holds each variable's ordinary monthly moves.
	Bands []Band `json:"bands"`
	// First and Last are the sample's months.
	First      int     `json:"first"`
	Last       int     `json:"last"`
	MeanStress float64 `json:"mean_stress"`

	// Threshold, Delay (the mode) and Splits summarise every iteration.
	Threshold   Quantiles     `json:"threshold"`
	Delay       int           `json:"delay"`
	Splits      []SplitVisits `json:"splits"`
	Diagnostics Diagnostics   `json:"diagnostics"`
	// Draws is the thinned sample.
	Draws []Draw `json:"draws"`
	// Source lets [NewEnsemble] make more draws.
	Source *Source `json:"source,omitzero"`
}

// Source is what a posterior was estimated from.
type Source struct {
	Sample Sample `json:"sample"`
	// Params has the prior as it was used, after any tightening.
	Params EstimationParams `json:"params"`
	Seed   uint64           `json:"seed"`
}

// HighProbability returns the posterior probability that the month is in the
// high regime, which earlier months' stress decides. The stress series must not
// be empty; its nearest value stands in for a month that it lacks.
func (p *Posterior) HighProbability(stress Series, month int) float64 {
	var high, all int
	for _, split := range p.Splits {
		all += split.Visits
		if stress.at(min(max(month-split.Delay, stress.First), stress.last())) > split.Threshold {
			high += split.Visits
		}
	}
	return float64(high) / float64(all)
}

// Frequencies returns the share of the Canadian sample's months that each
// pair of regimes held, indexed by the US regime and then the Canadian one.
// The sample must include the US block.
func Frequencies(canada Sample, usThreshold, caThreshold float64) (shares [2][2]float64) {
	us, ca := canada.Foreign[0].Values, canada.Own[0].Values
	for t := range ca {
		shares[regimeOf(us[t], usThreshold)][regimeOf(ca[t], caThreshold)] += 1 / float64(len(ca))
	}
	return shares
}

func regimeOf(stress, threshold float64) int {
	if stress > threshold {
		return High
	}
	return Low
}

// Quantiles is a median with a 90% band.
type Quantiles struct {
	P05 float64 `json:"p05"`
	P50 float64 `json:"p50"`
	P95 float64 `json:"p95"`
}

// quantilesOf sorts values in place.
func quantilesOf(values []float64) Quantiles {
	slices.Sort(values)
	at := func(p float64) float64 { return stat.Quantile(p, stat.Empirical, values, nil) }
	return Quantiles{at(0.05), at(0.5), at(0.95)}
}
