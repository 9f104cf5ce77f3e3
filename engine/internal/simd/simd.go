// Package simd holds the models' inner loops: the arithmetic of [Width] simulated paths at once,
// in single precision, and a product and a count in double precision.
//
// Each has a portable form and one in amd64 assembly. They round every product and add in the
// same order, so they give the same bits. The build tag purego leaves the assembly out.
package simd

// Width is the number of paths in a Vector.
const Width = 16

// Vector holds one number for each path.
type Vector [Width]float32

// Half holds one number for each antithetic pair of paths.
type Half [Width / 2]float32

// Fill returns a vector that holds x for every path.
func Fill(x float32) (v Vector) {
	for i := range v {
		v[i] = x
	}
	return v
}

// Mirror sets the first half of each dst[i] to pairs[i], and the second half to its negative.
func Mirror(dst []Vector, pairs []Half) { fastest.mirror(dst, pairs[:len(dst)]) }

// AddScaled sets each dst[i] to a[i] + scales[i]·b[i]. dst may be a or b.
func AddScaled(dst, a []Vector, scales []float32, b []Vector) {
	fastest.addScaled(dst, a[:len(dst)], scales[:len(dst)], b[:len(dst)])
}

// Clamp holds each v[i] between low[i] and high[i].
func Clamp(v []Vector, low, high []float32) { fastest.clamp(v, low[:len(v)], high[:len(v)]) }

// Combine sets dst to the sum of weights[i] times row i. The rows are as long as dst, start
// stride apart, and must not overlap dst.
func Combine(dst, weights, rows []float64, stride int) {
	if len(weights) == 0 {
		clear(dst)
		return
	}
	fastest.combine(dst, weights, rows[:(len(weights)-1)*stride+len(dst)], stride)
}

// ChunkSize is the number of values in a Chunk.
const ChunkSize = 64

// Chunk is values in no order.
type Chunk [ChunkSize]float64

// Count returns how many of the values are below x, and how many are not above it.
func (c *Chunk) Count(x float64) (below, notAbove int) { return fastest.count(c, x) }

// kernels is one form of every loop. Their callers have checked the lengths.
type kernels struct {
	mirror    func(dst []Vector, pairs []Half)
	addScaled func(dst, a []Vector, scales []float32, b []Vector)
	clamp     func(v []Vector, low, high []float32)
	combine   func(dst, weights, rows []float64, stride int)
	multiply  func(dst []Vector, cells []cell, x []Vector, choice *Choice)
	count     func(c *Chunk, x float64) (below, notAbove int)
}

// available lists the forms that this processor can run, slowest first.
var (
	available = append([]kernels{portable}, accelerated()...)
	fastest   = available[len(available)-1]
)
