package kafkalog_test

import (
	"crypto/rand"
	"errors"
	"fmt"
	"reflect"
	"slices"
	"strconv"
	"strings"
	"sync/atomic"
	"testing"

	"github.com/go-json-experiment/json"
	"github.com/segmentio/kafka-go"
	"github.com/twmb/franz-go/pkg/kerr"
	"github.com/twmb/franz-go/pkg/kfake"
	"github.com/twmb/franz-go/pkg/kmsg"

	"github.com/riskmon/riskmon/events"
	"github.com/riskmon/riskmon/services/kafkalog"
	"github.com/riskmon/riskmon/services/retry"
	"github.com/riskmon/riskmon/services/testenv"
)

const market = "riskmon.test.market"

func create(t *testing.T, options kafkalog.Options) (*kafkalog.Log, error) {
	client, err := kafkalog.Connect(t.Context(), options)
	testenv.OK(t, err)
	t.Cleanup(client.Close)
	return client.Create(t.Context(), "test")
}

func TestATopicThatMayDeleteEventsIsRefusedWithItsCure(t *testing.T) {
	for fault, settings := range map[string]map[string]string{
		"retention.ms=604800000":        nil,
		"cleanup.policy=compact":        {"retention.ms": "-1", "cleanup.policy": "compact"},
		"cleanup.policy=compact,delete": {"retention.ms": "-1", "cleanup.policy": "compact,delete"},
		"retention.bytes=1000000":       {"retention.ms": "-1", "retention.bytes": "1000000"},
	} {
		cluster, options := start(t, kfake.NumBrokers(1))
		testenv.OK(t, cluster.CreateTopic(market, 3, settings))
		_, err := create(t, options)
		want := &kafkalog.SettingsError{
			Faults: []string{market + " has " + fault},
			Command: "kafka-configs.sh --bootstrap-server " + options.Brokers + " --alter --topic " + market +
				" --add-config cleanup.policy=delete,retention.ms=-1,retention.bytes=-1",
		}
		got, _ := errors.AsType[*kafkalog.SettingsError](err)
		if !reflect.DeepEqual(got, want) || !retry.IsPermanent(err) {
			t.Errorf("got %v, want %v", err, want)
		}
	}
}

// refuseCreation makes the cluster answer a request for topics with what refuse says of their message size.
func refuseCreation(cluster *kfake.Cluster, refuse func(messageBytes int) *kerr.Error) {
	cluster.ControlKey(int16(kmsg.CreateTopics), func(request kmsg.Request) (kmsg.Response, error, bool) {
		cluster.KeepControl()
		response := request.ResponseKind().(*kmsg.CreateTopicsResponse)
		for _, topic := range request.(*kmsg.CreateTopicsRequest).Topics {
			for _, setting := range topic.Configs {
				size, _ := strconv.Atoi(*setting.Value)
				if code := refuse(size); setting.Name == "max.message.bytes" && code != nil {
					response.Topics = append(response.Topics, kmsg.CreateTopicsResponseTopic{Topic: topic.Topic, ErrorCode: code.Code})
				}
			}
		}
		return response, nil, len(response.Topics) > 0
	})
}

func TestTheMessageSizeFitsAManagedCluster(t *testing.T) {
	cluster, options := start(t, kfake.NumBrokers(1))
	refuseCreation(cluster, func(messageBytes int) *kerr.Error {
		if messageBytes > 8<<20 {
			return kerr.InvalidConfig
		}
		return nil
	})
	options.MaxMessageBytes = 9 << 20
	if _, err := create(t, options); !errors.Is(err, kafka.InvalidConfiguration) {
		t.Errorf("a chosen size that is refused gave %v", err)
	}
	options.MaxMessageBytes = 0
	log := open(t, options)
	if size := *cluster.TopicInfo(market).Configs["max.message.bytes"]; size != "8388608" {
		t.Errorf("the topic takes %s bytes", size)
	}
	noise := make([]byte, 9<<20)
	_, _ = rand.Read(noise) // it never fails
	_, err := log.Append(t.Context(), events.MarketTopic, 0, kafkalog.Message{Value: noise})
	if err == nil || !strings.Contains(err.Error(), "--topic "+market+" --add-config max.message.bytes=") {
		t.Errorf("a message over the limit gave %v", err)
	}
}

func TestWhereTopicsMayNotBeCreatedTheErrorHasTheCommand(t *testing.T) {
	cluster, options := start(t, kfake.NumBrokers(1))
	refuseCreation(cluster, func(int) *kerr.Error { return kerr.TopicAuthorizationFailed })
	_, err := create(t, options)
	if !retry.IsPermanent(err) || !strings.Contains(err.Error(), "--create --topic "+market+" --partitions 3") {
		t.Errorf("got %v", err)
	}
	for _, topic := range strings.Fields("market funds banks control runs dead") {
		testenv.OK(t, cluster.CreateTopic("riskmon.test."+topic, 1, map[string]string{"retention.ms": "-1"}))
	}
	publish(t, open(t, options), "a")
}

func lossOf(err error) string {
	loss, ok := errors.AsType[*kafkalog.LossError](err)
	if !ok || !retry.IsPermanent(err) {
		return fmt.Sprint(err)
	}
	return fmt.Sprint([]string{"start", "within", "tail"}[loss.Loss], " ", loss.Topic, " ", loss.Offset)
}

func TestAGapLeftByCompactionIsRefused(t *testing.T) {
	cluster, options := start(t, kfake.NumBrokers(1))
	testenv.OK(t, cluster.CreateTopic(market, 1, map[string]string{"cleanup.policy": "compact"}))
	_, _ = create(t, options) // it makes the other topics, and refuses this one
	client, err := kafkalog.Connect(t.Context(), options)
	testenv.OK(t, err)
	defer client.Close()
	log, err := client.Open(t.Context(), "test")
	testenv.OK(t, err)
	for _, series := range strings.Fields("a b b c") {
		publish(t, log, series)
	}
	cluster.Compact()
	if _, err := log.Fetch(t.Context(), events.MarketTopic, 0, 0); lossOf(err) != "within market 1" {
		t.Errorf("got %v", err)
	}
}

func TestBothEndsOfWhatARunReadAreChecked(t *testing.T) {
	cluster, options := start(t, kfake.NumBrokers(1))
	options.Partitions = 1
	log := open(t, options)
	publish(t, log, "a")
	publish(t, log, "b")
	batch, err := log.Fetch(t.Context(), events.MarketTopic, 0, 1)
	testenv.OK(t, err)
	check := func(read int64, sum uint32) string {
		return lossOf(log.CheckRun(t.Context(), &events.RunRecord{
			Offsets: events.Offsets{events.MarketTopic: {read}},
			Seals:   []events.Seal{{Topic: events.MarketTopic, Offset: read - 1, Sum: sum}},
		}))
	}
	sum := batch.Messages[0].Sum()
	got := []string{check(2, sum), check(3, sum), check(2, sum+1)}
	testenv.OK(t, cluster.DeleteRecords(market, 0, 1))
	got = append(got, check(2, sum))
	if want := []string{"<nil>", "tail market 2", "tail market 1", "start market 0"}; !slices.Equal(got, want) {
		t.Errorf("got %q, want %q", got, want)
	}
	if _, err := log.Fetch(t.Context(), events.MarketTopic, 0, 3); !errors.Is(err, kafkalog.ErrRewound) {
		t.Errorf("reading beyond the end gave %v", err)
	}
}

func TestARunIsFoundWithoutAScan(t *testing.T) {
	cluster, options := start(t, kfake.NumBrokers(1))
	log := open(t, options)
	const runs = 20_000
	var messages []kafkalog.Message
	for seq := int64(1); seq <= runs; seq++ {
		value, err := json.Marshal(events.RunRecord{V: 1, Run: events.RunRef{Seq: seq}, At: int64(len(messages))})
		testenv.OK(t, err)
		// Every tenth is written twice, and the second copy does not count.
		messages = append(messages, slices.Repeat([]kafkalog.Message{{Value: value}}, int(1+seq%10/9))...)
	}
	for some := range slices.Chunk(messages, 50) {
		_, err := log.Append(t.Context(), events.RunsTopic, 0, some...)
		testenv.OK(t, err)
	}
	sealed := events.RunRecord{
		V: 1, Run: events.RunRef{Seq: runs + 1}, At: int64(len(messages)), Offsets: events.Offsets{},
		Seals: []events.Seal{{Topic: events.MarketTopic, Partition: 2, Offset: 7, Sum: 0xf0000001}},
		Lost:  []events.RunSpan{{First: 3, Last: 4}},
	}
	testenv.OK(t, log.AppendRun(t.Context(), &sealed))

	var fetches atomic.Int32
	cluster.ControlKey(int16(kmsg.Fetch), func(kmsg.Request) (kmsg.Response, error, bool) {
		fetches.Add(1)
		return nil, nil, false
	})
	for _, seq := range []int64{1, 9, 10, 12_345, runs + 1} {
		fetches.Store(0)
		found, err := log.SearchRuns(t.Context(), func(r *events.RunRecord) bool { return r.Run.Seq > seq })
		if err != nil || found.Run.Seq != seq || fetches.Load() > 16 {
			t.Fatalf("run %d was found as %+v in %d fetches: %v", seq, found, fetches.Load(), err)
		}
		same := slices.Equal(found.Seals, sealed.Seals) && slices.Equal(found.Lost, sealed.Lost)
		if seq > runs && !same {
			t.Errorf("the annex came back as %v and %v", found.Seals, found.Lost)
		}
	}
}
