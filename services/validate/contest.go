package validate

import (
	"fmt"
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat/distuv"

	"github.com/riskmon/riskmon/events"
)

const (
	significance = 0.05
	// fewestIndependent is the smallest sample on which a difference is tested.
	fewestIndependent = 8
)

// Verdict says what a contest shows about the model.
type Verdict string

// The verdicts. Better and Worse are significant; Ahead and Behind are within noise.
const (
	Better Verdict = "better"
	Ahead  Verdict = "ahead"
	Level  Verdict = "level"
	Behind Verdict = "behind"
	Worse  Verdict = "worse"
	TooFew Verdict = "too few"
)

// Contest is a model and a rival scored on the same cases.
type Contest struct {
	Subject        string      `json:"subject"`
	Measure        string      `json:"measure"`
	HigherIsBetter bool        `json:"higher_is_better"`
	Rival          string      `json:"rival"`
	First          events.Date `json:"first"`
	Last           events.Date `json:"last"`
	Cases          int         `json:"cases"`
	// Independent is how many cases are left once their overlap is allowed for.
	Independent int     `json:"independent"`
	ModelScore  float64 `json:"model_score"`
	RivalScore  float64 `json:"rival_score"`
	// P is the two-sided p-value of the difference; nil when the cases are too few.
	P       *float64 `json:"p,omitzero"`
	Verdict Verdict  `json:"verdict"`
	// RestsOn, if set, is two calendar years without which the lead changes hands.
	RestsOn string `json:"rests_on,omitzero"`
}

// sample is the cases on which both sides made a call and the outcome is known, oldest first.
type sample struct {
	days                   []events.Date
	model, rival, outcomes []float64
	// span is how many consecutive cases share their news, as forecasts with overlapping horizons do.
	span int
	// unordered marks cases of one date, whose neighbours have nothing more in common than others.
	unordered bool
}

func (s *sample) add(day events.Date, model, rival, outcome float64) {
	s.days, s.model = append(s.days, day), append(s.model, model)
	s.rival, s.outcomes = append(s.rival, rival), append(s.outcomes, outcome)
}

// contest adds the comparison on a sample to the section, unless the measure is undefined on it.
func (section *Section) contest(subject, rival string, m measure, s *sample) {
	if len(s.days) == 0 {
		return
	}
	model, modelInfluence := m.score(s.model, s.outcomes)
	other, otherInfluence := m.score(s.rival, s.outcomes)
	if gap := model - other; math.IsNaN(gap) || math.IsInf(gap, 0) {
		section.lack("%s: the %s is undefined on %d cases, which are too few or do not vary", subject, m.name, len(s.days))
		return
	}
	c := Contest{
		Subject: subject, Measure: m.name, HigherIsBetter: m.higherIsBetter,
		Rival: rival, ModelScore: model, RivalScore: other,
		First: s.days[0], Last: s.days[len(s.days)-1], Cases: len(s.days), Independent: s.independent(m), Verdict: TooFew,
	}
	if lead := m.lead(model, other); c.Independent >= fewestIndependent {
		floats.Sub(modelInfluence, otherInfluence)
		p := pValue(lead, neweyWest(modelInfluence, s.lags()), c.Independent)
		c.P, c.Verdict, c.RestsOn = &p, verdictOf(lead, p), s.decisiveYears(m, lead)
	}
	section.Contests = append(section.Contests, c)
}

func (section *Section) lack(format string, args ...any) {
	section.Lacks = append(section.Lacks, fmt.Sprintf(format, args...))
}

// lead is positive when the model is ahead.
func (m measure) lead(model, rival float64) float64 {
	if m.higherIsBetter {
		return model - rival
	}
	return rival - model
}

// independent counts non-overlapping cases; for a measure of events, at most the separate events.
func (s *sample) independent(m measure) int {
	count := (len(s.days) + s.span - 1) / s.span
	if m.name != areaUnderROC.name {
		return count
	}
	spells := 0
	for i, outcome := range s.outcomes {
		if outcome > 0 && (i == 0 || s.outcomes[i-1] <= 0) {
			spells++
		}
	}
	return min(count, spells)
}

// lags adds the overlap to the usual rule for the bandwidth.
func (s *sample) lags() int {
	if s.unordered {
		return 0
	}
	return s.span - 1 + int(4*math.Pow(float64(len(s.days))/100, 2.0/9))
}

func pValue(lead, standardError float64, independent int) float64 {
	if lead == 0 {
		return 1
	}
	return 2 * distuv.StudentsT{Sigma: 1, Nu: float64(independent - 1)}.CDF(-math.Abs(lead/standardError))
}

func verdictOf(lead, p float64) Verdict {
	switch {
	case lead == 0:
		return Level
	case lead > 0 && p < significance:
		return Better
	case lead > 0:
		return Ahead
	case p < significance:
		return Worse
	}
	return Behind
}

// decisiveYears returns the two calendar years whose omission most reverses the lead, if any do.
func (s *sample) decisiveYears(m measure, lead float64) (years string) {
	least := 0.0
	for year := s.days[0].Month() / 12; year < s.days[len(s.days)-1].Month()/12; year++ {
		var rest sample
		for i, day := range s.days {
			if offset := day.Month()/12 - year; offset != 0 && offset != 1 {
				rest.add(day, s.model[i], s.rival[i], s.outcomes[i])
			}
		}
		model, _ := m.score(rest.model, rest.outcomes)
		rival, _ := m.score(rest.rival, rest.outcomes)
		if left := m.lead(model, rival) * lead; left < least {
			least, years = left, fmt.Sprintf("%d-%02d", year, (year+1)%100)
		}
	}
	return years
}

// Band is how often outcomes fell outside a 90% band. Each side should take 5% of the cases.
type Band struct {
	Subject    string `json:"subject"`
	Forecaster string `json:"forecaster"`
	Cases      int    `json:"cases"`
	Below      int    `json:"below"`
	Above      int    `json:"above"`
	// Width is the band's mean width, in percentage points.
	Width float64 `json:"width"`
}

func (b *Band) add(f fan, outcome float64) {
	b.Cases++
	b.Width += (f[p95] - f[p05] - b.Width) / float64(b.Cases)
	if outcome < f[p05] {
		b.Below++
	} else if outcome > f[p95] {
		b.Above++
	}
}

// fan is a forecast's 5th percentile, centre and 95th percentile, in per cent.
type fan [3]float64

const (
	p05 = iota
	centre
	p95
)

// fanOf reads the rows of a metric and of its _p05 and _p95; the centre's metric ends in centreSuffix.
func fanOf(result *events.Result, key events.Key, centreSuffix string) (f fan, ok bool) {
	metric := key.Metric
	for i, suffix := range [...]string{p05: "_p05", centre: centreSuffix, p95: "_p95"} {
		key.Metric = metric + suffix
		row, found := result.Value(key)
		if !found {
			return f, false
		}
		f[i] = 100 * row.Value
	}
	return f, true
}
