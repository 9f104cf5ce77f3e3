package cdm

// RatioRelativeTo is RelativeTo for a sector whose ratio is itself a flow of losses, such as a
// charge-off rate: it sets dst[q] to one draw's ratio over the mean of all kept draws.
func (f *Forecast) RatioRelativeTo(dst []float64, draw int, sector string) {
	for q := range dst {
		dst[q] = 1
	}
	if f == nil || f.Sector(sector) == nil {
		return
	}
	s := f.Sector(sector)
	path := s.draw(f.Kept[draw%len(f.Kept)])
	for q := 1; q < min(len(dst), f.Quarters+1); q++ {
		dst[q] = path.ratio(q) / s.Ratio[q]
	}
}
