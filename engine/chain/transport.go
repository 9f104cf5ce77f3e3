package chain

import (
	"fmt"

	"github.com/riskmon/riskmon/engine/internal/graph"
	"github.com/riskmon/riskmon/events"
)

// Packer turns Inputs into jobs. Its zero value has stored nothing yet.
type Packer struct {
	parts graph.Packer
}

// Pack returns the job for a run. It calls store for each large part that the last job did not have.
func (p *Packer) Pack(run events.RunRef, in Inputs, store func(hash string, value []byte) error) (events.Job, error) {
	parts, err := p.parts.Pack(in.parts(), store)
	return events.Job{V: events.Version, Run: run, Model: Version, Parts: parts, Statuses: in.Statuses}, err
}

// Unpacker turns jobs back into Inputs, decoding only the parts that changed. It is safe for concurrent use.
type Unpacker struct {
	parts graph.Unpacker
}

// Unpack returns a job's inputs. It calls load for each large part that the last job did not have.
func (u *Unpacker) Unpack(job *events.Job, load func(hash string) ([]byte, error)) (Inputs, error) {
	if job.Model != Version {
		return Inputs{}, fmt.Errorf(
			"the job is for model version %s and this worker has %s; run one release everywhere", job.Model, Version)
	}
	parts, err := u.parts.Unpack(job.Parts, ports(), load)
	in := inputsOf(parts)
	in.Statuses = job.Statuses
	return in, err
}

func ports() []graph.Port {
	all := []graph.Port{graph.NewInput[Calibration]("Calibration")}
	for _, model := range models {
		all = append(all, model.Inputs...)
	}
	return all
}
