package mfraf

import "math"

// course gives a CET1 ratio for every quarter from today, for one bank or the system. A draw sets
// capital only at the two periods' ends; its gap from the plan runs in straight lines between them,
// and holds afterwards. So each ratio is linear in those two amounts.
type course []linearRatio

// linearRatio is constant + first·(CET1 after the first period's sales) + second·(CET1 at the horizon).
type linearRatio struct{ constant, first, second float64 }

func (r linearRatio) at(afterSales, final float64) float64 {
	return r.constant + r.first*afterSales + r.second*final
}

// courses returns each bank's course after its market loss, then the system's.
func (o *Outlook) courses(s *setting) []course {
	all := make([]course, 0, len(o.plans)+1)
	system := make([]position, len(o.plans[0].course))
	marketLoss := 0.0
	for i, plan := range o.plans {
		all = append(all, o.newCourse(plan.course, s.marketLoss[i]))
		marketLoss += s.marketLoss[i]
		for q, at := range plan.course {
			system[q].cet1 += at.cet1
			system[q].rwa += at.rwa
		}
	}
	return append(all, o.newCourse(system, marketLoss))
}

func (o *Outlook) newCourse(planned []position, marketLoss float64) course {
	_, interim := o.quarters(0)
	_, horizon := o.quarters(1)
	c := make(course, len(planned))
	for q, at := range planned {
		periods := float64(q-o.firstQuarter) / float64(o.periodQuarters)
		// The weights on the gaps at the start, the interim date and the horizon sum to 1.
		start, second := min(1, max(0, 1-periods)), min(1, max(0, periods-1))
		first := 1 - start - second
		constant := at.cet1 - start*marketLoss - first*planned[interim].cet1 - second*planned[horizon].cet1
		c[q] = linearRatio{constant / at.rwa, first / at.rwa, second / at.rwa}
	}
	return c
}

func (c course) ratios(afterSales, final float64) []float64 {
	ratios := make([]float64, len(c))
	for q, ratio := range c {
		ratios[q] = ratio.at(afterSales, final)
	}
	return ratios
}

// sampledCourse is the system's course in every draw, in the order drawn.
type sampledCourse struct {
	course            course
	afterSales, final []float64
	horizonRWA        float64
}

// summarise returns the tail of each draw's lowest ratio, and the sampling errors.
func (s sampledCourse) summarise(lowQuarter int) (lowP05 float64, e SamplingError) {
	ratios := make([]float64, len(s.final))
	for draw := range ratios {
		ratios[draw] = s.course[lowQuarter].at(s.afterSales[draw], s.final[draw])
	}
	e.Low = meanError(ratios)
	for draw := range ratios {
		lowest := math.Inf(1)
		for _, ratio := range s.course {
			if r := ratio.at(s.afterSales[draw], s.final[draw]); r < lowest {
				lowest = r
			}
		}
		ratios[draw] = lowest
	}
	lowP05, e.LowP05 = percentile(ratios, 5), percentileError(ratios, 5)
	e.FinalMean = meanError(s.final) / s.horizonRWA
	e.FinalP05 = percentileError(s.final, 5) / s.horizonRWA
	return lowP05, e
}
