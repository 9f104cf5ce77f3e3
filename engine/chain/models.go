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
	"github.com/riskmon/riskmon/engine/internal/stages/usbanks"
)

// models is every model. The tracker runs them in this order, so one that reads another's inputs comes after it.
var models = []graph.Model{
	books.Model,
	usbanks.Model,
	market.Model,
	feed.Model,
	screen.Model,
	fsistage.Model,
	rammstage.Model,
	standing.Model,
	usbanks.RunModel,
	cdmstage.Model,
	usbanks.Unless(hramstage.Model, "its households are Canadian; household loans follow US charge-off rates"),
	tdsastage.Model,
	cetostage.Model,
	mfrafstage.Model,
	firms.Model,
	systemicstage.Model,
	usbanks.Unless(coupledstage.Model, "the funds and their dealer are Canadian"),
	usbanks.Unless(reversestage.Model, "it searches over moves in Canadian markets"),
	ccastage.Model,
	usbanks.Unless(networkstage.Model, "filings do not say which banks lend to which"),
	creditloopstage.Model,
	feed.Pipeline,
}
