package systemic

import (
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/riskmon/riskmon/engine/solve"
)

// CoVaR holds Adrian and Brunnermeier's quantile regressions for one firm, on the state
// variables M of the day before.
type CoVaR struct {
	// Tail and Median are the coefficients of the firm's return on 1 and M.
	Tail, Median []float64
	// System is those of the index's return, at the tail, on the firm's return, 1 and M.
	System []float64
	Status solve.Status
}

// Delta returns ΔCoVaR: how much the index's value at risk for the next day grows when the firm's
// return is at its tail in place of its median. state is today's state variables.
func (c *CoVaR) Delta(state []float64) float64 {
	distress := c.Median[0] - c.Tail[0] + floats.Dot(c.Median[1:], state) - floats.Dot(c.Tail[1:], state)
	// Fitted quantiles can cross far from the sample.
	return c.System[0] * max(distress, 0)
}

// fitCoVaR starts from last, which may be empty. It uses the days on which nothing is missing.
func (p Params) fitCoVaR(firm, index []float64, state []Series, last CoVaR) (CoVaR, error) {
	days := make([]int, 0, len(firm))
	for t := 1; t < len(firm); t++ {
		sum := firm[t]
		for _, variable := range state {
			sum += variable.Values[t-1]
		}
		if !math.IsNaN(sum) {
			days = append(days, t)
		}
	}
	if least := p.MinDays / 2; len(days) < least {
		const reason = "%d days have a return and every state variable; ΔCoVaR needs %d"
		return CoVaR{}, fmt.Errorf(reason, len(days), least)
	}
	pick := func(values []float64, lag int) []float64 {
		picked := make([]float64, len(days))
		for i, t := range days {
			picked[i] = values[t-lag]
		}
		return picked
	}
	columns := [][]float64{pick(firm, 0), slices.Repeat([]float64{1}, len(days))}
	for _, variable := range state {
		columns = append(columns, pick(variable.Values, 1))
	}
	tail, tailStatus := FitQuantile(columns[0], columns[1:], p.Tail, last.Tail)
	median, medianStatus := FitQuantile(columns[0], columns[1:], 0.5, last.Median)
	system, systemStatus := FitQuantile(pick(index, 0), columns, p.Tail, last.System)
	return CoVaR{tail, median, system, max(tailStatus, medianStatus, systemStatus)}, nil
}

// marketState returns the two of the paper's state variables that the index itself gives.
// Their ids have a space, which no roster's can.
func marketState(index []float64) []Series {
	const month = 22
	volatility := make([]float64, len(index))
	for t := range index {
		recent := index[max(0, t+1-month) : t+1]
		volatility[t] = math.Sqrt(floats.Dot(recent, recent) / float64(len(recent)))
	}
	return []Series{{"index return", index}, {"index volatility", volatility}}
}

// stateToday returns the last value of each of the named state variables.
func stateToday(panel Panel, ids []string) ([]float64, error) {
	all := slices.Concat(panel.State, marketState(panel.Index))
	today := make([]float64, len(ids))
	for k, id := range ids {
		i := slices.IndexFunc(all, func(s Series) bool { return s.ID == id })
		if i < 0 || math.IsNaN(all[i].Values[panel.Days()-1]) {
			return nil, fmt.Errorf("there is no ΔCoVaR, as the state variable %s has no fresh value", id)
		}
		today[k] = all[i].Values[panel.Days()-1]
	}
	return today, nil
}
