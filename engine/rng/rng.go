// Package rng gives models common random numbers: a draw's stream depends on
// the seed, the stage and the draw number, never on the date, worker or thread.
// A change in a result between two days is then signal, not sampling noise.
package rng

import (
	"hash/fnv"
	"math/rand/v2"
)

// Streams is the family of independent streams of one stage.
type Streams struct{ base uint64 }

// New returns the streams of the named stage.
func New(seed uint64, stage string) Streams {
	name := fnv.New64a()
	_, _ = name.Write([]byte(stage)) // a hash never fails to write
	return Streams{base: mix(mix(seed) ^ name.Sum64())}
}

// Draw returns a generator at the start of stream i.
func (s Streams) Draw(i int) *rand.Rand {
	source := new(rand.PCG)
	s.SeedTo(source, i)
	return rand.New(source)
}

// SeedTo moves source to the start of stream i, for loops that must not allocate.
func (s Streams) SeedTo(source *rand.PCG, i int) {
	first := mix(s.base ^ mix(uint64(i)))
	source.Seed(first, mix(first))
}

// mix is the SplitMix64 output function, which sends neighbouring inputs far apart.
func mix(x uint64) uint64 {
	x += 0x9e3779b97f4a7c15
	x = (x ^ x>>30) * 0xbf58476d1ce4e5b9
	x = (x ^ x>>27) * 0x94d049bb133111eb
	return x ^ x>>31
}
