package fsi

import (
	"math"
	"slices"
	"sort"

	"github.com/riskmon/riskmon/engine/internal/simd"
	"github.com/riskmon/riskmon/engine/solve"
)

// groupChunks is the number of chunks that are counted together, so that an insert changes few counts.
const groupChunks = 16

// past is a multiset in chunks that ascend, each in no order. A rank costs a search and
// the scan of one chunk, and an insert moves nothing until a chunk is full.
type past struct {
	// Each chunk is padded with infinities. tops holds its largest value, and sizes its number of values.
	chunks []*simd.Chunk
	tops   []float64
	sizes  []int32
	// The values before a chunk are those before its group, and those before it within the group.
	beforeGroup, withinGroup []int32
	count                    int
}

func (p *past) len() int { return p.count }

// chunkFor returns the first chunk that has a value not below x, or the number of chunks.
// It is a binary search without branches, half of which a processor would mispredict.
func (p *past) chunkFor(x float64) (chunk int) {
	tops := p.tops
	for n := uint(len(tops)); n > 0; n /= 2 {
		below := 0
		if tops[chunk+int(n/2)] < x {
			below = 1
		}
		chunk += -below & int(n-n/2)
	}
	return chunk
}

// before returns the number of values in the chunks before one.
func (p *past) before(chunk int) int {
	if chunk == len(p.chunks) {
		return p.count
	}
	return int(p.beforeGroup[uint(chunk)/groupChunks] + p.withinGroup[chunk])
}

// rank returns the rank that x would have among the past values and itself, in (0, 1].
// Ties share the mean rank.
func (p *past) rank(x float64) float64 { return p.rankIn(p.chunkFor(x), x) }

// rankIn is rank for a caller that has found x's chunk.
func (p *past) rankIn(chunk int, x float64) float64 {
	below, notAbove := p.countIn(chunk, x)
	if chunk < len(p.chunks) && p.tops[chunk] == x {
		// Later chunks may hold more of the same.
		next := math.Nextafter(x, math.Inf(1))
		notAbove, _ = p.countIn(p.chunkFor(next), next)
	}
	return (float64(below+notAbove)/2 + 1) / float64(p.count+1)
}

// countIn compares x with the values up to the end of its chunk.
func (p *past) countIn(chunk int, x float64) (below, notAbove int) {
	if chunk < len(p.chunks) {
		below, notAbove = p.chunks[chunk].Count(x)
	}
	earlier := p.before(chunk)
	return earlier + below, earlier + notAbove
}

// at returns the value that has i values before it.
func (p *past) at(i int) float64 {
	chunk := sort.Search(len(p.chunks), func(chunk int) bool { return p.before(chunk+1) > i })
	return solve.Ranked(p.chunks[chunk][:p.sizes[chunk]], i-p.before(chunk))
}

func (p *past) insert(x float64) { p.insertIn(p.chunkFor(x), x) }

// insertIn is insert for a caller that has found x's chunk.
func (p *past) insertIn(chunk int, x float64) {
	if len(p.chunks) == 0 {
		p.addChunk(0, []float64{x}, x)
		return
	}
	if chunk == len(p.chunks) {
		chunk--
		p.tops[chunk] = x
	}
	p.chunks[chunk][p.sizes[chunk]] = x
	p.sizes[chunk]++
	p.count++
	increment(p.withinGroup[chunk+1 : min((chunk/groupChunks+1)*groupChunks, len(p.chunks))])
	increment(p.beforeGroup[uint(chunk)/groupChunks+1:])
	if p.sizes[chunk] == simd.ChunkSize {
		p.split(chunk)
	}
}

func increment(counts []int32) {
	for i := range counts {
		counts[i]++
	}
}

// split moves the upper half of a full chunk to a new one after it.
func (p *past) split(chunk int) {
	const half = simd.ChunkSize / 2
	values, top := p.chunks[chunk][:], p.tops[chunk]
	p.tops[chunk], p.sizes[chunk] = solve.Ranked(values, half-1), half
	p.addChunk(chunk+1, values[half:], top)
	pad(values[half:])
}

func (p *past) addChunk(at int, values []float64, top float64) {
	chunk := new(simd.Chunk)
	pad(chunk[copy(chunk[:], values):])
	p.chunks, p.tops = slices.Insert(p.chunks, at, chunk), slices.Insert(p.tops, at, top)
	p.sizes = slices.Insert(p.sizes, at, int32(len(values)))

	p.beforeGroup, p.withinGroup = p.beforeGroup[:0], append(p.withinGroup, 0)
	var total int32
	for first := 0; first < len(p.sizes); first += groupChunks {
		p.beforeGroup = append(p.beforeGroup, total)
		var within int32
		for i, size := range p.sizes[first:min(first+groupChunks, len(p.sizes))] {
			p.withinGroup[first+i] = within
			within += size
		}
		total += within
	}
	p.count = int(total)
}

func pad(spare []float64) {
	for i := range spare {
		spare[i] = math.Inf(1)
	}
}
