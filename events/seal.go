package events

import (
	"fmt"
	"slices"
)

// Seal is the checksum of the last message that a run read in a partition. A log that loses its
// tail gives the same offsets to new messages, and only the checksum tells them apart.
type Seal struct {
	Topic     Topic
	Partition int
	Offset    int64
	// Sum is the CRC-32 (IEEE) of the message's value.
	Sum uint32
}

// MarshalText gives the form "market 2 1042 9f8e7d6c".
func (s Seal) MarshalText() ([]byte, error) {
	return fmt.Appendf(nil, "%s %d %d %08x", s.Topic, s.Partition, s.Offset, s.Sum), nil
}

// UnmarshalText is the inverse of MarshalText.
func (s *Seal) UnmarshalText(text []byte) error {
	_, err := fmt.Sscanf(string(text), "%s %d %d %x", &s.Topic, &s.Partition, &s.Offset, &s.Sum)
	return err
}

// RunSpan is the runs numbered from First to Last inclusive.
type RunSpan struct {
	First int64 `json:"first"`
	Last  int64 `json:"last"`
}

// ListsAsLost reports whether the record lists an earlier run as one whose events the log has lost.
func (r *RunRecord) ListsAsLost(seq int64) bool {
	return slices.ContainsFunc(r.Lost, func(span RunSpan) bool { return span.First <= seq && seq <= span.Last })
}
