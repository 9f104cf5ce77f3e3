package calculate

import (
	"github.com/riskmon/riskmon/engine/abm"
	"github.com/riskmon/riskmon/engine/cca"
	"github.com/riskmon/riskmon/engine/ceto"
	"github.com/riskmon/riskmon/engine/chain"
	"github.com/riskmon/riskmon/engine/clearing"
	"github.com/riskmon/riskmon/engine/creditloop"
	"github.com/riskmon/riskmon/engine/network"
	"github.com/riskmon/riskmon/engine/rollover"
	"github.com/riskmon/riskmon/engine/systemic"
)

// Models lists every calculation.
func Models() []Model {
	return []Model{
		newModel("clearing", "Eisenberg-Noe payments between banks", clearing.Calculate, nil),
		newModel("demand", "Ceto's fund outflows and sales under a shock", ceto.Redemptions, nil),
		newModel("premium", "Ceto's liquidity premium for a given sale", ceto.Premium, nil),
		newModel("rollover", "MFRAF's rollover game for one bank", rollover.Calculate, nil),
		newModel("merton", "a firm's assets and default risk from its shares", cca.Merton, nil),
		newModel("cca", "contingent claims for banks and sectors, their joint tail and VAR", cca.Run,
			func(c *chain.Calibration) cca.Request {
				return cca.Request{Params: c.CCA, Seed: c.Run.Seed}
			}),
		newModel("spread", "the fair-value spread of a default frequency", cca.PriceEDF,
			func(c *chain.Calibration) cca.SpreadInput {
				return cca.SpreadInput{Params: c.CCA}
			}),
		newModel("systemic", "SRISK, MES, ΔCoVaR and connectedness from prices", systemic.Run,
			func(c *chain.Calibration) systemic.Request {
				return systemic.Request{Params: c.Systemic}
			}),
		newModel("srisk", "one firm's capital shortfall from its beta", systemic.Crisis,
			func(c *chain.Calibration) systemic.CrisisInput {
				return systemic.CrisisInput{Params: c.Systemic}
			}),
		newModel("garch", "GJR-GARCH volatility of one series of prices", systemic.Volatility, nil),
		newModel("debtrank", "how far each bank's failure spreads through interbank claims", network.RankByDebt, nil),
		newModel("network", "defaults through interbank claims and fire sales", network.Run,
			func(c *chain.Calibration) network.Request {
				return network.Request{Params: c.Network, Seed: c.Run.Seed}
			}),
		newModel("creditloop", "capital and GDP with the credit loop open and closed", creditloop.Run,
			func(c *chain.Calibration) creditloop.Request {
				return creditloop.Request{Params: c.CreditLoop}
			}),
		newModel("abm", "an illustrative economy of banks, traders and investors under three shocks", abm.Run,
			func(c *chain.Calibration) abm.Request {
				return abm.Request{Params: c.ABM, Seed: c.Run.Seed}
			}),
	}
}
