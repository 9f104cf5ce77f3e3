package reverse

import (
	"cmp"
	"math"
	"slices"
)

// Breaks reports whether a move breaks the limit.
type Breaks func(Move) bool

// Ray is a direction of unit length, and the distance along it at which the limit breaks.
type Ray struct {
	Direction Point
	// Distance is infinite when the limit holds as far as the search looked.
	Distance float64
}

// Found reports whether the ray meets the limit.
func (r Ray) Found() bool { return !math.IsInf(r.Distance, 1) }

// Effort is how hard a search tries.
type Effort struct {
	// Starts is the number of starting rays that are refined.
	Starts int
	// Finest is the last turn tried, in radians. The distance ends within about its square of a local minimum.
	Finest float64
	// Pairs starts from every pair of factors as well as from each one alone.
	Pairs bool
}

// Search looks for the nearest move that breaks one limit. No move at all must leave the limit whole.
type Search struct {
	Space  *Space
	Breaks Breaks
	// Range is the greatest distance of interest.
	Range float64
}

const (
	// overreach lets a ray that meets the limit beyond the range be turned into one that meets it within.
	overreach = 3
	// widestTurn is the first turn tried, in radians.
	widestTurn = 0.5
	// nearest stands for zero in searches that work in ratios of distances.
	nearest = 1e-3
	// rungs is the number of even steps in which First walks outwards.
	rungs = 12
)

// Move returns the move at which a ray meets the limit.
func (s Search) Move(r Ray) Move { return s.Space.move(r.Direction, r.Distance) }

func (s Search) broken(direction Point, distance float64) bool {
	return s.Breaks(s.Space.move(direction, distance))
}

// Nearest returns the shortest ray that it finds, which may end beyond the range.
func (s Search) Nearest(effort Effort) Ray {
	// The bar rises in steps, as a limit may mend far out: banks whose securities are worthless hold no fire sale.
	var starts []Ray
	directions, reach := s.startingDirections(effort.Pairs), overreach*s.Range
	for bar := reach / 16; bar <= reach && len(starts) < effort.Starts; bar *= 2 {
		if rays := s.shortest(directions, bar, effort.Starts); len(rays) > len(starts) {
			starts = rays
		}
	}
	best := Ray{Distance: math.Inf(1)}
	for _, start := range starts {
		if ray := s.Turn(start, widestTurn, effort.Finest); ray.Distance < best.Distance {
			best = ray
		}
	}
	return best
}

// shortest returns, roughly measured, the shortest few of the rays that break the limit at the bar.
func (s Search) shortest(directions []Point, bar float64, few int) (rays []Ray) {
	for _, direction := range directions {
		if !s.broken(direction, bar) {
			continue
		}
		rays = append(rays, s.inwards(Ray{direction, bar}, 0.25, 0.05))
		slices.SortStableFunc(rays, func(a, b Ray) int { return cmp.Compare(a.Distance, b.Distance) })
		// From here on, one question rules out a ray that is no better than those kept.
		if len(rays) >= few {
			rays, bar = rays[:few], rays[few-1].Distance
		}
	}
	return rays
}

// startingDirections lists the likeliest ways for each factor, or pair, to rise and to fall.
// First comes a rise in all yields at once: in a rise of one alone, the others tend to fall and offset it.
func (s Search) startingDirections(pairs bool) (directions []Point) {
	var yields Point
	for _, f := range [...]Factor{ShortRate, LongRate, Spread} {
		if slices.Contains(s.Space.free, f) {
			yields = yields.plus(1, s.Space.root[f].unit())
		}
	}
	if yields.length() > 0 {
		directions = append(directions, yields.unit())
	}
	add := func(p Point) { directions = append(directions, p.unit(), Point{}.plus(-1, p.unit())) }
	for i, f := range s.Space.free {
		own := s.Space.root[f].unit()
		add(own)
		if !pairs {
			continue
		}
		for _, g := range s.Space.free[:i] {
			add(own.plus(1, s.Space.root[g].unit()))
			add(own.plus(-1, s.Space.root[g].unit()))
		}
	}
	return directions
}

// Turn is a pattern search on the sphere. It tilts the ray towards each axis in turn, keeps a
// tilt that breaks the limit sooner, and halves the angle when none does.
func (s Search) Turn(ray Ray, widest, finest float64) Ray {
	for angle := widest; angle >= finest && ray.Distance > nearest; {
		gain, before := angle*angle/8, ray.Distance
		for _, f := range s.Space.free {
			var axis Point
			axis[f] = 1
			tangent := axis.plus(-ray.Direction[f], ray.Direction)
			if tangent.length() < 0.3 {
				continue
			}
			for _, tilt := range [...]float64{angle, -angle} {
				trial := Ray{ray.Direction.plus(tilt, tangent.unit()).unit(), ray.Distance * (1 - gain)}
				if s.broken(trial.Direction, trial.Distance) {
					ray = s.inwards(trial, 2*gain, gain)
					break
				}
			}
		}
		if ray.Distance == before {
			angle /= 2
		}
	}
	return ray
}

// Along measures a ray again, to a relative tolerance, starting from its old distance.
func (s Search) Along(guess Ray, tolerance float64) Ray {
	reach := overreach * s.Range
	ray, step := Ray{guess.Direction, min(guess.Distance, reach)}, 8*tolerance
	if s.broken(ray.Direction, ray.Distance) {
		return s.inwards(ray, step, tolerance)
	}
	for ; ray.Distance < reach; step *= 2 {
		whole := ray.Distance
		ray.Distance = min(whole*(1+step), reach)
		if s.broken(ray.Direction, ray.Distance) {
			return s.bisect(ray, whole, tolerance)
		}
	}
	return Ray{ray.Direction, math.Inf(1)}
}

// First is Along, but walks out from no move, in case the limit breaks and mends again on the way.
func (s Search) First(guess Ray, tolerance float64) Ray {
	rung := guess.Distance / rungs
	for i := 1.0; i < rungs; i++ {
		if s.broken(guess.Direction, i*rung) {
			return s.inwards(Ray{guess.Direction, i * rung}, 1/i, tolerance)
		}
	}
	return s.Along(guess, tolerance)
}

// inwards shortens a ray whose end breaks the limit, in growing steps until the limit holds.
func (s Search) inwards(ray Ray, step, tolerance float64) Ray {
	for ; ray.Distance > nearest; step *= 2 {
		shorter := ray.Distance / (1 + step)
		if !s.broken(ray.Direction, shorter) {
			return s.bisect(ray, shorter, tolerance)
		}
		ray.Distance = shorter
	}
	return ray
}

// bisect returns a ray whose end still breaks the limit, given a distance at which it holds.
func (s Search) bisect(ray Ray, whole, tolerance float64) Ray {
	for ray.Distance-whole > tolerance*ray.Distance {
		if middle := (whole + ray.Distance) / 2; s.broken(ray.Direction, middle) {
			ray.Distance = middle
		} else {
			whole = middle
		}
	}
	return ray
}
