package chain

import (
	"fmt"

	"github.com/riskmon/riskmon/engine/ramm"
	"github.com/riskmon/riskmon/events"
)

// Beyond these limits the sampler's answer carries a status.
const (
	largestRHat = 1.1
	smallestESS = 100
)

// macroSignal is what the last Signal leaves for Gather to build the ragged edge from.
type macroSignal struct {
	history Part[macroFeed]
	stress  stressParts
}

// regimes estimates both blocks, unless their samples are as before, and compares the index with the thresholds.
func (f *Front) regimes(r *run, stress stressParts) {
	month, params := f.day.Month(), f.params.RAMM.Estimation
	f.macro = macroSignal{f.macroHistory(r), stress}
	prepared := stage(r, "ramm/sample", sampleInput{f.macro.history, stress.History, month, params}, prepareSamples)
	var blocks [2]Part[*ramm.Posterior]
	for i, index := range stress.byCountry() {
		country := ramm.Country(i)
		sample := prepared.Value[country]
		blocks[country] = stage(r, "ramm/estimate_"+country.String(), estimateInput{sample, params, f.params.Run.Seed}, estimateBlock)
		if params.Regimes == 2 && blocks[country].OK() && index.OK() {
			rep := newReport("ramm")
			rep.weaken(max(blocks[country].Provenance, index.Provenance))
			rows, posterior := rep.rows(Observed, country.String()), blocks[country].Value
			rows.flag("high_regime", index.Value > posterior.Threshold.P50)
			rows.add("high_probability", posterior.HighProbability(stress.History.Value.series()[country], month))
			r.include(rep)
		}
	}
	f.inputs.USBlock, f.inputs.CABlock = blocks[ramm.US], blocks[ramm.CA]
	if params.Regimes == 2 {
		stage(r, "ramm/frequencies", frequencyInput{prepared.Value[ramm.CA], blocks[ramm.US], blocks[ramm.CA]}, reportFrequencies)
	}
}

type sampleInput struct {
	Feed   Part[macroFeed]
	Stress Part[StressHistory]
	Month  int
	Params ramm.EstimationParams
}

// prepareSamples keys each sample by its content, which outlasts the ragged edge's many changes.
func prepareSamples(in sampleInput, rep *report) (parts [2]Part[ramm.Sample], _ error) {
	codes := [...]events.StatusCode{ramm.Absent: events.MissingInput, ramm.Stale: events.Stale, ramm.Unusable: events.InvalidInput}
	samples, omissions := ramm.Prepare(macroData(in.Month, in.Feed.Value, in.Stress.Value.series()), in.Params)
	for _, omission := range omissions {
		rep.status(omission.Country.String(), codes[omission.Flaw], omission.Message)
	}
	for country, sample := range samples {
		if parts[country] = NewPart(sample, rep.provenance); len(sample.Own) == 0 {
			parts[country] = missing[ramm.Sample](fmt.Sprintf("the %s stress index has no history that RAMM can use", sample.Country))
		}
	}
	return parts, nil
}

type estimateInput struct {
	Sample Part[ramm.Sample]
	Params ramm.EstimationParams
	Seed   uint64
}

func estimateBlock(in estimateInput, rep *report) (*ramm.Posterior, error) {
	posterior, err := ramm.Estimate(in.Sample.Value, in.Params, in.Seed)
	if err != nil {
		return nil, err
	}
	country, d := in.Sample.Value.Country.String(), posterior.Diagnostics
	rows := rep.rows(Observed, country)
	if in.Params.Regimes == 2 {
		rows.add("threshold", posterior.Threshold.P50)
		rows.add("threshold_p05", posterior.Threshold.P05)
		rows.add("threshold_p95", posterior.Threshold.P95)
		rows.add("delay", float64(posterior.Delay))
	} else {
		rep.status(country, events.OutOfRange, "with one regime there is no threshold, so the stress alert cannot fire")
	}
	rows.add("rhat", d.RHat)
	rows.add("ess", d.ESS)
	rows.add("explosive_share", d.Explosive)
	rows.add("sample_months", float64(posterior.Last-posterior.First+1))
	if d.RHat > largestRHat || d.ESS < smallestESS {
		rep.status(country, events.NotConverged, fmt.Sprintf(
			"the sampler has R-hat %.2f and an effective sample of %.0f; raise ramm.estimation.iterations", d.RHat, d.ESS))
	}
	if d.Tightenings > 0 {
		rep.status(country, events.OutOfRange, fmt.Sprintf(
			"most draws were explosive, so the prior was made %d times tighter than calibrated", 1<<d.Tightenings))
	}
	return posterior, nil
}

type frequencyInput struct {
	Sample Part[ramm.Sample]
	US, CA Part[*ramm.Posterior]
}

func reportFrequencies(in frequencyInput, rep *report) (struct{}, error) {
	names := [...]string{ramm.Low: "low", ramm.High: "high"}
	for us, byCanada := range ramm.Frequencies(in.Sample.Value, in.US.Value.Threshold.P50, in.CA.Value.Threshold.P50) {
		for ca, share := range byCanada {
			rep.rows(Observed, events.System).add("frequency_us_"+names[us]+"_ca_"+names[ca], share)
		}
	}
	return struct{}{}, nil
}
