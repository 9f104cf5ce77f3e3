package calculate

import (
	"github.com/riskmon/riskmon/engine/cca"
	"github.com/riskmon/riskmon/engine/ceto"
	"github.com/riskmon/riskmon/engine/clearing"
	"github.com/riskmon/riskmon/engine/rollover"
)

// Models lists every calculation.
func Models() []Model {
	return []Model{
		newModel("clearing", "Eisenberg-Noe payments between banks", clearing.Calculate, nil),
		newModel("demand", "Ceto's fund outflows and sales under a shock", ceto.Redemptions, nil),
		newModel("premium", "Ceto's liquidity premium for a given sale", ceto.Premium, nil),
		newModel("rollover", "MFRAF's rollover game for one bank", rollover.Calculate, nil),
		newModel("merton", "a firm's assets and default risk from its shares", cca.Merton, nil),
	}
}
