//go:build !purego

package simd

import "golang.org/x/sys/cpu"

func accelerated() []kernels {
	if !cpu.X86.HasAVX2 {
		return nil
	}
	avx2 := kernels{mirrorAVX2, addScaledAVX2, clampAVX2, combineAVX2, multiplyAVX2, countAVX2}
	if !cpu.X86.HasAVX512F {
		return []kernels{avx2}
	}
	avx512 := avx2
	avx512.multiply = multiplyAVX512
	return []kernels{avx2, avx512}
}

func mirrorAVX2(dst []Vector, pairs []Half)

func addScaledAVX2(dst, a []Vector, scales []float32, b []Vector)

func clampAVX2(v []Vector, low, high []float32)

func combineAVX2(dst, weights, rows []float64, stride int)

func countAVX2(c *Chunk, x float64) (below, notAbove int)

func multiplyAVX2(dst []Vector, cells []cell, x []Vector, choice *Choice)

func multiplyAVX512(dst []Vector, cells []cell, x []Vector, choice *Choice)
