package chain

import (
	"github.com/riskmon/riskmon/engine/internal/graph"
	"github.com/riskmon/riskmon/engine/internal/stages/books"
	ccastage "github.com/riskmon/riskmon/engine/internal/stages/cca"
	cdmstage "github.com/riskmon/riskmon/engine/internal/stages/cdm"
	cetostage "github.com/riskmon/riskmon/engine/internal/stages/ceto"
	coupledstage "github.com/riskmon/riskmon/engine/internal/stages/coupled"
	creditloopstage "github.com/riskmon/riskmon/engine/internal/stages/creditloop"
	"github.com/riskmon/riskmon/engine/internal/stages/feed"
	"github.com/riskmon/riskmon/engine/internal/stages/firms"
	fsistage "github.com/riskmon/riskmon/engine/internal/stages/fsi"
	hramstage "github.com/riskmon/riskmon/engine/internal/stages/hram"
	"github.com/riskmon/riskmon/engine/internal/stages/market"
	mfrafstage "github.com/riskmon/riskmon/engine/internal/stages/mfraf"
	networkstage "github.com/riskmon/riskmon/engine/internal/stages/network"
	rammstage "github.com/riskmon/riskmon/engine/internal/stages/ramm"
	reversestage "github.com/riskmon/riskmon/engine/internal/stages/reverse"
	"github.com/riskmon/riskmon/engine/internal/stages/screen"
	"github.com/riskmon/riskmon/engine/internal/stages/standing"
	systemicstage "github.com/riskmon/riskmon/engine/internal/stages/systemic"
	tdsastage "github.com/riskmon/riskmon/engine/internal/stages/tdsa"
)

// models is every model. The tracker runs them in this order, so one that reads another's inputs comes after it.
var models = []graph.Model{
	books.Model,
	market.Model,
	feed.Model,
	screen.Model,
	fsistage.Model,
	rammstage.Model,
	standing.Model,
	cdmstage.Model,
	hramstage.Model,
	tdsastage.Model,
	cetostage.Model,
	mfrafstage.Model,
	coupledstage.Model,
	reversestage.Model,
	firms.Model,
	systemicstage.Model,
	ccastage.Model,
	networkstage.Model,
	creditloopstage.Model,
	feed.Pipeline,
}
