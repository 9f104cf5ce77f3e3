package mfraf

import (
	"github.com/riskmon/riskmon/engine/cdm"
	"github.com/riskmon/riskmon/engine/internal/graph"
	"github.com/riskmon/riskmon/engine/internal/stages"
	cdmstage "github.com/riskmon/riskmon/engine/internal/stages/cdm"
	"github.com/riskmon/riskmon/engine/internal/stages/usbanks"
	"github.com/riskmon/riskmon/engine/mfraf"
)

// defaultRates returns the draws that spread credit losses around TDSA's: CDM's of
// non-performing loans, or of charge-offs for US banks' filings.
func defaultRates(r *graph.Run, s stages.Scenario) graph.Part[mfraf.DefaultRates] {
	if usbanks.AreBankBook(r) {
		return asDefaultRates(usbanks.ChargeOffs(r, s.Name, s.Path))
	}
	return asDefaultRates(cdmstage.Forecast(r, s))
}

func asDefaultRates[T mfraf.DefaultRates](part graph.Part[T]) graph.Part[mfraf.DefaultRates] {
	return graph.Pick(part, "rates", func(rates T) mfraf.DefaultRates { return rates })
}

// orMean gives every draw the mean when there are no rates.
func orMean(rates graph.Optional[mfraf.DefaultRates]) mfraf.DefaultRates {
	if !rates.OK() {
		return (*cdm.Forecast)(nil)
	}
	return rates.Value
}
