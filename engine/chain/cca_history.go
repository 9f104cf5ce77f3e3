package chain

import (
	"math"
	"slices"

	"github.com/riskmon/riskmon/engine/cca"
	"github.com/riskmon/riskmon/engine/regress"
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

var canadianCredit = []string{"ca.credit.household", "ca.credit.business"}

func claimsEconomies(p cca.Params) []claimsEconomy {
	us := claimsEconomy{id: US, output: "us.output", credit: []string{"us.loans.business", "us.loans.real_estate", "us.loans.consumer"}}
	for _, series := range p.USBanks {
		us.banks = append(us.banks, cca.Listing{Series: series, Liabilities: 1})
	}
	return []claimsEconomy{us, {id: CA, output: "ca.gdp", credit: canadianCredit, banks: p.Banks}}
}

// claimsSample identifies the data behind the VAR without holding it.
type claimsSample struct {
	Countries []string
	// LastMonth is the last for which those countries all have output and credit.
	LastMonth int
	// Digest covers every value up to the end of that month.
	Digest uint64
}

type claimsHistoryInput struct {
	Sample Part[claimsSample]
	Params cca.Params
}

// claimsHistory returns each country's monthly ratios and growth rates. Share prices
// tick daily but the sample moves monthly, so a cheap digest decides when to rebuild it.
func (f *Front) claimsHistory(r *run) Part[[]cca.Country] {
	sample := gather(f, r, "cca/sample", f.readClaimsSample)
	if !sample.OK() {
		return missing[[]cca.Country](sample.Missing)
	}
	return stage(r, "cca/history", claimsHistoryInput{sample, f.params.CCA}, func(in claimsHistoryInput, rep *report) ([]cca.Country, error) {
		var countries []cca.Country
		for _, economy := range claimsEconomies(in.Params) {
			if slices.Contains(in.Sample.Value.Countries, economy.id) {
				countries = append(countries, economy.history(f.state.View(f.day), in.Params, in.Sample.Value.LastMonth, rep))
			}
		}
		return countries, nil
	})
}

func (f *Front) readClaimsSample(v *state.View, rep *report) (claimsSample, error) {
	sample := claimsSample{LastMonth: v.Day().Month() - 1}
	var ids []string
	for _, economy := range claimsEconomies(f.params.CCA) {
		macro := append([]string{economy.output}, economy.credit...)
		month, err := lastCommonMonth(v, macro)
		if err != nil {
			rep.problem(economy.id, err)
			continue
		}
		sample.Countries, sample.LastMonth = append(sample.Countries, economy.id), min(sample.LastMonth, month)
		ids = append(ids, macro...)
		for _, bank := range economy.banks {
			ids = append(ids, bank.Series, bank.Series+marketValueSuffix, bank.Series+liabilitiesSuffix)
		}
	}
	if len(sample.Countries) == 0 {
		return sample, &state.Unusable{Code: events.MissingInput, Message: "no country has fresh output and credit for the VAR"}
	}
	for _, source := range spreadSources {
		ids = append(ids, source.ids...)
	}
	mix := func(x uint64) {
		sample.Digest = (sample.Digest ^ x) * 0x9e3779b97f4a7c15
		sample.Digest ^= sample.Digest >> 32
	}
	for _, id := range ids {
		series := v.Series(id)
		end := series.IndexAt(monthEnd(sample.LastMonth)) + 1
		mix(uint64(end))
		for i, value := range series.Values[:end] {
			mix(math.Float64bits(value) + uint64(series.Periods[i])<<20)
		}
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

func monthEnd(month int) events.Date { return events.MonthStart(month+1) - 1 }

// unbrokenRun returns, oldest first, up to count values that end at period last with no gap.
func unbrokenRun(last, count int, at func(period int) (float64, bool)) []float64 {
	var values []float64
	for period := last; period > last-count; period-- {
		value, ok := at(period)
		if !ok {
			break
		}
		values = append(values, value)
	}
	slices.Reverse(values)
	return values
}

// sumInMonth adds up monthly series, or reports that one lacks the month.
func sumInMonth(v *state.View, ids []string, month int) (total float64, ok bool) {
	for _, id := range ids {
		value, period, _ := valueOn(v, id, monthEnd(month))
		if period != events.MonthStart(month) {
			return 0, false
		}
		total += value
	}
	return total, true
}

func (e claimsEconomy) history(v *state.View, p cca.Params, last int, rep *report) cca.Country {
	country := cca.Country{ID: e.id}
	add := func(name string, values []float64) {
		country.Variables = append(country.Variables, cca.Variable{Name: name, Values: values})
	}
	add(bankVariable, unbrokenRun(last, p.VAR.MaxMonths, func(month int) (float64, bool) { return e.bankRatio(v, p, monthEnd(month), rep) }))
	for _, source := range spreadSources {
		for _, id := range source.ids {
			if source.country != e.id {
				continue
			}
			ratios := unbrokenRun(last, p.VAR.MaxMonths, func(month int) (float64, bool) {
				spread, _, ok := valueOn(v, id, monthEnd(month))
				return cca.LossRatio(spread, p.SpreadYears), ok
			})
			if len(ratios) >= p.VAR.MinMonths {
				add(source.sector, ratios)
				break
			}
			if v.Series(id).IndexAt(monthEnd(last)) >= 0 {
				rep.status(e.id, events.MissingInput, id+" has too short an unbroken history to join the VAR")
			}
		}
	}
	growth := func(ids ...string) []float64 {
		return regress.Clip(unbrokenRun(last, p.VAR.MaxMonths, func(month int) (float64, bool) {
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
func (e claimsEconomy) bankRatio(v *state.View, p cca.Params, day events.Date, rep *report) (float64, bool) {
	var firms []cca.Firm
	for _, listing := range e.banks {
		if _, _, trading := valueOn(v, listing.Series, day); trading {
			bank := listedOn(v, listing, day)
			bank.Firm.Prices, bank.Firm.CDS = pricesUpTo(v.Series(listing.Series), day, p.HistoryDays()), nil
			firms = append(firms, bank.Firm)
		}
	}
	sector, _ := p.MeasureSector(firms)
	if sector == nil {
		return 0, false
	}
	if sector.Illustrative {
		rep.weaken(events.Illustrative)
	}
	return sector.ExpectedLossRatio, true
}
