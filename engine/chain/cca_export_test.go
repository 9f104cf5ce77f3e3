package chain

import "github.com/riskmon/riskmon/events"

// ClaimsOn gathers for contingent claims and runs its stages alone, so that its tests can afford every day.
func (f *Front) ClaimsOn(day events.Date, back *Back) events.Result {
	f.day = day
	front := &run{cache: &f.cache}
	f.calibrate(front)
	in := Inputs{Calibration: f.calibration}
	f.gatherClaims(front, &in)
	r := &run{cache: &back.cache, Output: front.Output}
	ccaStages(r, in)
	return r.Result(events.RunRef{Day: day}, events.ModelsLane)
}
