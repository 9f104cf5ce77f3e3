package fsi

import (
	"math"
	"slices"
)

const chunkLimit = 256

// past is a sorted multiset in chunks, so that a rank costs O(log n) and an insert moves one chunk.
type past struct {
	// Each chunk is padded with infinities up to its capacity, chunkLimit.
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

// place is where a value belongs: before the i-th value of a chunk, or in a chunk after the last.
type place struct{ chunk, i int }

// rank returns the rank that x would have among the past values and itself, in (0, 1].
// Ties share the mean rank.
func (p *past) rank(x float64) float64 { return p.rankAt(p.find(x), x) }

// rankAt is rank for a caller that has found x's place.
func (p *past) rankAt(at place, x float64) float64 {
	below := p.position(at)
	notAbove := below
	if at.chunk < len(p.chunks) && p.chunks[at.chunk][at.i] == x {
		notAbove = p.position(p.find(math.Nextafter(x, math.Inf(1))))
	}
	return (float64(below+notAbove)/2 + 1) / float64(p.len()+1)
}

// at returns the value that has i values before it.
func (p *past) at(i int) float64 {
	chunk, _ := slices.BinarySearch(p.through, i+1)
	return p.chunks[chunk][i-p.position(place{chunk, 0})]
}

// find locates the first value that is not below x.
func (p *past) find(x float64) (at place) {
	at.chunk = countBelow(p.tops, x)
	if at.chunk < len(p.chunks) {
		at.i = countInChunk(p.chunks[at.chunk], x)
	}
	return at
}

// position returns the number of values before a place.
func (p *past) position(at place) int {
	if at.chunk == 0 {
		return at.i
	}
	return p.through[at.chunk-1] + at.i
}

func (p *past) insert(x float64) { p.insertAt(p.find(x), x) }

// insertAt is insert for a caller that has found x's place.
func (p *past) insertAt(at place, x float64) {
	if len(p.chunks) == 0 {
		p.chunks, p.tops, p.through = [][]float64{newChunk(x)}, []float64{x}, []int{1}
		return
	}
	chunk, i := at.chunk, at.i
	if chunk == len(p.chunks) {
		chunk--
		i, p.tops[chunk] = len(p.chunks[chunk]), x
	}
	values := append(p.chunks[chunk], x)
	copy(values[i+1:], values[i:])
	values[i], p.chunks[chunk] = x, values
	later := p.through[chunk:]
	for j := range later {
		later[j]++
	}
	if len(values) == chunkLimit {
		const half = chunkLimit / 2
		p.chunks = slices.Insert(p.chunks, chunk+1, newChunk(values[half:]...))
		p.tops = slices.Insert(p.tops, chunk, values[half-1])
		p.through = slices.Insert(p.through, chunk, p.through[chunk]-half)
		p.chunks[chunk] = pad(values[:half])
	}
}

func newChunk(values ...float64) []float64 {
	return pad(append(make([]float64, 0, chunkLimit), values...))
}

func pad(chunk []float64) []float64 {
	spare := chunk[len(chunk):chunkLimit]
	for i := range spare {
		spare[i] = math.Inf(1)
	}
	return chunk
}

// countBelow is a binary search without branches, half of which a processor would mispredict.
func countBelow(sorted []float64, x float64) (count int) {
	for n := uint(len(sorted)); n > 0; n /= 2 {
		count += maskIf(sorted[count+int(n/2)] < x) & int(n-n/2)
	}
	return count
}

// countInChunk is countBelow in a fixed number of steps, which the padding allows.
func countInChunk(chunk []float64, x float64) (count int) {
	padded := (*[chunkLimit]float64)(chunk[:chunkLimit])
	for step := chunkLimit / 2; step > 0; step >>= 1 {
		count += maskIf(padded[(count+step-1)&(chunkLimit-1)] < x) & step
	}
	return count
}

// maskIf returns all ones or all zeros.
func maskIf(condition bool) int {
	one := 0
	if condition {
		one = 1
	}
	return -one
}
