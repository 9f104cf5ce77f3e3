package validate

import (
	"github.com/riskmon/riskmon/events"
	"github.com/riskmon/riskmon/schemas"
	"github.com/riskmon/riskmon/services/feed/history"
)

// Monthly holds a value for each month, numbered as events.Date.Month does.
type Monthly map[int]float64

// Published holds the outside references. They have a catalogue of their own, so no model can read them.
type Published struct {
	OFR, BankOfCanada Monthly
	// A recession month is 1 and any other 0.
	USRecessions, CARecessions Monthly
}

// ReadPublished finds the references among the files of a folder, by the ids in their headers or by their names.
// It also returns a line for each file that it skipped.
func ReadPublished(dir string) (_ Published, skipped []string, _ error) {
	reference := func(id string, frequency schemas.Frequency, lowest, highest float64,
		sources ...schemas.Source) schemas.Series {
		return schemas.Series{
			ID:        id,
			Unit:      "index",
			Frequency: frequency,
			Range:     [2]float64{lowest, highest},
			StaleDays: 1,
			Sources:   sources,
		}
	}
	references := []schemas.Series{
		reference("ofr_us", schemas.Daily, -1000, 1000, "ofr:United States"),
		reference("boc_cfsi", schemas.Monthly, 0, 1000, "valet:FVI_FSI_CAN", "boc:CFSI"),
		reference("us_recessions", schemas.Monthly, 0, 1, "fred:USREC"),
		reference("ca_recessions", schemas.Monthly, 0, 1),
	}
	catalogue, err := schemas.NewCatalogue(references...)
	if err != nil {
		return Published{}, nil, err
	}
	all, report, err := history.Read([]string{dir}, catalogue, history.Options{})
	if err != nil {
		return Published{}, nil, err
	}
	monthly := func(series schemas.Series) Monthly {
		var means monthlyMeans
		for _, e := range all {
			if e.Series == series.ID {
				means.add(e.Period, e.Value)
			}
		}
		return means.monthly()
	}
	return Published{
		monthly(references[0]),
		monthly(references[1]),
		monthly(references[2]),
		monthly(references[3]),
	}, history.Report{Skipped: report.Skipped}.Lines(), nil
}

// monthlyMeans averages dated values by month. Its zero value is ready.
type monthlyMeans struct{ sums, counts Monthly }

func (m *monthlyMeans) add(day events.Date, value float64) {
	if m.sums == nil {
		m.sums, m.counts = Monthly{}, Monthly{}
	}
	m.sums[day.Month()] += value
	m.counts[day.Month()]++
}

func (m *monthlyMeans) monthly() Monthly {
	means := make(Monthly, len(m.sums))
	for month, sum := range m.sums {
		means[month] = sum / m.counts[month]
	}
	return means
}
