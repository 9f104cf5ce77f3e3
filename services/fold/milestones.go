package fold

import (
	"cmp"
	"context"
	"fmt"
	"slices"

	"github.com/riskmon/riskmon/engine/chain"
	"github.com/riskmon/riskmon/events"
	"github.com/riskmon/riskmon/schemas"
	"github.com/riskmon/riskmon/services/bus"
)

// milestoneEvents is how far apart the checkpoints are that stay, and so about the most
// that is folded to reach any past run.
const milestoneEvents = 2_000_000

// milestone is a checkpoint of the live timeline that outlasts the next one.
type milestone struct {
	// rules is the model version and the catalogue's hash.
	rules       string
	seq, events int64
}

const milestoneFormat = "%d %d %s"

func (m milestone) name() string { return fmt.Sprintf(milestoneFormat, m.seq, m.events, m.rules) }

func rulesOf(model, catalogueHash string) string { return model + "-" + catalogueHash }

// milestones lists a timeline's, oldest first.
func milestones(ctx context.Context, timeline *bus.Timeline) ([]milestone, error) {
	names, err := timeline.Milestones(ctx)
	var all []milestone
	for _, name := range names {
		var m milestone
		if _, err := fmt.Sscanf(name, milestoneFormat, &m.seq, &m.events, &m.rules); err == nil {
			all = append(all, m)
		}
	}
	slices.SortFunc(all, func(a, b milestone) int { return cmp.Compare(a.seq, b.seq) })
	return all, err
}

// Save stores the checkpoint as the timeline's newest. Live, it also stays as a milestone for a while.
func (c *Checkpoint) Save(ctx context.Context, timeline *bus.Timeline) error {
	stored, err := c.Encode()
	if err != nil {
		return err
	}
	if err := timeline.PutObject(ctx, CheckpointObject, stored); err != nil || !timeline.IsLive() {
		return err
	}
	newest := milestone{rulesOf(c.Record.Model, c.Record.Catalogue), c.Record.Run.Seq, c.Record.Offsets.Total()}
	if err := timeline.PutMilestone(ctx, newest.name(), stored); err != nil {
		return err
	}
	all, err := milestones(ctx, timeline)
	if err != nil {
		return err
	}
	for _, m := range spare(all, newest.rules) {
		if err := timeline.DeleteMilestone(ctx, m.name()); err != nil {
			return err
		}
	}
	return nil
}

// spare returns all but the two newest milestones and one for every milestoneEvents.
// Those made under other rules are of no use, and are spare too.
func spare(all []milestone, rules string) (spare []milestone) {
	nextKept := int64(0)
	for i, m := range all {
		switch {
		case m.rules != rules:
			spare = append(spare, m)
		case m.events >= nextKept:
			nextKept = m.events + milestoneEvents
		case i < len(all)-2:
			spare = append(spare, m)
		}
	}
	return spare
}

// earlierCheckpoint returns the milestone for a run that the newest checkpoint does not lead to.
// For any other run, and when there is no such milestone, it returns bus.ErrNotFound.
func earlierCheckpoint(
	ctx context.Context, timeline *bus.Timeline, catalogue *schemas.Catalogue, run *events.RunRecord,
) ([]byte, error) {
	all, err := milestones(ctx, timeline)
	if err != nil {
		return nil, err
	}
	rules := rulesOf(chain.Version, CatalogueHash(catalogue))
	for i, m := range slices.Backward(all) {
		if m.rules != rules || !leadsTo(m.seq, run) {
			continue
		}
		if i < len(all)-1 {
			return timeline.Milestone(ctx, m.name())
		}
		break
	}
	return nil, bus.ErrNotFound
}
