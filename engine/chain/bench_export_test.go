package chain

import "github.com/riskmon/riskmon/events"

// Index computes the stress index alone.
func (f *Front) Index(day events.Date, c *Calibration) Output {
	f.day, f.params = day, c
	r := &run{cache: &f.cache}
	f.stressIndex(r)
	return r.Output
}
