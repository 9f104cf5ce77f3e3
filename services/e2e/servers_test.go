package e2e

import (
	"fmt"
	"log"
	"os"
	"strings"
	"testing"

	"github.com/nats-io/nats-server/v2/server"

	"github.com/riskmon/riskmon/services/bus"
	"github.com/riskmon/riskmon/services/embedded"
	"github.com/riskmon/riskmon/services/kafkalog"
	"github.com/riskmon/riskmon/services/testenv"
)

// roleVariable makes the test binary act as a broker, so that a broker is a process that can be killed.
const roleVariable = "E2E_BROKER"

func TestMain(m *testing.M) {
	var err error
	switch os.Getenv(roleVariable) {
	case "":
		m.Run()
		return
	case "kafka":
		_, err = embedded.StartKafka(os.Args[1], os.Args[2])
	case "nats":
		err = serveNATS(os.Args[1])
	}
	if err != nil {
		log.Fatal(err)
	}
	log.Print("started")
	select {}
}

func serveNATS(configFile string) error {
	options, err := server.ProcessConfigFile(configFile)
	if err != nil {
		return err
	}
	nats, err := server.NewServer(options)
	if err == nil {
		nats.Start()
	}
	return err
}

func freeAddress(t testing.TB) string { return fmt.Sprintf("127.0.0.1:%d", testenv.FreePort(t)) }

// brokers is a Kafka and a NATS server or cluster, each in a process of its own, with the test's connections to them.
type brokers struct {
	kafka        *process
	nats         []*process
	kafkaAddress string
	natsURL      string
	client       *kafkalog.Client
	bus          *bus.Bus
}

func startBrokers(t testing.TB, natsNodes int) *brokers {
	b := &brokers{kafkaAddress: freeAddress(t)}
	b.kafka = launch(t, []string{roleVariable + "=kafka"}, os.Args[0], t.TempDir(), b.kafkaAddress)
	var urls, routes []string
	for range natsNodes {
		urls, routes = append(urls, "nats://"+freeAddress(t)), append(routes, "nats://"+freeAddress(t))
	}
	for i := range natsNodes {
		config := fmt.Sprintf("server_name: %q\nlisten: %q\njetstream { store_dir: %q }\n",
			fmt.Sprint(i), strings.TrimPrefix(urls[i], "nats://"), t.TempDir())
		if natsNodes > 1 {
			config += fmt.Sprintf("cluster { name: test, listen: %q, routes: [%s] }\n",
				strings.TrimPrefix(routes[i], "nats://"), strings.Join(routes, ", "))
		}
		b.nats = append(b.nats,
			launch(t, []string{roleVariable + "=nats"}, os.Args[0], testenv.File(t, "nats.conf", config)))
	}
	b.natsURL = strings.Join(urls, ",")
	for _, p := range append([]*process{b.kafka}, b.nats...) {
		p.await("started", 1)
	}

	var err error
	kafka, nats := kafkalog.DefaultOptions(), bus.DefaultOptions()
	kafka.Brokers, nats.URL, nats.Replicas = b.kafkaAddress, b.natsURL, natsNodes
	b.client, err = kafkalog.Connect(t.Context(), kafka)
	testenv.OK(t, err)
	t.Cleanup(b.client.Close)
	b.bus, err = bus.Connect(t.Context(), nats)
	testenv.OK(t, err)
	t.Cleanup(b.bus.Close)
	return b
}

func (b *brokers) flags() []string { return []string{"--kafka", b.kafkaAddress, "--nats", b.natsURL} }
