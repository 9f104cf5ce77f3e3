package cca

import (
	"math"
	"slices"

	"github.com/riskmon/riskmon/engine/cca"
	"github.com/riskmon/riskmon/engine/internal/graph"
	"github.com/riskmon/riskmon/engine/internal/stages"
	"github.com/riskmon/riskmon/engine/regress"
	"github.com/riskmon/riskmon/engine/scenario"
	"github.com/riskmon/riskmon/engine/state"
	"github.com/riskmon/riskmon/events"
)

// The variables of the VAR besides the sectors in spreadSources.
const (
	bankVariable   = "bank"
	outputVariable = "output"
	creditVariable = "credit"
)

// claimsEconomy says which series make one country's block.
type claimsEconomy struct {
	id, output string
	// credit is added up.
	credit []string
	banks  []cca.Listing
}

func claimsEconomies(p cca.Params) []claimsEconomy {
	economy := func(country scenario.Country, banks []cca.Listing) claimsEconomy {
		return claimsEconomy{country.String(), stages.OutputSeries(country), stages.CreditSeries(country), banks}
	}
	var usBanks []cca.Listing
	for _, series := range p.USBanks {
		usBanks = append(usBanks, cca.Listing{Series: series, Liabilities: 1})
	}
	return []claimsEconomy{economy(scenario.UnitedStates, usBanks), economy(scenario.Canada, p.Banks)}
}

// claimsSample identifies the data behind the VAR without holding it.
type claimsSample struct {
	Countries []string
	// LastMonth is the last for which those countries all have output and credit.
	LastMonth int
	// Digest covers every value up to the end of that month.
	Digest stages.Digest
}

type claimsHistoryInput struct {
	Sample graph.Part[claimsSample]
	Params cca.Params
}

// claimsHistory returns each country's monthly ratios and growth rates. Share prices
// tick daily but the sample moves monthly, so a cheap digest decides when to rebuild it.
func claimsHistory(s *graph.Source, p *cca.Params) graph.Part[[]cca.Country] {
	sample := graph.Read(s, "cca/sample", graph.With(p, readClaimsSample))
	if !sample.OK() {
		return graph.Missing[[]cca.Country](sample.Missing)
	}
	// The stage reads the fold beside its input, which is safe because the digest covers all that it reads.
	build := func(in claimsHistoryInput, rep *graph.Report) ([]cca.Country, error) {
		var countries []cca.Country
		for _, economy := range claimsEconomies(in.Params) {
			if slices.Contains(in.Sample.Value.Countries, economy.id) {
				countries = append(countries, economy.history(s.View(), in.Params, in.Sample.Value.LastMonth, rep))
			}
		}
		return countries, nil
	}
	return graph.Stage(s.Run, "cca/history", claimsHistoryInput{sample, *p}, build)
}

func readClaimsSample(v *state.View, rep *graph.Report, p *cca.Params) (claimsSample, error) {
	sample := claimsSample{LastMonth: v.Day().Month() - 1}
	var ids []string
	for _, economy := range claimsEconomies(*p) {
		macro := append([]string{economy.output}, economy.credit...)
		month, err := lastCommonMonth(v, macro)
		if err != nil {
			rep.Problem(economy.id, err)
			continue
		}
		sample.Countries = append(sample.Countries, economy.id)
		sample.LastMonth = min(sample.LastMonth, month)
		ids = append(ids, macro...)
		for _, bank := range economy.banks {
			ids = append(ids, bank.Series, bank.Series+marketValueSuffix, bank.Series+liabilitiesSuffix)
		}
	}
	if len(sample.Countries) == 0 {
		return sample, stages.Lacking("no country has fresh output and credit for the VAR")
	}
	for _, source := range spreadSources {
		ids = append(ids, source.ids...)
	}
	for _, id := range ids {
		series := v.Series(id)
		sample.Digest.Add(series, 0, series.IndexAt(stages.MonthEnd(sample.LastMonth))+1)
	}
	return sample, nil
}

func lastCommonMonth(v *state.View, ids []string) (int, error) {
	month := math.MaxInt
	for _, id := range ids {
		series, err := v.Fresh(id)
		if err != nil {
			return 0, err
		}
		month = min(month, series.Periods[series.Len()-1].Month())
	}
	return month, nil
}

// sumInMonth adds up monthly series, or reports that one lacks the month.
func sumInMonth(v *state.View, ids []string, month int) (total float64, ok bool) {
	for _, id := range ids {
		value, period, _ := stages.ValueOn(v, id, stages.MonthEnd(month))
		if period != events.MonthStart(month) {
			return 0, false
		}
		total += value
	}
	return total, true
}

func (e claimsEconomy) history(v *state.View, p cca.Params, last int, rep *graph.Report) cca.Country {
	country := cca.Country{ID: e.id}
	add := func(name string, values []float64) {
		country.Variables = append(country.Variables, cca.Variable{Name: name, Values: values})
	}
	add(bankVariable, stages.UnbrokenRun(last, p.VAR.MaxMonths, func(month int) (float64, bool) {
		return e.bankRatio(v, p, stages.MonthEnd(month), rep)
	}))
	for _, source := range spreadSources {
		for _, id := range source.ids {
			if source.country != e.id {
				continue
			}
			ratios := stages.UnbrokenRun(last, p.VAR.MaxMonths, func(month int) (float64, bool) {
				spread, _, ok := stages.ValueOn(v, id, stages.MonthEnd(month))
				return cca.LossRatio(spread, p.SpreadYears), ok
			})
			if len(ratios) >= p.VAR.MinMonths {
				add(source.sector, ratios)
				break
			}
			if v.Series(id).IndexAt(stages.MonthEnd(last)) >= 0 {
				rep.Status(e.id, events.MissingInput, id+" has too short an unbroken history to join the VAR")
			}
		}
	}
	growth := func(ids ...string) []float64 {
		return regress.Clip(stages.UnbrokenRun(last, p.VAR.MaxMonths, func(month int) (float64, bool) {
			now, known := sumInMonth(v, ids, month)
			before, knownBefore := sumInMonth(v, ids, month-1)
			return math.Log(now / before), known && knownBefore
		}), p.VAR.Clip)
	}
	add(outputVariable, growth(e.output))
	add(creditVariable, growth(e.credit...))
	return country
}

// bankRatio is the expected-loss ratio of the banks that were trading on the day.
func (e claimsEconomy) bankRatio(v *state.View, p cca.Params, day events.Date, rep *graph.Report) (float64, bool) {
	var firms []cca.Firm
	for _, listing := range e.banks {
		if _, _, trading := stages.ValueOn(v, listing.Series, day); trading {
			bank := listedOn(v, listing, day)
			bank.Firm.Prices = pricesUpTo(v.Series(listing.Series), day, p.HistoryDays())
			bank.Firm.CDS = nil
			firms = append(firms, bank.Firm)
		}
	}
	sector, _ := p.MeasureSector(firms)
	if sector == nil {
		return 0, false
	}
	if sector.Illustrative {
		rep.Weaken(events.Illustrative)
	}
	return sector.ExpectedLossRatio, true
}
