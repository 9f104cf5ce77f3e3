package chain_test

import (
	"encoding/csv"
	"os"
	"slices"
	"strconv"
	"testing"

	"gonum.org/v1/gonum/stat"

	"github.com/riskmon/riskmon/engine/chain"
	"github.com/riskmon/riskmon/events"
	"github.com/riskmon/riskmon/services/testenv"
	"github.com/riskmon/riskmon/services/testenv/realdata"
)

// publishedMonths returns the monthly means of one column of a published index.
func publishedMonths(t *testing.T, name string, column int) map[int]float64 {
	file, err := os.Open(testenv.Shared(t, "data/published/"+name))
	if err != nil {
		t.Fatal(err)
	}
	defer func() { _ = file.Close() }()
	reader := csv.NewReader(file)
	reader.FieldsPerRecord, reader.LazyQuotes = -1, true
	records, err := reader.ReadAll()
	if err != nil {
		t.Fatal(err)
	}
	values := make(map[int][]float64)
	for _, record := range records {
		if day, err := events.ParseDate(record[0]); err == nil {
			value, err := strconv.ParseFloat(record[column], 64)
			if err != nil {
				t.Fatal(err)
			}
			values[day.Month()] = append(values[day.Month()], value)
		}
	}
	means := make(map[int]float64)
	for month, days := range values {
		means[month] = stat.Mean(days, nil)
	}
	return means
}

func TestIndexTracksThePublishedIndices(t *testing.T) {
	b := realdata.Backtest(t, "")
	b.Signal(realdata.Date(t, "2018-01-01"))
	history := b.Front.Gather().Stress.Value
	first, last := realdata.Date(t, "2002-01-01").Month(), realdata.Date(t, "2017-12-01").Month()
	for _, c := range []struct {
		file   string
		column int
		ours   chain.MonthlyStress
		least  float64
	}{{"ofr-fsi.csv", 7, history.US, 0.85}, {"boc-cfsi.csv", 1, history.CA, 0.88}} {
		published := publishedMonths(t, c.file, c.column)
		var theirs []float64
		for month := first; month <= last; month++ {
			theirs = append(theirs, published[month])
		}
		r := stat.Correlation(c.ours.Means[first-c.ours.FirstMonth:], theirs, nil)
		t.Logf("correlation with %s: %.3f", c.file, r)
		if r < c.least {
			t.Errorf("correlation with %s is %.3f, want at least %g", c.file, r, c.least)
		}
	}
}

func TestIndexIsTheSameWalkedDailyOrAtOnce(t *testing.T) {
	daily, last := realdata.Backtest(t, ""), realdata.Date(t, "2008-10-10")
	for day := last.AddBusinessDays(-5); day < last; day = day.AddBusinessDays(1) {
		daily.Signal(day)
	}
	if got, want := daily.Signal(last).Rows, realdata.Backtest(t, "").Signal(last).Rows; !slices.Equal(got, want) {
		t.Errorf("walked daily: %v\nat once: %v", got, want)
	}
}
