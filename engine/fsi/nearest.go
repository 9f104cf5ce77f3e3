package fsi

import (
	"cmp"
	"math"
	"slices"
)

const (
	// episodeDays is how far, in calendar days, a precedent lies from today and from any other.
	episodeDays = 365
	// SequelDays is how many calendar days after a precedent its Later severity is read.
	SequelDays = 91
)

// Precedent is a past day whose indicators were close to today's.
type Precedent struct {
	Day int32
	// Distance is the root mean square gap between the indicators, in today's standard deviations.
	Distance float64
	// Severity is as it read on the day, and Later as it read SequelDays on, or Absent.
	Severity, Later float64
}

// Nearest returns up to count precedents of a reading, nearest first, each from an episode of
// its own. A past day must have had most of today's indicators. It reads every committed day.
func (s *Severity) Nearest(today int32, reading SeverityReading, count int) []Precedent {
	distances := s.distances(reading.Drivers)
	var found []Precedent
	for taken := today; len(found) < count; {
		nearest := -1
		for i, d := range s.days {
			if max(d.day-taken, taken-d.day) < episodeDays {
				distances[i] = math.Inf(1)
			}
			if !math.IsInf(distances[i], 1) && (nearest < 0 || distances[i] < distances[nearest]) {
				nearest = i
			}
		}
		if nearest < 0 {
			break
		}
		taken = s.days[nearest].day
		found = append(found, Precedent{
			Day: taken, Distance: math.Sqrt(distances[nearest]),
			Severity: s.days[nearest].value, Later: s.valueAround(taken + SequelDays),
		})
	}
	return found
}

// distances returns each day's mean squared gap, or +Inf where it cannot be compared.
func (s *Severity) distances(drivers []Driver) []float64 {
	scales := make([]float64, len(drivers))
	for k, driver := range drivers {
		scales[k] = 1 / s.indicators[driver.Indicator].deviation()
	}
	distances := make([]float64, len(s.days))
	for i := range s.days {
		then := s.readings[i*len(s.indicators):]
		sum, shared := 0.0, 0
		for k, driver := range drivers {
			if gap := scales[k] * (float64(then[driver.Indicator]) - driver.Reading); !math.IsNaN(gap) {
				sum += gap * gap
				shared++
			}
		}
		distances[i] = math.Inf(1)
		if 3*shared > 2*len(drivers) {
			distances[i] = sum / float64(shared)
		}
	}
	return distances
}

// valueAround returns the first severity in the week that begins on a day.
func (s *Severity) valueAround(day int32) float64 {
	i, _ := slices.BinarySearchFunc(s.days, day, func(d severityDay, day int32) int {
		return cmp.Compare(d.day, day)
	})
	if i == len(s.days) || s.days[i].day >= day+7 {
		return Absent()
	}
	return s.days[i].value
}
