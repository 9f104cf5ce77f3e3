// Package fsi computes a daily financial stress index in [0, 1], after section 2.1
// of the Bank of Canada's report on the Framework for Risk Identification and Assessment.
//
// Each indicator is ranked among its own past values, and a segment's score s is
// the mean rank. With d = s - 0.5 and weights w over the segments present,
//
//	V = λV + (1-λ)dd',  y = w∘s,  index = y'Cy
//
// where C is V as correlations. Segment i contributes y_i (Cy)_i.
//
// Ranks cannot tell one record from a worse one. [Severity] can, and says when a day's rise is
// extraordinary and which past days were most like today.
package fsi

import "math"

const (
	// uniformVariance is that of a rank, and where V starts.
	uniformVariance = 1.0 / 12
	// leastVariance keeps a segment that has been flat for years from dividing by zero.
	leastVariance = 1e-12
)

// Reading is the index on one day. Its slices follow the order of the segments.
type Reading struct {
	// Valid is false when too few segments are present.
	Valid         bool
	Value         float64
	Present       []bool
	Scores        []float64
	Contributions []float64
}

// Index is one country's index, up to the last day committed.
type Index struct {
	params   *Params
	segments []Segment
	pasts    []past
	// chunks holds where each indicator of the last Peek belongs in its past.
	chunks []int
	// covariance is V at the last commit, and next is V with today included; both are row-major.
	covariance, next []float64
	scaled           []float64
	reading          Reading
}

// New returns an index with no history.
func New(params *Params, segments []Segment) *Index {
	n := len(segments)
	x := &Index{
		params: params, segments: segments,
		covariance: make([]float64, n*n), next: make([]float64, n*n), scaled: make([]float64, n),
		reading: Reading{Present: make([]bool, n), Scores: make([]float64, n), Contributions: make([]float64, n)},
	}
	for i, segment := range segments {
		x.covariance[i*n+i] = uniformVariance
		x.pasts = append(x.pasts, make([]past, len(segment.Indicators))...)
	}
	x.chunks = make([]int, len(x.pasts))
	return x
}

// Peek returns today's reading without recording it, as for an intraday tick.
// indicators holds each segment's indicators in turn, Absent where there is none.
// The reading's slices are valid until the next call.
func (x *Index) Peek(indicators []float64) Reading {
	present := x.score(indicators)
	x.updateCovariance()
	x.reading.Valid = present >= x.params.MinSegments
	x.aggregate()
	return x.reading
}

// Commit returns today's reading and makes it part of the past.
func (x *Index) Commit(indicators []float64) Reading {
	reading := x.Peek(indicators)
	x.covariance, x.next = x.next, x.covariance
	for i, value := range indicators {
		if !math.IsNaN(value) {
			x.pasts[i].insertIn(x.chunks[i], value)
		}
	}
	return reading
}

func (x *Index) score(indicators []float64) (present int) {
	// The searches come first, in a loop of their own, so that the processor overlaps them.
	for k := range x.pasts {
		x.chunks[k] = x.pasts[k].chunkFor(indicators[k])
	}
	k := 0
	for i := range x.segments {
		sum, count := 0.0, 0
		for range x.segments[i].Indicators {
			if !math.IsNaN(indicators[k]) && x.pasts[k].len() >= x.params.WarmupDays {
				sum += x.pasts[k].rankIn(x.chunks[k], indicators[k])
				count++
			}
			k++
		}
		x.reading.Present[i], x.reading.Scores[i] = count > 0, sum/float64(max(count, 1))
		if count > 0 {
			present++
		}
	}
	return present
}

// updateCovariance scales V by √λ on each side for the segments present. An absent
// segment keeps its variance, V stays positive definite, and a short outage loses little.
func (x *Index) updateCovariance() {
	n, decay, r := len(x.segments), x.params.Decay, &x.reading
	oneSided := math.Sqrt(decay)
	present, scores, next := r.Present[:n], r.Scores[:n], x.next
	for i, isPresent := range present {
		weighted := (1 - decay) * (scores[i] - 0.5)
		for j, v := range x.covariance[i*n:][:i+1] {
			switch {
			case isPresent && present[j]:
				v = decay*v + weighted*(scores[j]-0.5)
			case isPresent || present[j]:
				v *= oneSided
			}
			next[i*n+j], next[j*n+i] = v, v
		}
		if next[i*n+i] < leastVariance {
			next[i*n+i] = leastVariance
		}
	}
}

func (x *Index) aggregate() {
	n, r := len(x.segments), &x.reading
	r.Value = 0
	clear(r.Contributions)
	if !r.Valid {
		return
	}
	total := 0.0
	for i := range x.segments {
		if r.Present[i] {
			total += x.segments[i].Weight
		}
	}
	for i := range x.segments {
		x.scaled[i] = x.segments[i].Weight / total * r.Scores[i] / math.Sqrt(x.next[i*n+i])
	}
	for i, y := range x.scaled {
		sum := 0.0
		for j, v := range x.next[i*n : (i+1)*n] {
			sum += v * x.scaled[j]
		}
		// Adding zero turns an absent segment's -0 into 0.
		r.Contributions[i] = y*sum + 0
		r.Value += y * sum
	}
	r.Value = min(max(r.Value, 0), 1)
}
