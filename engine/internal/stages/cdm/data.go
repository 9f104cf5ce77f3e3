package cdm

import (
	"slices"

	"gonum.org/v1/gonum/stat"

	"github.com/riskmon/riskmon/engine/cdm"
	"github.com/riskmon/riskmon/engine/internal/graph"
	"github.com/riskmon/riskmon/engine/internal/stages"
	"github.com/riskmon/riskmon/engine/state"
	"github.com/riskmon/riskmon/events"
	"github.com/riskmon/riskmon/schemas"
)

// driverSource names the series behind a variable of a scenario; less, if set, is subtracted.
type driverSource struct {
	driver   cdm.Driver
	id, less string
}

var driverSources = []driverSource{
	{"us.output", "us.output", ""},
	{"us.prices", "us.cpi", ""},
	{"us.house_prices", "us.house_prices", ""},
	{"us.equity", "us.equity", ""},
	{"us.unemployment", "us.unemployment", ""},
	{"us.short_rate", "us.short_rate", ""},
	{"us.long_rate", "us.long_rate", ""},
	{"us.spread", "us.baa_yield", "us.long_rate"},
	{"ca.output", "ca.gdp", ""},
	{"ca.prices", "ca.cpi", ""},
	{"ca.house_prices", "ca.house_prices", ""},
	{"ca.equity", "ca.equity", ""},
	{"ca.unemployment", "ca.unemployment", ""},
	{"ca.short_rate", "ca.short_rate", ""},
	{"ca.long_rate", "ca.long_rate", ""},
	{"ca.spread", "us.baa_yield", "us.long_rate"},
}

// driversInUse returns the sources of the drivers that some sector lists.
func driversInUse(p *cdm.Params) []driverSource {
	return slices.DeleteFunc(slices.Clone(driverSources), func(source driverSource) bool {
		return !slices.ContainsFunc(p.Sectors, func(s cdm.Sector) bool {
			return slices.Contains(s.Drivers, source.driver) || slices.Contains(s.LoanDrivers, source.driver)
		})
	})
}

// bridgedQuarters is how long a stale series stays in use, with the model filling in the time since.
const bridgedQuarters = 8

// readHistory cuts every series to the quarters that some sector's ratio
// covers, so that the result changes only when a quarter arrives or is revised.
func readHistory(v *state.View, rep *graph.Report, p *cdm.Params) (cdm.Data, error) {
	var data cdm.Data
	today := v.Day().Month() / 3
	read := func(id string, first, end int) cdm.Series {
		series, err := v.Fresh(id)
		if err != nil {
			rep.Problem("", err)
		}
		if series.Len() == 0 || series.Periods[series.Len()-1].Month()/3 < today-bridgedQuarters {
			return cdm.Series{Name: id}
		}
		return quarterlyMeans(v, id, first, end)
	}
	add := func(s cdm.Series) {
		if _, known := data.Find(s.Name); !known && len(s.Values) > 0 {
			data = append(data, s)
		}
	}
	first, end := today, 0
	for _, sector := range p.Sectors {
		add(read(sector.Ratio, 0, today))
	}
	for _, ratio := range data {
		first, end = min(first, ratio.First), max(end, ratio.End())
	}
	if len(data) == 0 {
		return nil, stages.Lacking("no sector has a recent non-performing loan ratio")
	}
	for _, sector := range p.Sectors {
		add(read(sector.Loans, first, end))
	}
	for _, source := range driversInUse(p) {
		series := read(stages.OrStandIn(v, rep, source.id), first, end)
		if source.less != "" {
			series = subtractQuarters(series, read(source.less, first, end))
		}
		series.Name = string(source.driver)
		add(series)
	}
	return data, nil
}

// quarterlyMeans averages a series within each complete quarter from first up to end. It bridges
// a gap of a quarter or two with a straight line, and starts afresh after a longer one.
func quarterlyMeans(v *state.View, id string, first, end int) cdm.Series {
	const longestGap = 2
	entry, _ := v.Catalogue().Lookup(id)
	series, means := v.Series(id), cdm.Series{Name: id}
	before := func(quarter int) int { return stages.CountBefore(series, 3*quarter) }
	for from, last := before(first), before(end); from < last; {
		quarter := series.Periods[from].Month() / 3
		to := before(quarter + 1)
		unfinished := to == series.Len() && series.Periods[to-1].Month() < 3*quarter+2
		if unfinished && entry.Frequency != schemas.Quarterly {
			break
		}
		mean := stat.Mean(series.Values[from:to], nil) * stages.UnitScale(entry)
		if len(means.Values) == 0 || quarter-means.End() > longestGap {
			means.First, means.Values = quarter, nil
		}
		for gap := quarter - means.End(); gap > 0; gap-- {
			previous := means.Values[len(means.Values)-1]
			means.Values = append(means.Values, previous+(mean-previous)/float64(gap+1))
		}
		means.Values = append(means.Values, mean)
		from = to
	}
	return means
}

func subtractQuarters(a, b cdm.Series) cdm.Series {
	difference := cdm.Series{First: max(a.First, b.First)}
	for quarter := difference.First; quarter < min(a.End(), b.End()); quarter++ {
		difference.Values = append(difference.Values, a.Values[quarter-a.First]-b.Values[quarter-b.First])
	}
	return difference
}

func readToday(v *state.View, rep *graph.Report, p *cdm.Params) (cdm.Today, error) {
	month := v.Day().Month()
	start, next := events.MonthStart(month), events.MonthStart(month+1)
	today := cdm.Today{Month: float64(month) + float64(v.Day()-start)/float64(next-start)}
	for _, source := range driversInUse(p) {
		series := v.Series(stages.OrStandIn(v, rep, source.id))
		if series.Len() > 0 && source.driver.IsIndex() {
			*source.driver.In(&today.Levels) = series.Last()
		}
	}
	return today, nil
}
