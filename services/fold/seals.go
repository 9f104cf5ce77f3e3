package fold

import (
	"github.com/riskmon/riskmon/events"
	"github.com/riskmon/riskmon/services/kafkalog"
	"github.com/riskmon/riskmon/services/retry"
)

// Seals returns the seal of the last message folded in each partition that has had one.
func (r *Reader) Seals() (seals []events.Seal) {
	for _, p := range r.partitions {
		if p.seal.Topic != "" {
			seals = append(seals, p.seal)
		}
	}
	return seals
}

// sealIn returns the record's seal of this partition, or the zero seal.
func (p *partition) sealIn(record *events.RunRecord) events.Seal {
	for _, seal := range record.Seals {
		if seal.Topic == p.topic && seal.Partition == p.number {
			return seal
		}
	}
	return events.Seal{}
}

// checkSeals returns a *kafkalog.LossError unless the reader has just folded what the run did.
func (r *Reader) checkSeals(record *events.RunRecord) error {
	for _, p := range r.partitions {
		recorded := p.sealIn(record)
		if recorded.Topic != "" && p.seal.Topic != "" && recorded != p.seal {
			return retry.Permanent(&kafkalog.LossError{
				Loss: kafkalog.LostTail, Timeline: r.timeline,
				Topic: p.topic, Partition: p.number, Offset: recorded.Offset,
			})
		}
	}
	return nil
}
