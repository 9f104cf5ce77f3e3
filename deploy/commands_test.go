package deploy

import (
	"fmt"
	"net/http"
	"net/http/httptest"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"sync/atomic"
	"syscall"
	"testing"
	"time"

	"github.com/nats-io/nats-server/v2/server"

	"github.com/riskmon/riskmon/services/embedded"
	"github.com/riskmon/riskmon/services/testenv"
)

// startNATS runs the stack's nats.conf, moved to a loopback port and a temporary folder.
func startNATS(t *testing.T, environment map[string]string) (url string) {
	for name, value := range environment {
		t.Setenv(name, value)
	}
	options, err := server.ProcessConfigFile("nats.conf")
	testenv.OK(t, err)
	if options.Password == "" {
		t.Fatal("NATS asks for no password")
	}
	options.Host, options.Port, options.HTTPPort = "127.0.0.1", server.RANDOM_PORT, 0
	options.StoreDir, options.NoSigs = t.TempDir(), true
	nats, err := server.NewServer(options)
	testenv.OK(t, err)
	nats.Start()
	t.Cleanup(nats.Shutdown)
	if !nats.ReadyForConnections(time.Minute) {
		t.Fatal("NATS did not start")
	}
	return nats.ClientURL()
}

func answers(url, password string, status int) bool {
	request, err := http.NewRequest(http.MethodGet, url, nil)
	if err != nil {
		return false
	}
	request.SetBasicAuth("riskmon", password)
	response, err := http.DefaultClient.Do(request)
	return err == nil && response.Body.Close() == nil && response.StatusCode == status
}

// Each of the stack's commands runs with its own environment and the stack's config.
// All addresses point at servers that the test started, and ClickHouse's login is left out: the local one has no users.
func TestBinaryRunsTheStacksCommands(t *testing.T) {
	services := resolvedServices(t)
	kafka, err := embedded.StartKafka(t.TempDir(), "127.0.0.1:0")
	testenv.OK(t, err)
	t.Cleanup(kafka.Close)
	var fetched atomic.Bool
	publisher := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		fetched.Store(true)
		http.NotFound(w, r)
	}))
	t.Cleanup(publisher.Close)
	const login = "  user: riskmon\n  password: {env: CLICKHOUSE_PASSWORD}\n"
	configFile, settings := filepath.Join(t.TempDir(), "riskmon.yaml"), read(t, "riskmon.yaml")
	made := services["clickhouse"].Environment
	if !strings.Contains(settings, login) || made["CLICKHOUSE_USER"] != "riskmon" || made["CLICKHOUSE_PASSWORD"] != services["sink"].Environment["CLICKHOUSE_PASSWORD"] {
		t.Fatal("the sink's login is not the one that the ClickHouse image creates")
	}
	testenv.OK(t, os.WriteFile(configFile, []byte(strings.Replace(settings, login, "", 1)), 0o600))
	local := []string{
		"RISKMON_CONFIG=" + configFile, "RISKMON_KAFKA=" + kafka.Address, "RISKMON_NATS=" + startNATS(t, services["nats"].Environment),
		"RISKMON_CLICKHOUSE=" + testenv.StartClickHouse(t).Address,
		"RISKMON_FRED_URL=" + publisher.URL, "RISKMON_FRED_API_URL=" + publisher.URL, "RISKMON_VALET_URL=" + publisher.URL,
	}
	for _, name := range []string{"tracker", "worker", "sink", "alerter", "web", "fetch"} {
		t.Run(name, func(t *testing.T) {
			s, listen := services[name], fmt.Sprint("127.0.0.1:", testenv.FreePort(t))
			process := exec.CommandContext(t.Context(), testenv.Binary(t), s.Command...)
			process.Dir, process.Stderr = t.TempDir(), t.Output()
			for variable, value := range s.Environment {
				process.Env = append(process.Env, variable+"="+value)
			}
			process.Env = append(append(process.Env, local...), "RISKMON_LISTEN="+listen)
			testenv.OK(t, process.Start())
			ended := make(chan error, 1)
			go func() { ended <- process.Wait() }()
			testenv.Eventually(t, "it is ready", func() bool {
				if len(ended) > 0 {
					t.Fatalf("it ended: %v", <-ended)
				}
				return name == "fetch" && fetched.Load() || answers("http://"+listen+"/readyz", "", http.StatusOK)
			})
			page, password := "http://"+listen, s.Environment["PAGE_PASSWORD"]
			if name == "web" && (!answers(page, "", http.StatusUnauthorized) || !answers(page, password, http.StatusOK)) {
				t.Error("the page does not ask for the stack's password")
			}
			testenv.OK(t, process.Process.Signal(syscall.SIGTERM))
			testenv.OK(t, <-ended)
			if written, _ := filepath.Glob(filepath.Join(process.Dir, "*")); written != nil {
				t.Errorf("it wrote %v, but its container is read-only", written)
			}
		})
	}
}
