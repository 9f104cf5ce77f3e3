package cca

import (
	"errors"
	"fmt"
	"math"
	"math/cmplx"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/riskmon/riskmon/engine/regress"
)

// Country is one block of the global VAR.
type Country struct {
	ID string `json:"id"`
	// Variables are monthly and oldest first. Those of all countries end in the same month.
	Variables []Variable `json:"variables"`
	// Partners weigh the other countries. With none, the block is a plain VAR.
	Partners []Partner `json:"partners,omitempty"`
}

// Variable is a monthly series. Partners' variables of the same name are averaged.
type Variable struct {
	Name   string    `json:"name"`
	Values []float64 `json:"values"`
}

// Partner is another country's weight, such as its share of trade. Weights are rescaled to sum to one.
type Partner struct {
	ID     string  `json:"id"`
	Weight float64 `json:"weight"`
}

// Label names one variable of one country.
type Label struct {
	Country  string `json:"country"`
	Variable string `json:"variable"`
}

// Response is a generalised impulse response to a rise of one standard deviation.
type Response struct {
	Shock Label `json:"shock"`
	Of    Label `json:"of"`
	// Path[h] is the deviation h months on, in the variable's own unit.
	Path []float64 `json:"path"`
}

// VAR is an estimated system.
type VAR struct {
	// Months is the length of the sample.
	Months int `json:"months"`
	// LargestRoot is the greatest modulus among the eigenvalues, as estimated.
	// Above VARParams.MaxRoot, responses are damped.
	LargestRoot float64    `json:"largest_root"`
	Responses   []Response `json:"responses"`
}

// maxVariables bounds the system, whose responses grow with its square.
const maxVariables = 200

// Estimate fits each country's block, with x* its partners' weighted variables,
//
//	x[t] = c + Σ_{l=1..p} A_l·x[t-l] + Σ_{l=0..p} B_l·x*[t-l] + u[t],
//
// and solves the blocks together. A country that cannot be fitted is refused and
// the rest are estimated without it. The VAR is nil when none is left.
func (p VARParams) Estimate(countries []Country) (*VAR, []Refusal) {
	var refused []Refusal
	for countries = slices.Clone(countries); len(countries) > 0; {
		system, culprit, err := p.fit(countries)
		if err != nil {
			reason := "left out of the VAR: " + err.Error()
			refused = append(refused, Refusal{Entity: countries[culprit].ID, Reason: reason})
			countries = slices.Delete(countries, culprit, culprit+1)
			continue
		}
		result, err := system.respond(p.Months, p.MaxRoot)
		if err != nil {
			return nil, append(refused, Refusal{Entity: "system", Reason: err.Error()})
		}
		for _, c := range countries {
			for _, partner := range c.Partners {
				if !slices.ContainsFunc(countries, func(other Country) bool { return other.ID == partner.ID }) {
					reason := fmt.Sprintf("its partner %q is not in the VAR", partner.ID)
					refused = append(refused, Refusal{Entity: c.ID, Reason: reason})
				}
			}
		}
		return result, refused
	}
	return nil, refused
}

// stacked is every block in one system: x[t] = Σ_{l=0..p} links[l]·x[t-l] + u[t].
type stacked struct {
	labels []Label
	data   [][]float64
	links  []*mat.Dense
	// shocks are the residuals, scaled so that their inner products are covariances.
	shocks [][]float64
}

// fit returns the index of the country at fault with any error.
func (p VARParams) fit(countries []Country) (*stacked, int, error) {
	s, months := new(stacked), p.MaxMonths
	for i, c := range countries {
		if err := p.check(c, countries[:i]); err != nil {
			return nil, i, err
		}
		for _, v := range c.Variables {
			s.labels, s.data = append(s.labels, Label{c.ID, v.Name}), append(s.data, v.Values)
			months = min(months, len(v.Values))
		}
		if len(s.labels) > maxVariables {
			return nil, i, fmt.Errorf("it takes the system past %d variables", maxVariables)
		}
	}
	for i, values := range s.data {
		s.data[i] = values[len(values)-months:]
	}
	for range p.Lags + 1 {
		s.links = append(s.links, mat.NewDense(len(s.labels), len(s.labels), nil))
	}
	for i, c := range countries {
		if err := s.fitCountry(c, p.Lags); err != nil {
			return nil, i, err
		}
	}
	return s, 0, nil
}

func (p VARParams) check(c Country, earlier []Country) error {
	if c.ID == "" || slices.ContainsFunc(earlier, func(other Country) bool { return other.ID == c.ID }) {
		return errors.New("it needs an id of its own")
	}
	if len(c.Variables) == 0 {
		return errors.New("it has no variables")
	}
	for i, v := range c.Variables {
		if slices.ContainsFunc(c.Variables[:i], func(other Variable) bool { return other.Name == v.Name }) {
			return fmt.Errorf("%q is listed twice", v.Name)
		}
		if len(v.Values) < p.MinMonths {
			return fmt.Errorf("%s has %d months; it needs %d", v.Name, len(v.Values), p.MinMonths)
		}
		if floats.HasNaN(v.Values) || floats.Norm(v.Values, math.Inf(1)) > 1e100 {
			return fmt.Errorf("%s holds a value that is not a usable number", v.Name)
		}
		// Caught here, a flat series is not blamed on the partner whose block it would break.
		if floats.Min(v.Values) == floats.Max(v.Values) {
			return fmt.Errorf("%s is flat", v.Name)
		}
	}
	for _, partner := range c.Partners {
		if partner.ID == c.ID {
			return errors.New("it is its own partner")
		}
		if err := positive("the weight of "+partner.ID, partner.Weight); err != nil {
			return err
		}
	}
	return nil
}

// regressor is a weighted sum of the system's variables at one lag.
type regressor struct {
	name    string
	weights []float64
	lag     int
}

func (s *stacked) regressors(c Country, lags int) []regressor {
	var terms []regressor
	for _, v := range c.Variables {
		own, foreign := make([]float64, len(s.labels)), make([]float64, len(s.labels))
		own[slices.Index(s.labels, Label{c.ID, v.Name})] = 1
		for lag := 1; lag <= lags; lag++ {
			terms = append(terms, regressor{fmt.Sprintf("%s at lag %d", v.Name, lag), own, lag})
		}
		for _, partner := range c.Partners {
			if j := slices.Index(s.labels, Label{partner.ID, v.Name}); j >= 0 {
				foreign[j] += partner.Weight
			}
		}
		if total := floats.Sum(foreign); total > 0 {
			floats.Scale(1/total, foreign)
			for lag := range lags + 1 {
				terms = append(terms, regressor{fmt.Sprintf("foreign %s at lag %d", v.Name, lag), foreign, lag})
			}
		}
	}
	return terms
}

func (s *stacked) fitCountry(c Country, lags int) error {
	terms, n := s.regressors(c, lags), len(s.data[0])-lags
	columns := []regress.Column{regress.Constant(n)}
	for _, term := range terms {
		values := make([]float64, n)
		for j, weight := range term.weights {
			floats.AddScaled(values, weight, s.data[j][lags-term.lag:][:n])
		}
		columns = append(columns, regress.Column{Name: term.name, Values: values})
	}
	for _, v := range c.Variables {
		row := slices.Index(s.labels, Label{c.ID, v.Name})
		fit, err := regress.OLS(regress.Column{Name: v.Name, Values: s.data[row][lags:]}, columns...)
		if err != nil {
			return err
		}
		if fit.Sigma <= 1e-12*floats.Norm(s.data[row], math.Inf(1)) {
			return fmt.Errorf("%s is fitted exactly, so it has no shocks", v.Name)
		}
		for k, term := range terms {
			floats.AddScaled(s.links[term.lag].RawRowView(row), fit.Coef[k+1], term.weights)
		}
		floats.Scale(1/math.Sqrt(float64(n-len(columns))), fit.Residuals)
		s.shocks = append(s.shocks, fit.Residuals)
	}
	return nil
}

// respond solves out the same-month links and traces Pesaran and Shin's responses,
// which do not depend on the order of the variables. A system with a root above maxRoot has
// each lag l shrunk by (maxRoot/root)^l, which keeps the impact and scales every root alike.
func (s *stacked) respond(months int, maxRoot float64) (*VAR, error) {
	k := len(s.labels)
	same, impact := mat.NewDense(k, k, nil), mat.NewDense(k, k, nil)
	same.Scale(-1, s.links[0])
	for i := range k {
		same.Set(i, i, 1) // no variable is its own same-month regressor
		for j := range k {
			impact.Set(i, j, floats.Dot(s.shocks[i], s.shocks[j])/floats.Norm(s.shocks[j], 2))
		}
	}
	var inverse mat.Dense
	if err := inverse.Inverse(same); err != nil {
		return nil, errors.New("the same-month links between countries have no solution")
	}
	product := func(a, b mat.Matrix) *mat.Dense {
		out := new(mat.Dense)
		out.Mul(a, b)
		return out
	}
	var reduced []*mat.Dense
	for _, link := range s.links[1:] {
		reduced = append(reduced, product(&inverse, link))
	}
	steps := []*mat.Dense{product(&inverse, impact)}
	for h := 1; h <= months; h++ {
		step := mat.NewDense(k, k, nil)
		for l, f := range reduced[:min(h, len(reduced))] {
			step.Add(step, product(f, steps[h-1-l]))
		}
		steps = append(steps, step)
	}
	result := &VAR{Months: len(s.data[0]), LargestRoot: largestRoot(reduced)}
	if size := result.LargestRoot + mat.Norm(steps[months], 1); math.IsNaN(size) || math.IsInf(size, 0) {
		return nil, errors.New("the VAR's responses grow without bound")
	}
	damping := min(1, maxRoot/result.LargestRoot)
	for j, shock := range s.labels {
		for i, of := range s.labels {
			path := make([]float64, len(steps))
			for h, step := range steps {
				path[h] = step.At(i, j) * math.Pow(damping, float64(h))
			}
			result.Responses = append(result.Responses, Response{shock, of, path})
		}
	}
	return result, nil
}

func largestRoot(lags []*mat.Dense) float64 {
	k, _ := lags[0].Dims()
	size := k * len(lags)
	companion := mat.NewDense(size, size, nil)
	for l, f := range lags {
		for i := range k {
			copy(companion.RawRowView(i)[l*k:], f.RawRowView(i))
		}
	}
	for i := k; i < size; i++ {
		companion.Set(i, i-k, 1)
	}
	var eigen mat.Eigen
	if !eigen.Factorize(companion, mat.EigenNone) {
		return math.Inf(1)
	}
	largest := 0.0
	for _, root := range eigen.Values(nil) {
		largest = max(largest, cmplx.Abs(root))
	}
	return largest
}
