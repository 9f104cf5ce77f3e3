package events

import (
	"fmt"
	"regexp"
	"strconv"
	"strings"
)

// Live is the name of the timeline that is not a replay.
const Live = "live"

var timelineName = regexp.MustCompile(`^[a-z0-9][a-z0-9-]{0,47}$`)

// CheckTimeline refuses a name that could not stand in a topic, a subject and a run id.
func CheckTimeline(name string) error {
	if !timelineName.MatchString(name) {
		return fmt.Errorf("timeline %.60q must be up to 48 lower-case letters, digits and hyphens", name)
	}
	return nil
}

// RunID names the seq-th run of a timeline, as in "live.1042".
func RunID(timeline string, seq int64) string { return timeline + "." + strconv.FormatInt(seq, 10) }

// ParseRunID is the inverse of RunID.
func ParseRunID(id string) (timeline string, seq int64, ok bool) {
	timeline, number, _ := strings.Cut(id, ".")
	seq, err := strconv.ParseInt(number, 10, 64)
	return timeline, seq, err == nil && seq > 0 && CheckTimeline(timeline) == nil
}

// Offsets gives, for each input topic and partition, the offset of the first message not yet read.
type Offsets map[Topic][]int64

// At returns the offset in one partition; a partition that is not listed is unread.
func (o Offsets) At(topic Topic, partition int) int64 {
	if partition < len(o[topic]) {
		return o[topic][partition]
	}
	return 0
}

// Total returns the number of messages before the offsets.
func (o Offsets) Total() (total int64) {
	for _, partitions := range o {
		for _, offset := range partitions {
			total += offset
		}
	}
	return total
}

// RunRecord is what the tracker writes to Kafka for each run: enough to compute it again from the log alone.
type RunRecord struct {
	V       int     `json:"v"`
	Run     RunRef  `json:"run"`
	Offsets Offsets `json:"offsets"`
	// Models says whether workers were asked for the models lane.
	Models bool `json:"models"`
	// Model is the model version and Catalogue the hash of the catalogue's rules.
	Model     string `json:"model"`
	Catalogue string `json:"catalogue"`
	// At is the offset that the record was meant for. One found at another offset was
	// written twice, or by a tracker that had lost its lease, and does not count.
	At int64 `json:"at"`

	// Seals and Lost travel in a Kafka header, so that the record's JSON keeps its schema.
	// Lost lists all earlier runs that read events which the log no longer has.
	Seals []Seal    `json:"-"`
	Lost  []RunSpan `json:"-"`
}

// Mark is the Data of an EndOfDay event.
type Mark struct {
	// Last ends the replay.
	Last bool `json:"last"`
	// Inputs is the hash of the replay's data and settings, so that two replays never share a timeline.
	Inputs string `json:"inputs"`
}

// DeadLetter is a message that the tracker refused.
type DeadLetter struct {
	V         int    `json:"v"`
	Topic     Topic  `json:"topic"`
	Partition int    `json:"partition"`
	Offset    int64  `json:"offset"`
	Reason    string `json:"reason"`
	// Excerpt is the start of the message; the whole of it stays in the log at Offset.
	Excerpt string `json:"excerpt"`
}

// Place names where the message is, as in "market/2/1042".
func (d DeadLetter) Place() string { return fmt.Sprintf("%s/%d/%d", d.Topic, d.Partition, d.Offset) }
