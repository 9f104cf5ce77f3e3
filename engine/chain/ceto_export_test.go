package chain

import (
	"github.com/riskmon/riskmon/events"
)

// FundInputs gathers what Ceto needs and nothing else, so that its tests can afford every day.
func (f *Front) FundInputs(day events.Date) Inputs {
	f.day = day
	r := &run{cache: &f.cache}
	f.calibrate(r)
	in := Inputs{Calibration: f.calibration, Market: gather(f, r, "market", f.readMarket)}
	f.gatherFunds(r, &in)
	in.Statuses = r.Statuses
	return in
}

// ForgetFunds drops what FundInputs gathered, but keeps the parsed calibration.
func (f *Front) ForgetFunds() {
	f.inputs = Inputs{}
	f.gathered = map[string]*gathered{"calibration": f.gathered["calibration"]}
}

// Ceto runs Ceto's stages alone. The observed moves stand in for the adverse scenario.
func (b *Back) Ceto(in Inputs) Output {
	r := &run{cache: &b.cache, Output: Output{Statuses: in.Statuses}}
	cetoStages(r, in, in.Market)
	return r.Output
}
