// Package holdings turns a fund's positions, from a Form N-PORT filing or a plain table, into an entry
// of the fund book. docs/funds.md gives the rules, and what stands in for what the files lack.
package holdings

import (
	"fmt"
	"math"
	"regexp"
	"time"

	"gonum.org/v1/gonum/floats"

	"github.com/riskmon/riskmon/engine/book"
	"github.com/riskmon/riskmon/engine/scenario"
	"github.com/riskmon/riskmon/events"
)

// Report is one fund on one day.
type Report struct {
	Fund book.Fund
	// AsOf is zero for a table that gives no date.
	AsOf events.Date
	// Public is when a filing could first be read. It is zero for a table.
	Public time.Time
	// Amends is set for a filing that replaces an earlier one, and Final for a fund's last.
	Amends, Final bool
	Months        []Month
	// Notes say what was assumed, and Doubts what looks wrong.
	Notes, Doubts []string
}

// Month is a fund's return and net inflow over a month, as fractions.
type Month struct {
	// Index counts months, as events.Date.Month does.
	Index              int
	Return, Flow       float64
	HasReturn, HasFlow bool
}

func (r *Report) notef(format string, args ...any) {
	r.Notes = append(r.Notes, fmt.Sprintf(format, args...))
}

// class is a part of book.Allocation.
type class int

const (
	cash class = iota
	equity
	government
	corporate
	other
	classes
)

func (c class) isBond() bool { return c == government || c == corporate }

// What is known of a position that has no rating. The ratings index scenario.ByRating.
const (
	unrated = -1 - iota
	investmentGrade
	highYield
)

// position is one holding, in the fund's currency. A short position has a negative value.
type position struct {
	class    class
	value    float64
	duration float64
	// years is the time to maturity, or zero if it is not known.
	years  float64
	rating int
}

// portfolio adds positions up.
type portfolio struct {
	values [classes]float64
	// risk is value times duration: the loss from a unit rise in each key rate.
	risk scenario.ByKeyRate
	// rated and notRated split the corporate bonds that are held long.
	rated    scenario.ByRating
	notRated float64
}

func (p *portfolio) add(h position) {
	p.values[h.class] += h.value
	if h.years == 0 {
		h.years = maturityAtPar(h.duration)
	}
	for k, weight := range keyRateWeights(h.years) {
		p.risk[k] += weight * h.value * h.duration
	}
	switch {
	case h.class != corporate || h.value < 0:
	case h.rating == unrated:
		p.notRated += h.value
	case h.rating == investmentGrade:
		floats.AddScaled(p.rated[:], h.value, investmentGradeMix[:])
	case h.rating == highYield:
		floats.AddScaled(p.rated[:], h.value, highYieldMix[:])
	default:
		p.rated[h.rating] += h.value
	}
}

// shares rescales values to sum to 1, with negative ones as zero. All are zero if none is positive.
func shares(values []float64) {
	for i := range values {
		values[i] = max(values[i], 0)
	}
	total := floats.Sum(values)
	for i := range values {
		if total > 0 {
			values[i] = round(values[i] / total)
		}
	}
}

// round keeps nine decimals, so that the order of the positions leaves no trace in an event.
func round(value float64) float64 { return math.Round(value*1e9) / 1e9 }

// allocation gives each class its share of what is held. A fund that borrows holds more than its
// net assets, and is scaled down in proportion.
func (p *portfolio) allocation() book.Allocation {
	v := p.values
	shares(v[:])
	if floats.Sum(v[:]) == 0 {
		v[other] = 1
	}
	return book.Allocation{
		Cash: v[cash], Equity: v[equity], Government: v[government], Corporate: v[corporate], Other: v[other],
	}
}

// What stands in for figures that neither a filing nor a table gives. Each is a judgement.
var (
	investmentGradeMix = scenario.ByRating{0.02, 0.08, 0.42, 0.48}
	highYieldMix       = scenario.ByRating{4: 0.50, 5: 0.38, 6: 0.12}

	highYieldName = regexp.MustCompile(`(?i)high[- _](yield|income)|junk|fallen angel|rendement élevé`)
	indexName     = regexp.MustCompile(`(?i)\b(index|indice|indiciel|ishares|spdr)\b`)
)

const (
	// A fund's sensitivity rises with its corporate bonds, and again with those of high yield.
	baseSensitivity, corporateSensitivity, highYieldSensitivity = 1.4, 0.4, 0.6
	// A fund with more equities than mixedEquity is mixed, and less sensitive by mixedSensitivity.
	mixedEquity, mixedSensitivity = 0.2, 0.6
	// leastBonds is the share of bonds under which they cannot carry a fund's whole rate risk.
	leastBonds = 0.05
	billion    = 1e9
)

// highYieldByName returns the share of unrated corporate bonds that a fund's name suggests is high yield.
func highYieldByName(name string) float64 {
	if highYieldName.MatchString(name) {
		return 1
	}
	return 0
}

// describe fills in the report's fund, except for its ratings and sensitivity.
func (r *Report) describe(p *portfolio, netAssets float64) {
	f := &r.Fund
	f.Assets = round(netAssets / billion)
	f.Allocation = p.allocation()
	switch {
	case indexName.MatchString(f.Name):
		f.Style = book.Index
	case f.Allocation.Equity > mixedEquity:
		f.Style = book.Mixed
	default:
		f.Style = book.Active
	}
	fundDuration := floats.Sum(p.risk[:]) / netAssets
	bonds := f.Allocation.Government + f.Allocation.Corporate
	switch {
	case fundDuration < 0:
		r.notef("its duration of %.1f years is negative, and is taken as zero", fundDuration)
	case bonds < leastBonds && fundDuration > 0.1:
		r.notef("it holds hardly any bonds directly, so its duration of %.1f years is left out", fundDuration)
	case bonds >= leastBonds:
		// Ceto applies the duration to the bonds alone, and must find the whole fund's loss.
		f.Duration = round(fundDuration / bonds)
		f.KeyRates = p.risk
		shares(f.KeyRates[:])
	}
}

// rate completes the fund, given the share of its unrated corporate bonds that is high yield.
func (r *Report) rate(p *portfolio, weak float64) {
	f := &r.Fund
	if f.Allocation.Corporate > 0 {
		for i := range f.Ratings {
			standIn := (1-weak)*investmentGradeMix[i] + weak*highYieldMix[i]
			f.Ratings[i] = p.rated[i] + p.notRated*standIn
		}
		shares(f.Ratings[:])
	}
	belowGrade := floats.Sum(f.Ratings[4:])
	sensitivity := baseSensitivity + f.Allocation.Corporate*(corporateSensitivity+highYieldSensitivity*belowGrade)
	if f.Style == book.Mixed {
		sensitivity *= mixedSensitivity
	}
	f.Sensitivity = round(sensitivity)
}
