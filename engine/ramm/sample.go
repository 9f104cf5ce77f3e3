package ramm

import (
	"fmt"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"
)

// Column is one variable over a sample's months, in the form that the VAR explains.
type Column struct {
	Variable Variable  `json:"variable"`
	Name     string    `json:"name"`
	Values   []float64 `json:"values"`
}

// Sample holds the complete months on which one block is estimated. It does
// not change until another month is complete or a past one is revised.
type Sample struct {
	Country Country `json:"country"`
	// First is the month of each column's first value.
	First int `json:"first"`
	// Own starts with Stress. It is empty when the block cannot be estimated.
	Own []Column `json:"own"`
	// Foreign holds the US block's variables in Canada's sample.
	Foreign []Column `json:"foreign"`
}

// Flaw is a reason to leave a series out.
type Flaw int

// The flaws. Unusable covers short, flat, collinear and impossible values.
const (
	Absent Flaw = iota
	Stale
	Unusable
)

// Omission reports a series that was left out, and what that costs.
type Omission struct {
	Country Country `json:"country"`
	Flaw    Flaw    `json:"flaw"`
	Message string  `json:"message"`
}

// Prepare chooses each block's variables and cuts them to the months, before
// the current one, that all of them cover. A block needs only its stress index.
func Prepare(data Data, p EstimationParams) (samples [2]Sample, omissions []Omission) {
	var foreign []Series
	for _, country := range []Country{US, CA} {
		s := selection{country: country, month: data.Month, params: p, foreign: foreign}
		s.admitAll(data)
		samples[country] = s.sample()
		omissions = append(omissions, s.omissions...)
		foreign = s.own
	}
	return samples, omissions
}

// selection is a block's variables while they are being chosen.
type selection struct {
	country      Country
	month        int
	params       EstimationParams
	own, foreign []Series
	omissions    []Omission
}

func (s *selection) admitAll(data Data) {
	for v := range variableCount {
		listed := slices.ContainsFunc(data.Series[s.country], func(x Series) bool { return x.Variable == v })
		if !listed && v != Stress {
			continue
		}
		series := data.find(s.country, v)
		if flaw, err := s.screen(series); err != nil {
			s.omit(v, flaw, err)
		} else {
			s.own = append(s.own, series)
		}
		if len(s.own) == 0 {
			return
		}
	}
	s.dropDegenerate()
}

func (s *selection) omit(v Variable, flaw Flaw, cause error) {
	cost := fmt.Sprintf("%s %s is left out of the VAR and follows a satellite rule in scenarios", s.country, v)
	switch {
	case v == Stress:
		cost = fmt.Sprintf("the %s block has no threshold and no regime", s.country)
	case v == Output && s.country == CA:
		cost += ", so GDP at risk and the choice of adverse paths rest on that rule, and GDP has no responses"
	}
	s.omissions = append(s.omissions, Omission{s.country, flaw, fmt.Sprintf("%v: %s", cause, cost)})
}

// screen checks what can be told from a series' dates and values alone.
func (s *selection) screen(series Series) (Flaw, error) {
	if len(series.Values) == 0 {
		return Absent, fmt.Errorf("%s has no data", series.Name)
	}
	if s.month-series.last() > s.params.StaleMonths {
		return Stale, fmt.Errorf("%s ended in %s", series.Name, monthName(series.last()))
	}
	needed := s.params.MinMonths
	if len(s.own) > 0 {
		first, last := s.span(s.own[:1])
		needed = max(needed, int(s.params.MinCoverage*float64(last-first+1)))
	}
	first, last := s.span(append(slices.Clone(s.own), series))
	if usable := last - max(first, series.firstModelled()) + 1; usable < needed {
		return Unusable, fmt.Errorf("%s is too short (%d usable months, %d needed)",
			series.Name, max(0, usable), needed)
	}
	return Unusable, series.check()
}

// span returns the complete months that the foreign series and the given ones cover.
func (s *selection) span(own []Series) (first, last int) {
	first, last = 12*s.params.FirstYear, s.month-1
	for _, series := range slices.Concat(s.foreign, own) {
		last = min(last, series.last())
		if !series.Variable.mayStartLate() {
			first = max(first, series.firstModelled())
		}
	}
	return first, last
}

// dropDegenerate removes series that never move, or that the ones before them
// span. Gram-Schmidt on the centred columns finds both.
func (s *selection) dropDegenerate() {
	const flat, collinear = 1e-9, 1e-4
	sample := s.sample()
	var basis [][]float64
	var names []string
	var kept []Series
	for i, column := range slices.Concat(sample.Foreign, sample.Own) {
		x := column.Values
		floats.AddConst(-stat.Mean(x, nil), x)
		size := floats.Norm(x, 2)
		closest, overlap := "", 0.0
		for j, unit := range basis {
			along := floats.Dot(x, unit)
			floats.AddScaled(x, -along, unit)
			if along*along > overlap {
				closest, overlap = names[j], along*along
			}
		}
		var problem error
		switch left := floats.Norm(x, 2); {
		case size < flat:
			problem = fmt.Errorf("%s is flat", column.Name)
		case left < collinear*size:
			problem = fmt.Errorf("%s is collinear with %s", column.Name, closest)
		default:
			floats.Scale(1/left, x)
			basis, names = append(basis, x), append(names, column.Name)
		}
		switch own := i - len(sample.Foreign); {
		case own < 0:
		case problem == nil:
			kept = append(kept, s.own[own])
		default:
			s.omit(column.Variable, Unusable, problem)
			if own == 0 {
				s.own = nil
				return
			}
		}
	}
	s.own = kept
}

func (s *selection) sample() Sample {
	if len(s.own) == 0 {
		return Sample{Country: s.country}
	}
	first, last := s.span(s.own)
	return Sample{
		Country: s.country, First: first,
		Own: columns(s.own, first, last), Foreign: columns(s.foreign, first, last),
	}
}

func columns(series []Series, first, last int) []Column {
	var all []Column
	for _, s := range series {
		values := make([]float64, last-first+1)
		late := max(0, s.firstModelled()-first)
		for i := late; i < len(values); i++ {
			values[i] = s.modelled(first + i)
		}
		floats.AddConst(stat.Mean(values[late:], nil), values[:late])
		if s.Variable.isRate() {
			// The long fall in rates since 1981 is no trend to carry into scenarios.
			floats.AddConst(-stat.Mean(values, nil), values)
		}
		all = append(all, Column{s.Variable, s.Name, values})
	}
	return all
}
