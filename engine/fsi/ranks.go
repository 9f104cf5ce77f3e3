package fsi

import (
	"math"
	"slices"
)

const chunkLimit = 256

// past is a sorted multiset in chunks, so that a rank costs O(log n) and an insert moves one chunk.
type past struct {
	chunks [][]float64
	// tops holds each chunk's largest value, and through the number of values up to its end.
	tops    []float64
	through []int
}

func (p *past) len() int {
	if len(p.through) == 0 {
		return 0
	}
	return p.through[len(p.through)-1]
}

// rank returns the rank that x would have among the past values and itself, in (0, 1]. Ties share the mean rank.
func (p *past) rank(x float64) float64 {
	chunk, i := p.find(x)
	below := p.position(chunk, i)
	notAbove := below
	if chunk < len(p.chunks) && p.chunks[chunk][i] == x {
		notAbove = p.position(p.find(math.Nextafter(x, math.Inf(1))))
	}
	return (float64(below+notAbove)/2 + 1) / float64(p.len()+1)
}

// at returns the value that has i values before it.
func (p *past) at(i int) float64 {
	chunk, _ := slices.BinarySearch(p.through, i+1)
	return p.chunks[chunk][i-p.position(chunk, 0)]
}

// find locates the first value that is not below x.
func (p *past) find(x float64) (chunk, i int) {
	chunk = countBelow(p.tops, x)
	if chunk < len(p.chunks) {
		i = countBelow(p.chunks[chunk], x)
	}
	return chunk, i
}

func (p *past) position(chunk, i int) int {
	if chunk == 0 {
		return i
	}
	return p.through[chunk-1] + i
}

func (p *past) insert(x float64) {
	if len(p.chunks) == 0 {
		p.chunks, p.tops, p.through = [][]float64{newChunk(x)}, []float64{x}, []int{1}
		return
	}
	chunk, i := p.find(x)
	if chunk == len(p.chunks) {
		chunk--
		i, p.tops[chunk] = len(p.chunks[chunk]), x
	}
	p.chunks[chunk] = slices.Insert(p.chunks[chunk], i, x)
	for later := chunk; later < len(p.through); later++ {
		p.through[later]++
	}
	if full := p.chunks[chunk]; len(full) == chunkLimit {
		const half = chunkLimit / 2
		p.chunks[chunk] = full[:half]
		p.chunks = slices.Insert(p.chunks, chunk+1, newChunk(full[half:]...))
		p.tops = slices.Insert(p.tops, chunk, full[half-1])
		p.through = slices.Insert(p.through, chunk, p.through[chunk]-half)
	}
}

func newChunk(values ...float64) []float64 { return append(make([]float64, 0, chunkLimit), values...) }

// countBelow is a binary search without slices.BinarySearch's NaN checks.
func countBelow(sorted []float64, x float64) int {
	base, n := 0, len(sorted)
	for n > 0 {
		half := n / 2
		step := 0
		if sorted[base+half] < x {
			step = n - half
		}
		base, n = base+step, half
	}
	return base
}
