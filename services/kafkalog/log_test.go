package kafkalog_test

import (
	"crypto/tls"
	"errors"
	"strings"
	"testing"
	"time"

	"github.com/twmb/franz-go/pkg/kfake"

	"github.com/riskmon/riskmon/events"
	"github.com/riskmon/riskmon/services/kafkalog"
	"github.com/riskmon/riskmon/services/retry"
	"github.com/riskmon/riskmon/services/secure"
	"github.com/riskmon/riskmon/services/testenv"
)

func start(t *testing.T, settings ...kfake.Opt) (*kfake.Cluster, kafkalog.Options) {
	cluster, err := kfake.NewCluster(settings...)
	testenv.OK(t, err)
	t.Cleanup(cluster.Close)
	options := kafkalog.DefaultOptions()
	options.Brokers = strings.Join(cluster.ListenAddrs(), ",")
	return cluster, options
}

func open(t *testing.T, options kafkalog.Options) *kafkalog.Log {
	client, err := kafkalog.Connect(t.Context(), options)
	testenv.OK(t, err)
	t.Cleanup(client.Close)
	log, err := client.Create(t.Context(), "test")
	testenv.OK(t, err)
	return log
}

func publish(t *testing.T, log *kafkalog.Log, series ...string) {
	var all []events.Event
	for _, id := range series {
		all = append(all, events.Event{V: 1, Type: events.Observation, Series: id, KnownAt: time.Unix(1, 0), Value: 1})
	}
	testenv.OK(t, log.Publish(t.Context(), all))
}

func readMarket(t *testing.T, log *kafkalog.Log) (messages, partitions int) {
	ends, err := log.Ends(t.Context(), events.MarketTopic)
	testenv.OK(t, err)
	for partition, end := range ends[events.MarketTopic] {
		for _, err := range log.Scan(t.Context(), events.MarketTopic, partition, 0, end) {
			testenv.OK(t, err)
			messages++
		}
		partitions += int(min(end, 1))
	}
	return messages, partitions
}

func TestReplicatedTopicsSurviveAChangeOfLeaders(t *testing.T) {
	cluster, options := start(t, kfake.NumBrokers(3))
	options.Replicas = 3
	log := open(t, options)
	if info := cluster.TopicInfo("riskmon.test.market"); info.NumReplicas != 3 || *info.Configs["retention.ms"] != "-1" {
		t.Errorf("the topic is %+v", info)
	}
	publish(t, log, strings.Fields("a b c d e f g h")...)
	cluster.ShufflePartitionLeaders()
	publish(t, log, strings.Fields("i j k l")...)
	if messages, partitions := readMarket(t, log); messages != 12 || partitions != 3 {
		t.Errorf("read %d messages from %d partitions", messages, partitions)
	}
}

func TestALogWithoutItsStartIsRefused(t *testing.T) {
	cluster, options := start(t, kfake.NumBrokers(1))
	options.Partitions = 1
	log := open(t, options)
	publish(t, log, "a")
	publish(t, log, "b")
	testenv.OK(t, cluster.DeleteRecords("riskmon.test.market", 0, 1))
	if _, err := log.Fetch(t.Context(), events.MarketTopic, 0, 0); !retry.IsPermanent(err) ||
		!strings.Contains(err.Error(), "was deleted") {
		t.Errorf("got %v", err)
	}
}

func TestARunRecordFromADeposedTrackerDoesNotCount(t *testing.T) {
	_, options := start(t, kfake.NumBrokers(1))
	log := open(t, options)
	record := func(seq, at int64, id string) *events.RunRecord {
		return &events.RunRecord{V: 1, Run: events.RunRef{ID: id, Seq: seq}, At: at}
	}
	testenv.OK(t, log.AppendRun(t.Context(), record(1, 0, "first")))
	testenv.OK(t, log.AppendRun(t.Context(), record(2, 1, "successor")))
	for range 6 {
		if err := log.AppendRun(t.Context(), record(2, 1, "deposed")); !errors.Is(err, kafkalog.ErrOvertaken) {
			t.Fatalf("got %v", err)
		}
	}
	last, next, err := log.LastRun(t.Context())
	if err != nil || last.Run.ID != "successor" || next != 8 {
		t.Errorf("the last run is %+v, the next offset %d: %v", last, next, err)
	}
}

func TestTLSAndSASL(t *testing.T) {
	const password = "correct horse"
	certificate := testenv.NewCertificate(t)
	for _, mechanism := range []string{"PLAIN", "SCRAM-SHA-256", "SCRAM-SHA-512"} {
		t.Run(mechanism, func(t *testing.T) {
			t.Parallel()
			_, options := start(t, kfake.NumBrokers(1), kfake.EnableSASL(), kfake.Superuser(mechanism, "riskmon", password),
				kfake.TLS(&tls.Config{Certificates: []tls.Certificate{certificate.Pair}, MinVersion: tls.VersionTLS12}))
			options.TLS = secure.TLS{CA: certificate.CertFile}
			options.SASL = kafkalog.SASL{
				Mechanism: mechanism,
				User:      "riskmon",
				Password:  secure.Secret{File: testenv.File(t, "secret", password+"\n")},
			}
			log := open(t, options)
			publish(t, log, "a")
			if messages, _ := readMarket(t, log); messages != 1 {
				t.Errorf("read %d messages", messages)
			}
			options.SASL.Password.File = testenv.File(t, "secret", "wrong horse")
			if _, err := kafkalog.Connect(t.Context(), options); err == nil || strings.Contains(err.Error(), "horse") {
				t.Errorf("with a wrong password: %v", err)
			}
		})
	}
}
