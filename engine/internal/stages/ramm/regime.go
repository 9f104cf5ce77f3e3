package ramm

import (
	"fmt"

	"github.com/riskmon/riskmon/engine/internal/graph"
	"github.com/riskmon/riskmon/engine/internal/stages"
	fsistage "github.com/riskmon/riskmon/engine/internal/stages/fsi"
	"github.com/riskmon/riskmon/engine/ramm"
	"github.com/riskmon/riskmon/events"
)

// Beyond these limits the sampler's answer carries a status.
const (
	largestRHat = 1.1
	smallestESS = 100
)

// Blocks returns the posteriors by ramm.Country.
func Blocks(r *graph.Run) [2]graph.Part[*ramm.Posterior] {
	return [2]graph.Part[*ramm.Posterior]{ramm.US: USBlock.Of(r), ramm.CA: CABlock.Of(r)}
}

// signal estimates both blocks, unless their samples are as before, and compares the index with the thresholds.
func signal(s *graph.Source) {
	r, month := s.Run, s.Day.Month()
	params := graph.Params[ramm.Params](r).Estimation
	history := readHistory(s)
	graph.Kept[memory](s).history = history
	stress := fsistage.History.Of(r)
	samples := graph.Stage(r, "ramm/sample", sampleInput{history, stress, month, params}, prepareSamples).Value

	var blocks [2]graph.Part[*ramm.Posterior]
	for i, index := range StressToday(s) {
		country := ramm.Country(i).String()
		in := estimateInput{samples[i], params, stages.Seed(r)}
		block := graph.Stage(r, "ramm/estimate_"+country, in, estimateBlock)
		blocks[i] = block
		if params.Regimes != 2 || !block.OK() || !index.OK() {
			continue
		}
		rep := graph.NewReport("ramm")
		rep.Weaken(max(block.Provenance, index.Provenance))
		rows := rep.Rows(stages.Observed, country)
		rows.Flag("high_regime", index.Value > block.Value.Threshold.P50)
		rows.Add("high_probability", block.Value.HighProbability(StressSeries(stress.Value)[i], month))
		r.Include(rep)
	}
	USBlock.Set(s, blocks[ramm.US])
	CABlock.Set(s, blocks[ramm.CA])
	if params.Regimes == 2 {
		in := frequencyInput{samples[ramm.CA], blocks[ramm.US], blocks[ramm.CA]}
		graph.Stage(r, "ramm/frequencies", in, reportFrequencies)
	}
}

type sampleInput struct {
	Feed   graph.Part[macroFeed]
	Stress graph.Part[fsistage.StressHistory]
	Month  int
	Params ramm.EstimationParams
}

var omissionCodes = [...]events.StatusCode{
	ramm.Absent:   events.MissingInput,
	ramm.Stale:    events.Stale,
	ramm.Unusable: events.InvalidInput,
}

// prepareSamples keys each sample by its content, which outlasts the ragged edge's many changes.
func prepareSamples(in sampleInput, rep *graph.Report) ([2]graph.Part[ramm.Sample], error) {
	data := macroData(in.Month, in.Feed.Value, StressSeries(in.Stress.Value))
	samples, omissions := ramm.Prepare(data, in.Params)
	for _, omission := range omissions {
		rep.Status(omission.Country.String(), omissionCodes[omission.Flaw], omission.Message)
	}
	var parts [2]graph.Part[ramm.Sample]
	for country, sample := range samples {
		if len(sample.Own) == 0 {
			cause := fmt.Sprintf("the %s stress index has no history that RAMM can use", sample.Country)
			parts[country] = graph.Missing[ramm.Sample](cause)
			continue
		}
		parts[country] = graph.NewPart(sample, rep.Provenance())
	}
	return parts, nil
}

type estimateInput struct {
	Sample graph.Part[ramm.Sample]
	Params ramm.EstimationParams
	Seed   uint64
}

func estimateBlock(in estimateInput, rep *graph.Report) (*ramm.Posterior, error) {
	posterior, err := ramm.Estimate(in.Sample.Value, in.Params, in.Seed)
	if err != nil {
		return nil, err
	}
	country, d := in.Sample.Value.Country.String(), posterior.Diagnostics
	rows := rep.Rows(stages.Observed, country)
	if in.Params.Regimes == 2 {
		rows.Add("threshold", posterior.Threshold.P50)
		rows.Add("threshold_p05", posterior.Threshold.P05)
		rows.Add("threshold_p95", posterior.Threshold.P95)
		rows.Add("delay", float64(posterior.Delay))
	} else {
		rep.Status(country, events.OutOfRange, "with one regime there is no threshold, so the stress alert cannot fire")
	}
	rows.Add("rhat", d.RHat)
	rows.Add("ess", d.ESS)
	rows.Add("explosive_share", d.Explosive)
	rows.Add("sample_months", float64(posterior.Last-posterior.First+1))
	if d.RHat > largestRHat || d.ESS < smallestESS {
		rep.Statusf(country, events.NotConverged,
			"the sampler has R-hat %.2f and an effective sample of %.0f; raise ramm.estimation.iterations",
			d.RHat, d.ESS)
	}
	if d.Tightenings > 0 {
		rep.Statusf(country, events.OutOfRange,
			"most draws were explosive, so the prior was made %d times tighter than calibrated", 1<<d.Tightenings)
	}
	return posterior, nil
}

type frequencyInput struct {
	Sample graph.Part[ramm.Sample]
	US, CA graph.Part[*ramm.Posterior]
}

var regimeNames = [...]string{ramm.Low: "low", ramm.High: "high"}

func reportFrequencies(in frequencyInput, rep *graph.Report) (graph.None, error) {
	rows := rep.Rows(stages.Observed, events.System)
	shares := ramm.Frequencies(in.Sample.Value, in.US.Value.Threshold.P50, in.CA.Value.Threshold.P50)
	for us, byCanada := range shares {
		for ca, share := range byCanada {
			rows.Add("frequency_us_"+regimeNames[us]+"_ca_"+regimeNames[ca], share)
		}
	}
	return graph.None{}, nil
}
