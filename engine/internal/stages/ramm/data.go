package ramm

import (
	"encoding/binary"
	"slices"

	"gonum.org/v1/gonum/stat"

	"github.com/riskmon/riskmon/engine/internal/graph"
	"github.com/riskmon/riskmon/engine/internal/stages"
	fsistage "github.com/riskmon/riskmon/engine/internal/stages/fsi"
	"github.com/riskmon/riskmon/engine/ramm"
	"github.com/riskmon/riskmon/engine/state"
	"github.com/riskmon/riskmon/events"
	"github.com/riskmon/riskmon/schemas"
)

// macroSource says which series make one of RAMM's variables.
type macroSource struct {
	country  ramm.Country
	variable ramm.Variable
	// id is the series, and less, if set, is subtracted from it.
	id, less string
	// daily lists series that carry it up to today, or stand in for it.
	daily []string
}

var macroSources = []macroSource{
	{country: ramm.US, variable: ramm.Unemployment, id: "us.unemployment"},
	{country: ramm.US, variable: ramm.Output, id: "us.output"},
	{country: ramm.US, variable: ramm.Prices, id: "us.cpi"},
	{country: ramm.US, variable: ramm.ShortRate, id: "us.short_rate", daily: []string{"us.bill_3m"}},
	{country: ramm.US, variable: ramm.LongRate, id: "us.long_rate", daily: []string{"us.yield_10y"}},
	{
		country: ramm.US, variable: ramm.Spread,
		id: "us.baa_yield", less: "us.long_rate", daily: []string{"us.spread.baa"},
	},
	{country: ramm.US, variable: ramm.Equity, id: "us.equity"},
	{country: ramm.CA, variable: ramm.Unemployment, id: "ca.unemployment"},
	{country: ramm.CA, variable: ramm.Output, id: "ca.gdp"},
	{country: ramm.CA, variable: ramm.Prices, id: "ca.cpi"},
	{country: ramm.CA, variable: ramm.ShortRate, id: "ca.short_rate", daily: []string{"ca.bill_3m"}},
	{country: ramm.CA, variable: ramm.LongRate, id: "ca.long_rate", daily: []string{"ca.yield_long", "ca.yield_10y"}},
	{country: ramm.CA, variable: ramm.Equity, id: "ca.equity"},
	{country: ramm.CA, variable: ramm.HousePrices, id: "ca.house_prices"},
	{country: ramm.CA, variable: ramm.HouseholdCredit, id: "ca.credit.household"},
	{country: ramm.CA, variable: ramm.BusinessCredit, id: "ca.credit.business"},
}

// macroFeed holds the monthly history of every series in macroSources, by id.
type macroFeed map[string]ramm.Series

// readHistory reads each series on its own, and daily ones only up to last
// month, so that a tick rereads one series and changes no hash.
func readHistory(s *graph.Source) graph.Part[macroFeed] {
	history := graph.Part[macroFeed]{Value: make(macroFeed, 2*len(macroSources))}
	hashes := make([]byte, 0, 1024)
	fromYear := graph.Params[ramm.Params](s.Run).Estimation.FirstYear - 1
	read := func(id string) {
		part := graph.Read(s, "ramm/"+id, func(v *state.View, rep *graph.Report) (digested, error) {
			return digested(monthlyMeans(v, stages.OrStandIn(v, rep, id), fromYear)), nil
		})
		history.Value[id] = ramm.Series(part.Value)
		history.Provenance = max(history.Provenance, part.Provenance)
		hashes = append(hashes, part.Hash...)
	}
	for _, source := range macroSources {
		read(source.id)
		for _, id := range source.daily {
			read(id)
		}
	}
	history.Hash = events.Hash(hashes)
	return history
}

// digested is a series that is encoded only to be hashed, which is far quicker from its bits than from decimals.
type digested ramm.Series

// MarshalText writes a hash of the series' dates and values.
func (d digested) MarshalText() ([]byte, error) {
	bits, err := binary.Append(binary.AppendVarint(nil, int64(d.First)), binary.LittleEndian, d.Values)
	return []byte(events.Hash(bits)), err
}

func monthlyMeans(v *state.View, id string, fromYear int) ramm.Series {
	entry, _ := v.Catalogue().Lookup(id)
	series, monthly := v.Series(id), ramm.Series{Name: id}
	end := series.Len()
	if entry.Frequency == schemas.Daily {
		end = stages.CountBefore(series, v.Day().Month())
	}
	for from := stages.CountBefore(series, 12*fromYear); from < end; {
		month := series.Periods[from].Month()
		to := stages.CountBefore(series, month+1)
		if entry.Frequency == schemas.Quarterly {
			// A quarter stands at its last month, and Append bridges the two before.
			month += 2
		}
		monthly.Append(month, stat.Mean(series.Values[from:to], nil)*stages.UnitScale(entry))
		from = to
	}
	return monthly
}

// macroData builds RAMM's variables from the feed and the index.
func macroData(month int, feed macroFeed, stress [2]ramm.Series) ramm.Data {
	data := ramm.Data{Month: month, Series: [2][]ramm.Series{{stress[ramm.US]}, {stress[ramm.CA]}}}
	for _, source := range macroSources {
		series := feed[source.id]
		if source.less != "" {
			series = series.Less(feed[source.less])
		}
		for _, id := range source.daily {
			series = series.Extend(feed[id])
		}
		series.Variable = source.variable
		data.Series[source.country] = append(data.Series[source.country], series)
	}
	return data
}

// StressSeries returns the monthly indices by ramm.Country.
func StressSeries(h fsistage.StressHistory) [2]ramm.Series {
	return [2]ramm.Series{
		ramm.US: {Name: "the us stress index", First: h.US.FirstMonth, Values: h.US.Means},
		ramm.CA: {Name: "the ca stress index", First: h.CA.FirstMonth, Values: h.CA.Means},
	}
}

// StressToday returns today's indices by ramm.Country.
func StressToday(s *graph.Source) [2]graph.Part[float64] {
	today := fsistage.Today(s)
	return [2]graph.Part[float64]{ramm.US: today.US, ramm.CA: today.CA}
}

// gatherRecent sets the months that scenarios start from. The latest
// index and market prices stand for the current month.
func gatherRecent(s *graph.Source) {
	month, view := s.Day.Month(), s.View()
	withToday := func(series ramm.Series, value float64) ramm.Series {
		series.Values = slices.Clone(series.Values)
		series.Append(month, value)
		return series
	}
	history := graph.Kept[memory](s).history
	feed := make(macroFeed, len(history.Value))
	for id, series := range history.Value {
		feed[id] = series
		// The name is the stand-in's where one was read.
		entry, _ := view.Catalogue().Lookup(series.Name)
		if entry.Frequency != schemas.Daily {
			continue
		}
		if daily, err := view.Fresh(id); err == nil {
			feed[id] = withToday(series, daily.Last()*stages.UnitScale(entry))
		}
	}
	pastStress := fsistage.History.Of(s.Run)
	stress := StressSeries(pastStress.Value)
	for country, index := range StressToday(s) {
		if index.OK() {
			stress[country] = withToday(stress[country], index.Value)
		}
	}
	provenance := max(history.Provenance, pastStress.Provenance)
	Recent.Set(s, graph.NewPart(macroData(month, feed, stress).Recent(), provenance))
}
