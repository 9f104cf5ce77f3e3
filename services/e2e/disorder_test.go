package e2e

import (
	"bytes"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/riskmon/riskmon/events"
	"github.com/riskmon/riskmon/services/kafkalog"
	"github.com/riskmon/riskmon/services/testenv"
)

var poison = []string{
	"", "\xff\xfe", "{", `{"v":9}`, strings.Repeat("[", 100_000),
	`{"v":1,"type":"observation","series":"us.vix","period":"2024-05-06","known_at":"2024-05-06T23:00:00Z","value":1e9}`,
	`{"v":1,"type":"observation","series":"us.vix","period":"2024-05-06","known_at":"2199-01-01T00:00:00Z","value":20}`,
	`{"v":1,"type":"calibration","period":"2024-05-06","known_at":"2024-05-06T00:00:00Z","data":{"mfraf":{"draws":-1}}}`,
}

// day is a replay's messages of one topic between two marks.
type day struct {
	messages []kafkalog.Message
	mark     kafkalog.Message
}

func readDays(t *testing.T, log *kafkalog.Log, topic events.Topic) []day {
	ends, err := log.Ends(t.Context(), topic)
	testenv.OK(t, err)
	days := make([]day, faultDays)
	for partition, end := range ends[topic] {
		i := 0
		for m, err := range log.Scan(t.Context(), topic, partition, 0, end) {
			if testenv.OK(t, err); bytes.Contains(m.Value, []byte(`"end_of_day"`)) {
				days[i].mark, i = m, i+1
			} else {
				days[i].messages = append(days[i].messages, m)
			}
		}
	}
	return days
}

// scramble deals each day's messages to random partitions in random order, with repeats, some early, and poison.
func scramble(random *rand.Rand, days []day, partitions int) (dealt [][]kafkalog.Message) {
	dealt = make([][]kafkalog.Message, partitions)
	deal := func(m kafkalog.Message) {
		p := random.IntN(partitions)
		dealt[p] = append(dealt[p], m)
	}
	for i, today := range days {
		for _, j := range random.Perm(len(today.messages)) {
			deal(today.messages[j])
		}
		for range 20 {
			if other := days[random.IntN(len(days))].messages; len(other) > 0 {
				deal(other[random.IntN(len(other))])
			}
		}
		if i < len(poison) {
			deal(kafkalog.Message{Value: []byte(poison[i])})
		}
		for p := range dealt {
			dealt[p] = append(dealt[p], today.mark, days[random.IntN(i+1)].mark)
		}
	}
	return dealt
}

func TestFaultDuplicateReorderedAndPoisonedEventsAndASilentPartition(t *testing.T) {
	t.Parallel()
	d := deploy(t, 1, everyService...)
	// With no tracker on its timeline, this replay only publishes.
	source := riskmon(t, append(shortCrisis(t, "", append(d.flags(), "--only", "brokers")...), "--timeline", "source")...)
	log, err := d.client.Create(t.Context(), "source")
	testenv.OK(t, err)
	testenv.Eventually(t, "the source is published", func() bool {
		ends, err := log.Ends(t.Context(), events.ControlTopic)
		return err == nil && min(ends.At(events.ControlTopic, 0), ends.At(events.ControlTopic, 1),
			ends.At(events.ControlTopic, 2)) >= faultDays
	})
	source.kill()

	send := func(topic events.Topic, partition int, messages []kafkalog.Message) {
		for ; len(messages) > 0; messages = messages[min(len(messages), 4000):] {
			_, err := d.log.Append(t.Context(), topic, partition, messages[:min(len(messages), 4000)]...)
			testenv.OK(t, err)
		}
	}
	random := rand.New(rand.NewPCG(*faultSeed, 0))
	var withheld []kafkalog.Message
	for _, topic := range events.InputTopics() {
		for partition, messages := range scramble(random, readDays(t, log, topic), log.Partitions(topic)) {
			if topic == events.FundsTopic && partition == 1 {
				withheld = messages
			} else {
				send(topic, partition, messages)
			}
		}
	}
	d.processes["tracker"].await("silent partition.*funds/1", 1)
	if runs := d.runs(); runs != 0 {
		t.Errorf("%d runs were cut without one partition", runs)
	}
	send(events.FundsTopic, 1, withheld)
	d.advance(faultDays)
	d.feed("0")
	d.finish()

	letters, err := d.log.DeadLetters(t.Context())
	if want := len(poison) * len(events.InputTopics()); err != nil || len(letters) != want {
		t.Errorf("there are %d dead letters, want %d: %v", len(letters), want, err)
	}
}
