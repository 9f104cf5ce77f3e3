package cdm

import (
	"fmt"
	"slices"

	"github.com/riskmon/riskmon/engine/solve"
)

// stillBad is the share of non-performing loans left a quarter later: they last four quarters on average.
const stillBad = 0.75

func defaultRate(ratio, before float64) float64 { return max(0, ratio-stillBad*before) }

// DefaultRates turns quarterly non-performing ratios into the default rates of all quarters but the first.
func DefaultRates(ratios []float64) []float64 {
	var rates []float64
	for q := 1; q < len(ratios); q++ {
		rates = append(rates, defaultRate(ratios[q], ratios[q-1]))
	}
	return rates
}

// Forecast is the distribution of every sector's paths under one scenario. It is safe for concurrent use.
type Forecast struct {
	Sectors  []SectorForecast
	Problems []Problem
	// Quarters is how far ahead it looks.
	Quarters int
	// Kept lists the draws that judgement selected, in order.
	Kept []int
}

// SectorForecast is one sector's paths. But for Past, slices are indexed by quarters from today.
type SectorForecast struct {
	Name string
	// Past holds the quarterly ratios of the whole sample, ending with the estimate for today.
	Past []float64
	// Point is the ratio without shocks.
	Point []float64
	// Ratio and DefaultRate are means over the kept draws. DefaultRate[0] is unused.
	Ratio, DefaultRate []float64
	// Held means that the scenario goes so far beyond the data that its effect was capped.
	Held bool

	model *SectorModel
	// variants holds Point under each set of coefficients, before the bound. The draws take them in turn.
	variants [][Horizon + 1]float64
	// Today is lateQuarters + latePart quarters after the last one observed.
	lateQuarters int
	latePart     float64
}

// drawn is one draw of a sector's path.
type drawn struct {
	point   *[Horizon + 1]float64
	factors *[Horizon + 2]float64
	part    float64
	bound   bound
}

func (s *SectorForecast) draw(draw int) *drawn {
	factors := (*[Horizon + 2]float64)(s.model.factors[draw][s.lateQuarters:])
	return &drawn{&s.variants[draw%len(s.variants)], factors, s.latePart, s.model.drawBound}
}

// ratio returns the draw's ratio q quarters from today. Even today's is uncertain, since it has not been published.
func (d *drawn) ratio(q int) float64 {
	return d.bound.apply(d.point[q] * (d.factors[q] + d.part*(d.factors[q+1]-d.factors[q])))
}

// Sector returns the named sector, or nil.
func (f *Forecast) Sector(name string) *SectorForecast {
	for i := range f.Sectors {
		if f.Sectors[i].Name == name {
			return &f.Sectors[i]
		}
	}
	return nil
}

// judge keeps the draws that pass every filter. A draw is kept or dropped in all sectors at
// once, which preserves their correlation. A filter that would leave none is reported and ignored.
func (f *Forecast) judge(p Params) {
	f.Kept = indices(p.Draws)
	for _, filter := range p.Judgement {
		s := f.Sector(filter.Sector)
		if s == nil {
			continue
		}
		peaks := make([]float64, p.Draws)
		for draw := range peaks {
			for q := 1; q <= f.Quarters; q++ {
				peaks[draw] = max(peaks[draw], s.draw(draw).ratio(q))
			}
		}
		floor := max(filter.Floor, slices.Sorted(slices.Values(peaks))[rankOf(filter.Percentile, p.Draws)])
		passed := slices.DeleteFunc(slices.Clone(f.Kept), func(draw int) bool { return peaks[draw] < floor })
		if len(passed) == 0 {
			err := fmt.Errorf("judgement on %s is ignored: no path left reaches a ratio of %.4g", s.Name, floor)
			f.Problems = append(f.Problems, Problem{s.Name, err})
			continue
		}
		f.Kept = passed
	}
}

func rankOf(share float64, n int) int { return min(n-1, int(share*float64(n))) }

func (f *Forecast) average() {
	weight := 1 / float64(len(f.Kept))
	for i := range f.Sectors {
		s := &f.Sectors[i]
		s.Ratio, s.DefaultRate = make([]float64, f.Quarters+1), make([]float64, f.Quarters+1)
		s.Ratio[0] = s.Point[0]
		for _, draw := range f.Kept {
			path := s.draw(draw)
			before := path.ratio(0)
			for q := 1; q <= f.Quarters; q++ {
				ratio := path.ratio(q)
				s.Ratio[q] += weight * ratio
				s.DefaultRate[q] += weight * defaultRate(ratio, before)
				before = ratio
			}
		}
	}
}

// Band returns the ratios, q quarters ahead, that leave the given share of the kept draws below and above them.
func (f *Forecast) Band(s *SectorForecast, q int, share float64) (low, high float64) {
	ratios := make([]float64, len(f.Kept))
	for i, draw := range f.Kept {
		ratios[i] = s.draw(draw).ratio(q)
	}
	return solve.Ranked(ratios, rankOf(share, len(ratios))), solve.Ranked(ratios, rankOf(1-share, len(ratios)))
}

// RelativeTo sets dst[q] to one draw's default rate in quarter q over the mean of all kept draws,
// so that any loss scaled by it keeps its mean. Draw numbers wrap around. Today, quarters beyond
// the forecast, sectors that it lacks and a nil forecast give 1.
func (f *Forecast) RelativeTo(dst []float64, draw int, sector string) {
	for q := range dst {
		dst[q] = 1
	}
	if f == nil {
		return
	}
	s := f.Sector(sector)
	if s == nil {
		return
	}
	path := s.draw(f.Kept[draw%len(f.Kept)])
	before := path.ratio(0)
	for q := 1; q < min(len(dst), f.Quarters+1); q++ {
		ratio := path.ratio(q)
		if s.DefaultRate[q] > 0 {
			dst[q] = defaultRate(ratio, before) / s.DefaultRate[q]
		}
		before = ratio
	}
}
