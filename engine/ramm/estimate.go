package ramm

import (
	"fmt"
	"math/rand/v2"
	"slices"

	"github.com/riskmon/riskmon/engine/rng"
)

const (
	// leastAcceptance is the share of stable proposals below which the prior is tightened.
	leastAcceptance = 0.1
	// mostTightenings is how many times the prior's standard deviations may be halved.
	mostTightenings = 5
	// firstAttempts and laterAttempts are the most proposals made for a chain's
	// first state, and in each iteration after it.
	firstAttempts, laterAttempts = 100, 8
)

// Estimate draws one block's posterior by independence Metropolis-Hastings.
//
// A proposal takes threshold and delay from their discrete posterior, with the
// other parameters integrated out, and then each regime's coefficients and
// covariance given them. That is the posterior without the stability
// restriction, so a stable proposal is always accepted and an explosive one
// never. Unlike a Gibbs sampler, the chain crosses freely between the peaks of
// the threshold's likelihood, and its first state needs no burn-in.
//
// The priors on the effects of stress apply given the threshold and the delay,
// and do not reweight them: they shape scenarios, and leave the alert alone.
func Estimate(sample Sample, p EstimationParams, seed uint64) (*Posterior, error) {
	if err := p.validate(); err != nil {
		return nil, err
	}
	if len(sample.Own) == 0 {
		return nil, fmt.Errorf("the %s block has no usable stress index", sample.Country)
	}
	name := sample.Own[0].Name
	if months := len(sample.Own[0].Values); months < p.MinMonths {
		return nil, fmt.Errorf("%s is too short (%d months, %d needed)", name, months, p.MinMonths)
	}
	d := newDesign(sample, p)
	streams := rng.New(seed, "ramm.estimate."+sample.Country.String())
	for tightenings := range mostTightenings + 1 {
		from, err := newProposer(d, p)
		if err != nil {
			return nil, fmt.Errorf("cannot estimate the block of %s: %w", name, err)
		}
		s := newSampler(from)
		if s.run(streams) {
			posterior := s.posterior(sample)
			posterior.Diagnostics.Tightenings = tightenings
			posterior.Source = &Source{sample, p, seed}
			return posterior, nil
		}
		p.Tightness, p.LevelTightness = p.Tightness/2, p.LevelTightness/2
	}
	return nil, fmt.Errorf(
		"cannot estimate the block of %s: nearly every draw is explosive, even under a far tighter prior", name)
}

// sampler runs the chains.
type sampler struct {
	*proposer
	current, proposal  state
	proposed, accepted int
	// visited holds the candidate of each iteration, chain after chain; traces, each monitored scalar.
	visited []int
	traces  [][]float64
	kept    []Draw
}

func newSampler(from *proposer) *sampler {
	p := from.params
	s := &sampler{
		proposer: from, current: from.newState(), proposal: from.newState(),
		traces: make([][]float64, 2+2*p.Regimes*from.design.Own),
	}
	for i := range s.traces {
		s.traces[i] = make([]float64, 0, p.Chains*p.Iterations)
	}
	return s
}

// run reports whether enough proposals were stable to trust the chains.
func (s *sampler) run(streams rng.Streams) bool {
	source := new(rand.PCG)
	random := rand.New(source)
	// Each iteration has its own stream, so that one more month of data moves the draws little.
	move := func(attempts int) bool {
		streams.SeedTo(source, len(s.visited))
		for range attempts {
			if s.step(random) {
				return true
			}
		}
		return false
	}
	for range s.params.Chains {
		if !move(firstAttempts) {
			return false
		}
		s.record()
		for range s.params.Iterations - 1 {
			move(laterAttempts)
			s.record()
		}
		if float64(s.accepted) < leastAcceptance*float64(s.proposed) {
			return false
		}
	}
	return true
}

// step makes one proposal and reports whether the chain moved to it.
func (s *sampler) step(random *rand.Rand) bool {
	s.proposed++
	if !s.propose(&s.proposal, random) {
		return false
	}
	s.current, s.proposal = s.proposal, s.current
	s.accepted++
	return true
}

// record notes the threshold, the delay, and each equation's shock size and
// response to last month's stress; and keeps evenly spaced draws whole.
func (s *sampler) record() {
	d, split := s.design, s.candidates[s.current.candidate].Split
	s.visited = append(s.visited, s.current.candidate)
	next := 0
	trace := func(value float64) {
		s.traces[next] = append(s.traces[next], value)
		next++
	}
	trace(split.Threshold)
	trace(float64(split.Delay))
	for _, regime := range s.current.regimes {
		for i := range d.Own {
			trace(regime.Root[i*d.Own+i])
			trace(regime.Coefficients[i*d.regressors()+d.ownWidth()-d.Own])
		}
	}
	if len(s.visited)*s.params.Kept/(s.params.Chains*s.params.Iterations) > len(s.kept) {
		s.kept = append(s.kept, s.restore(s.current.clone()))
	}
}

func (s *sampler) posterior(sample Sample) *Posterior {
	d := s.design
	p := &Posterior{
		Shape: d.Shape, Bands: d.bands[:d.Own], Draws: s.kept, MeanStress: d.scalings[0].mean,
		First: sample.First, Last: sample.First + len(d.stress) - 1,
		Threshold:   quantilesOf(slices.Clone(s.traces[0])),
		Diagnostics: diagnose(s.traces, s.params.Chains),
	}
	p.Diagnostics.Explosive = 1 - float64(s.accepted)/float64(s.proposed)
	for _, column := range sample.Own {
		p.Variables = append(p.Variables, column.Variable)
	}
	visits, byDelay := make([]int, len(s.candidates)), make([]int, s.params.MaxDelay+1)
	for _, i := range s.visited {
		visits[i]++
		byDelay[s.candidates[i].Delay]++
	}
	p.Delay = slices.Index(byDelay, slices.Max(byDelay))
	for i, count := range visits {
		if count > 0 {
			p.Splits = append(p.Splits, SplitVisits{s.candidates[i].Split, count})
		}
	}
	return p
}
