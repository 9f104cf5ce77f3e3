// Package embedded runs Kafka and NATS inside the process, on loopback, with their data in a state folder.
package embedded

import (
	"fmt"
	"net"
	"strconv"
	"time"

	"github.com/nats-io/nats-server/v2/server"
	"github.com/twmb/franz-go/pkg/kfake"
)

// Server is a running embedded broker.
type Server struct {
	// Address is what clients connect to.
	Address string
	Close   func()
	// Failed gives a *StorageError once the broker has failed to write to its folder.
	Failed <-chan error
}

// loopbackPort refuses to expose a broker that has no authentication.
func loopbackPort(address string) (host string, port int, err error) {
	host, portText, err := net.SplitHostPort(address)
	if err == nil {
		port, err = strconv.Atoi(portText)
	}
	if err != nil {
		return "", 0, fmt.Errorf("%q is not host:port", address)
	}
	if host == "localhost" {
		host = "127.0.0.1"
	}
	if !net.ParseIP(host).IsLoopback() {
		return "", 0, fmt.Errorf("%s is not a loopback address, and embedded brokers listen on no other", address)
	}
	return host, port, nil
}

// StartKafka serves the Kafka protocol at address, with its log in dir. Port 0 picks a free one.
func StartKafka(dir, address string) (*Server, error) {
	host, port, err := loopbackPort(address)
	if err != nil {
		return nil, fmt.Errorf("kafka.listen: %w", err)
	}
	listener, err := net.Listen("tcp", net.JoinHostPort(host, strconv.Itoa(port)))
	if err != nil {
		return nil, fmt.Errorf("start the embedded Kafka: %w; "+
			"set RISKMON_KAFKA_LISTEN to a free address, or use that server with --kafka", err)
	}
	log := newBrokerLog("Kafka", dir)
	cluster, err := kfake.NewCluster(kfake.NumBrokers(1), kfake.DataDir(dir), kfake.SyncWrites(), kfake.WithLogger(log),
		kfake.ListenFn(func(string, string) (net.Listener, error) { return listener, nil }))
	if err != nil {
		_ = listener.Close() // the cluster may have closed it already
		return nil, fmt.Errorf("open the Kafka log in %s: %w", dir, err)
	}
	return &Server{Address: cluster.ListenAddrs()[0], Close: cluster.Close, Failed: log.failed}, nil
}

// StartNATS serves NATS with JetStream at address, with its streams in dir. Port 0 picks a free one.
func StartNATS(dir, address string) (*Server, error) {
	host, port, err := loopbackPort(address)
	if err != nil {
		return nil, fmt.Errorf("nats.listen: %w", err)
	}
	if port == 0 {
		port = server.RANDOM_PORT
	} else if probe, err := net.Listen("tcp", address); err != nil {
		// The server itself reports a port in use only by never becoming ready.
		return nil, fmt.Errorf("start the embedded NATS: %w; "+
			"set RISKMON_NATS_LISTEN to a free address, or use that server with --nats", err)
	} else if err := probe.Close(); err != nil {
		return nil, err
	}
	nats, err := server.NewServer(&server.Options{
		Host: host, Port: port, NoSigs: true, NoLog: true,
		JetStream: true, StoreDir: dir,
		// The default is a share of the disk free at start, which could stop old streams from opening.
		JetStreamMaxStore: 1 << 50, JetStreamMaxMemory: 1 << 30,
	})
	if err != nil {
		return nil, fmt.Errorf("start the embedded NATS: %w", err)
	}
	log := newBrokerLog("NATS", dir)
	nats.SetLogger(log, false, false)
	nats.Start()
	stop := func() { nats.Shutdown(); nats.WaitForShutdown() }
	if !nats.ReadyForConnections(time.Minute) {
		stop()
		if len(log.failed) > 0 {
			return nil, <-log.failed
		}
		return nil, fmt.Errorf("the embedded NATS could not open %s; move that folder away and run `riskmon rebuild`",
			dir)
	}
	return &Server{Address: nats.ClientURL(), Close: stop, Failed: log.failed}, nil
}
