package chain

import (
	"github.com/riskmon/riskmon/events"
)

// BankInputs gathers what hybrid MFRAF needs and nothing else, so that its tests can afford every day.
func (f *Front) BankInputs(day events.Date) Inputs {
	f.day = day
	r := &run{cache: &f.cache}
	f.calibrate(r)
	return Inputs{Calibration: f.calibration, Market: gather(f, r, "market", f.readMarket), Banks: gather(f, r, "mfraf/book", readBanks)}
}

// HybridMFRAF runs MFRAF's stages without an adverse scenario.
func (b *Back) HybridMFRAF(in Inputs) Output {
	r := &run{cache: &b.cache}
	mfrafStages(r, in, macroParts{}, creditParts{})
	return r.Output
}
