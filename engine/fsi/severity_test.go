package fsi

import (
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/stat"
)

func severityOf(names ...string) (*Params, *Severity) {
	params := &Params{WarmupDays: 20, Severity: SeverityParams{
		WindowDays: 365, FullWeightDays: 100, MinIndicators: 2, JumpOnceInDays: 100,
	}}
	for _, text := range names {
		name, standsInFor, _ := strings.Cut(text, " for ")
		params.Severity.US = append(params.Severity.US, SeverityIndicator{
			Name: name, StandsInFor: standsInFor, Transform: Level, Series: []string{name},
		})
	}
	return params, NewSeverity(params, params.Severity.US)
}

// commitNoise commits days of normal indicators, the i-th with mean and deviation i+1, and returns them.
func commitNoise(s *Severity, days int, each func(SeverityReading)) [][]float64 {
	random := rand.New(rand.NewPCG(1, 2))
	columns := make([][]float64, len(s.indicators))
	previous := slices.Repeat([]float64{Absent()}, len(columns))
	for day := range days {
		today := make([]float64, len(columns))
		for i := range today {
			today[i] = float64(i+1) * (1 + random.NormFloat64())
			columns[i] = append(columns[i], today[i])
		}
		each(s.Commit(int32(day), today, previous))
		previous = today
	}
	return columns
}

func ignore(SeverityReading) {}

func TestSeverityIsTheMeanOfGonumsStandardScores(t *testing.T) {
	_, s := severityOf("a", "b", "c")
	columns := commitNoise(s, 600, ignore)
	today, previous := []float64{9, 1, 3}, []float64{2, 1, Absent()}
	var want float64
	for i, column := range columns {
		mean, deviation := stat.MeanStdDev(column, nil)
		want += stat.StdScore(today[i], mean, deviation) / 3
	}
	wantChange := 7 / stat.StdDev(columns[0], nil) / 3
	got := s.Peek(today, previous)
	if math.Abs(got.Value-want) > 1e-12 || math.Abs(got.Change-wantChange) > 1e-12 {
		t.Errorf("severity %g and change %g, want %g and %g", got.Value, got.Change, want, wantChange)
	}
	if got.Drivers[0].Rank != 1 || got.Drivers[1].Rank > 0.5 || got.Rank != 1 {
		t.Errorf("the first indicator and severity are records, and the second is low: %+v", got)
	}
}

func TestAStandInCountsOnlyWhileItsIndicatorIsAbsent(t *testing.T) {
	_, s := severityOf("a", "b", "c for b")
	commitNoise(s, 200, ignore)
	for want, today := range map[int][]float64{1: {1, 2, 3}, 2: {1, Absent(), 3}} {
		got := s.Peek(today, today)
		if len(got.Drivers) != 2 || got.Drivers[1].Indicator != want || got.Change != 0 {
			t.Errorf("%v gave %+v", today, got)
		}
	}
	if alone := []float64{1, Absent(), Absent()}; s.Peek(alone, alone).Valid {
		t.Error("one indicator made a reading")
	}
}

func TestAShortPastWeighsLessAndAFlatOneNothing(t *testing.T) {
	_, s := severityOf("long", "short", "flat")
	for day := range 200 {
		today := []float64{float64(day%2*2 - 1), Absent(), 0.1}
		if day >= 174 {
			today[1] = today[0]
		}
		s.Commit(int32(day), today, today)
	}
	today := []float64{0, 10, 5}
	want := 26.0 / 126 * 10 / math.Sqrt(26.0/25)
	if got := s.Peek(today, today); math.Abs(got.Value-want) > 1e-12 || len(got.Drivers) != 2 {
		t.Errorf("got %+v, want %g from two drivers", got, want)
	}
}

func TestJumpsComeAsOftenAsCalibrated(t *testing.T) {
	_, s := severityOf("a", "b")
	jumps := 0
	commitNoise(s, 20_000, func(r SeverityReading) {
		if r.Valid && r.Change > r.JumpThreshold {
			jumps++
		}
	})
	if jumps < 160 || jumps > 240 {
		t.Errorf("%d jumps in 20,000 days, want about one in 100", jumps)
	}
}

func TestNearestDaysComeFromSeparateEarlierEpisodes(t *testing.T) {
	_, s := severityOf("a", "b")
	spikes := map[int]float64{500: 7, 510: 7.5, 1200: 6, 1900: 8}
	for day := range 2000 {
		level := spikes[day] + float64(day%2)
		today := []float64{level, level}
		s.Commit(int32(day), today, today)
	}
	today := []float64{8, 8}
	got := s.Nearest(2000, s.Peek(today, today), 2)
	if len(got) != 2 || got[0].Day != 510 || got[1].Day != 1200 {
		t.Fatalf("got %+v, want days 510 and 1200", got)
	}
	if got[0].Distance >= got[1].Distance || got[0].Severity < 5 || got[0].Later > 2 {
		t.Errorf("got %+v", got)
	}
}

func TestSeverityRefusesAStandInForNothing(t *testing.T) {
	params, _ := severityOf("a", "b for c")
	if err := params.Severity.validate(); err == nil || !strings.Contains(err.Error(), "stands_in_for") {
		t.Errorf("got %v", err)
	}
}
