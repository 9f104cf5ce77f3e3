package simd

// Converting each product keeps the compiler from fusing it with the addition, which would skip a rounding.
var portable = kernels{mirror, addScaled, clamp, combine, multiply, count}

func mirror(dst []Vector, pairs []Half) {
	for i := range dst {
		for pair, value := range &pairs[i] {
			dst[i][pair], dst[i][pair+Width/2] = value, -value
		}
	}
}

func addScaled(dst, a []Vector, scales []float32, b []Vector) {
	for i, scale := range scales {
		to, first, second := &dst[i], &a[i], &b[i]
		for path := range Width {
			to[path] = first[path] + float32(scale*second[path])
		}
	}
}

func clamp(v []Vector, low, high []float32) {
	for i := range v {
		for path, value := range &v[i] {
			if value < low[i] {
				v[i][path] = low[i]
			} else if value > high[i] {
				v[i][path] = high[i]
			}
		}
	}
}

func combine(dst, weights, rows []float64, stride int) {
	clear(dst)
	for i, weight := range weights {
		for j, value := range rows[i*stride:][:len(dst)] {
			dst[j] += float64(weight * value)
		}
	}
}

func count(c *Chunk, x float64) (below, notAbove int) {
	for _, value := range c {
		if value < x {
			below++
		}
		if value <= x {
			notAbove++
		}
	}
	return below, notAbove
}

func multiply(dst []Vector, cells []cell, x []Vector, choice *Choice) {
	for first := 0; first < len(dst); first += panelRows {
		rows := dst[first:min(first+panelRows, len(dst))]
		for path := range Width {
			chosen, panel := choice[path]&(Alternatives-1), cells[first*len(x):]
			var a, b, c, d, e float32
			for j := range x {
				column, value := (*[panelRows]cell)(panel), x[j][path]
				a += float32(column[0][chosen] * value)
				b += float32(column[1][chosen] * value)
				c += float32(column[2][chosen] * value)
				d += float32(column[3][chosen] * value)
				e += float32(column[4][chosen] * value)
				panel = panel[panelRows:]
			}
			sums := [panelRows]float32{a, b, c, d, e}
			for i := range rows {
				rows[i][path] = sums[i]
			}
		}
	}
}
