package ramm

import (
	"errors"
	"fmt"
	"slices"

	"gonum.org/v1/gonum/stat"

	"github.com/riskmon/riskmon/engine/bounds"
	"github.com/riskmon/riskmon/engine/rng"
	"github.com/riskmon/riskmon/engine/scenario"
)

// Model is both blocks, indexed by Country. The US block is nil when it could not be estimated.
type Model [2]*Posterior

var fanHorizons = [...]int{3, 6, 12, 18, 24, 36}

// FanHorizons returns the months ahead at which fans are reported.
func FanHorizons() []int { return slices.Clone(fanHorizons[:]) }

// Fan is the distribution of outcomes at one horizon.
type Fan struct {
	Horizon int `json:"horizon"`
	// GDPGrowth is Canada's, on a year earlier. Unemployment and Stress are Canadian too.
	GDPGrowth    Quantiles `json:"gdp_growth"`
	Unemployment Quantiles `json:"unemployment"`
	Stress       Quantiles `json:"stress"`
	// HighStress is each Country's probability that the index is above its threshold in that month.
	HighStress [2]float64 `json:"high_stress"`
}

// Scenarios is the outlook from today.
type Scenarios struct {
	Fans []Fan `json:"fans"`
	// Baseline is the mean of all paths, and Adverse of those with the lowest
	// average Canadian GDP. Indices are averaged in logarithms.
	Baseline scenario.Path `json:"baseline"`
	Adverse  scenario.Path `json:"adverse"`
	// Tail holds the paths that Adverse is the mean of.
	Tail []scenario.Path `json:"-"`
	// Outliers describes recent moves that the dynamics were shielded from.
	Outliers []string `json:"outliers"`
}

// Outlook is the scenarios with their market moves and their Monte Carlo errors.
type Outlook struct {
	// Scenarios has no Tail.
	Scenarios
	Extremes Extremes
	// Markets is indexed by the Country whose yields and shares are held. It is the mean worst
	// quarter of the paths with the largest market losses, which need not be those of Adverse.
	Markets [2]Quarter
	// Sections holds independent estimates, each from its own paths and posterior draws.
	// The outlook is their mean.
	Sections []Section
}

// Extremes is the mean of the adverse paths' own worst points, in Canada. These fall in different
// months, so they are worse than any month of the mean path, which from a calm start may never dip.
type Extremes struct {
	// GDPTrough is a change from today.
	GDPTrough, UnemploymentPeak float64
}

// Section is one independent estimate of an Outlook.
type Section struct {
	Fans     []Fan
	Adverse  scenario.Path
	Extremes Extremes
	Markets  [2]Quarter
}

// StandardError returns the Monte Carlo standard error of a figure that is the mean of the sections' own.
func (o *Outlook) StandardError(figure func(*Section) float64) float64 {
	values := make([]float64, len(o.Sections))
	for i := range values {
		values[i] = figure(&o.Sections[i])
	}
	return stat.StdErr(stat.StdDev(values, nil), float64(len(values)))
}

// Forecast runs the paths from the last complete month, through the ragged edge
// and today's index, to Horizon months ahead. It reads p.Simulation and p.Market.
func Forecast(paths *Paths, data Data, p Params) (*Outlook, error) {
	s, err := paths.simulate(data, p, false)
	if err != nil {
		return nil, err
	}
	return s.outlook(), nil
}

// Simulate is [Forecast] on the posteriors' own few Draws, with no pilot. It returns the tail's paths too.
func Simulate(model Model, data Data, shocks *Shocks, p SimulationParams) (*Scenarios, error) {
	var blocks Ensembles
	for country, posterior := range model {
		if posterior == nil {
			continue
		}
		var err error
		if blocks[country], err = NewEnsemble(posterior, 0); err != nil {
			return nil, err
		}
	}
	p.PlainShare = 1
	paths, err := NewPaths(blocks, shocks, p)
	if err != nil {
		return nil, err
	}
	s, err := paths.simulate(data, Params{Simulation: p}, true)
	if err != nil {
		return nil, err
	}
	out := s.outlook().Scenarios
	for i := range s.sections {
		for j := range s.sections[i].tail {
			var one course
			s.sections[i].tail[j].addTo(&one, 1, s.plans)
			out.Tail = append(out.Tail, one.path(s.plans))
		}
	}
	return &out, nil
}

func (m Model) check() error {
	if m[CA] == nil {
		return errors.New("scenarios need the Canadian block, which could not be estimated")
	}
	us := 0
	if m[US] != nil {
		us = m[US].Shape.Own
	}
	if m[CA].Shape.Foreign != us {
		return fmt.Errorf("the Canadian block was estimated on %d US variables, but the US block has %d",
			m[CA].Shape.Foreign, us)
	}
	return nil
}

func (m Model) plans(data Data, p SimulationParams) (plans [2]*plan, err error) {
	for country, posterior := range m {
		if plans[country], err = newPlan(Country(country), posterior, data, p); err != nil {
			break
		}
	}
	return plans, err
}

// simulation is a day's finished sections.
type simulation struct {
	plans    [2]*plan
	sections []section
}

func (paths *Paths) simulate(data Data, p Params, keepTails bool) (*simulation, error) {
	if err := bounds.Join(p.Simulation.validate(), p.Market.validate()); err != nil {
		return nil, err
	}
	plans, err := paths.model.plans(data, p.Simulation)
	if err != nil {
		return nil, err
	}
	s := &simulation{plans, make([]section, len(paths.sections))}
	rng.Blocks(len(s.sections), 1, func(i, _ int) { s.sections[i].run(&paths.sections[i], plans, p, keepTails) })
	return s, nil
}

func (s *simulation) outlook() *Outlook {
	out := &Outlook{}
	out.Outliers = slices.Concat(s.plans[US].outliers, s.plans[CA].outliers)
	out.Fans = make([]Fan, len(fanHorizons))
	var baseline, adverse course
	weight := 1 / float64(len(s.sections))
	for i := range s.sections {
		section := &s.sections[i]
		baseline.addScaled(weight, &section.baseline)
		adverse.addScaled(weight, &section.adverse)
		for f := range out.Fans {
			out.Fans[f].addScaled(weight, section.fans[f])
		}
		for home := range out.Markets {
			out.Markets[home].addScaled(weight, section.markets[home])
		}
		out.Extremes.GDPTrough += weight * section.extremes.GDPTrough
		out.Extremes.UnemploymentPeak += weight * section.extremes.UnemploymentPeak
		out.Sections = append(out.Sections, Section{
			section.fans[:], section.adverse.path(s.plans), section.extremes, section.markets,
		})
	}
	out.Baseline, out.Adverse = baseline.path(s.plans), adverse.path(s.plans)
	for f := range out.Fans {
		fan := &out.Fans[f]
		s.plans[CA].pin(&fan.Unemployment, today+fan.Horizon, Unemployment)
		s.plans[CA].pin(&fan.Stress, today+fan.Horizon, Stress)
	}
	return out
}

func (f *Fan) addScaled(weight float64, other Fan) {
	f.Horizon = other.Horizon
	f.GDPGrowth.addScaled(weight, other.GDPGrowth)
	f.Unemployment.addScaled(weight, other.Unemployment)
	f.Stress.addScaled(weight, other.Stress)
	for country, probability := range other.HighStress {
		f.HighStress[country] += weight * probability
	}
}

func (q *Quantiles) addScaled(weight float64, other Quantiles) {
	q.P05 += weight * other.P05
	q.P50 += weight * other.P50
	q.P95 += weight * other.P95
}

// pin gives a judged variable's quantiles their exact value.
func (pl *plan) pin(q *Quantiles, t int, v Variable) {
	*q = Quantiles{pl.exact(t, v, q.P05), pl.exact(t, v, q.P50), pl.exact(t, v, q.P95)}
}
