package chain

import (
	"github.com/riskmon/riskmon/engine/internal/graph"
	ccastage "github.com/riskmon/riskmon/engine/internal/stages/cca"
	"github.com/riskmon/riskmon/engine/internal/stages/firms"
	systemicstage "github.com/riskmon/riskmon/engine/internal/stages/systemic"
	"github.com/riskmon/riskmon/events"
)

// FirmPrefix begins the entity of a listed firm's rows, before its ticker.
const FirmPrefix = firms.Prefix

// GatherFirms is Signal and Gather for the roster's listed firms alone.
func (f *Front) GatherFirms(day events.Date) Inputs {
	f.signal(day, nil)
	return f.gather([]graph.Model{firms.Model})
}

// Firms runs all that Models runs on the roster's listed firms, and nothing else.
func (b *Back) Firms(in Inputs) Output {
	r := b.run(in)
	firms.Model.Compute(r)
	systemicstage.Model.Compute(r)
	ccastage.Roster(r)
	return outputOf(r, in.Statuses...)
}
