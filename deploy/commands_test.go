package deploy

import (
	"fmt"
	"net/http"
	"net/http/httptest"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"sync/atomic"
	"syscall"
	"testing"
	"time"

	"github.com/nats-io/nats-server/v2/server"
	"github.com/spf13/pflag"

	"github.com/riskmon/riskmon/events"
	"github.com/riskmon/riskmon/services/embedded"
	"github.com/riskmon/riskmon/services/feed/bundled"
	"github.com/riskmon/riskmon/services/testenv"
	"github.com/riskmon/riskmon/services/testenv/realdata"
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
	if options.JetStreamMaxStore < 100<<30 {
		t.Fatal("NATS would refuse the streams on a small disk")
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

// lightModels cuts the draws, since these tests are about the plumbing.
const lightModels = "calibration: {hram: {split_share: 0}, mfraf: {draws: 200}, network: {draws: 200}}\n"

// The test's data ends on a Monday, and its replay begins on the Friday before.
var lastDay = events.NewDate(2024, time.June, 3)

// stack stands in for the Compose stack. Its addresses are those of servers that the test
// started, and ClickHouse's login is left out: the local one has no users.
type stack struct {
	t        *testing.T
	services map[string]service
	local    []string
	fetched  atomic.Bool
	running  map[string][]*container
}

func newStack(t *testing.T) *stack {
	s := &stack{t: t, services: resolvedServices(t), running: make(map[string][]*container)}
	kafka, err := embedded.StartKafka(t.TempDir(), "127.0.0.1:0")
	testenv.OK(t, err)
	t.Cleanup(kafka.Close)
	publisher := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		s.fetched.Store(true)
		http.NotFound(w, r)
	}))
	t.Cleanup(publisher.Close)
	const login = "  user: riskmon\n  password: {env: CLICKHOUSE_PASSWORD}\n"
	settings, made := read(t, "riskmon.yaml"), s.services["clickhouse"].Environment
	samePassword := made["CLICKHOUSE_PASSWORD"] == s.services["sink"].Environment["CLICKHOUSE_PASSWORD"]
	if !strings.Contains(settings, login) || made["CLICKHOUSE_USER"] != "riskmon" || !samePassword {
		t.Fatal("the sink's login is not the one that the ClickHouse image creates")
	}
	settings = strings.Replace(settings, login, "", 1) + lightModels
	s.local = []string{
		"RISKMON_CONFIG=" + testenv.File(t, "riskmon.yaml", settings),
		"RISKMON_KAFKA=" + kafka.Address,
		"RISKMON_NATS=" + startNATS(t, s.services["nats"].Environment),
		"RISKMON_CLICKHOUSE=" + testenv.StartClickHouse(t).Address,
		"RISKMON_FRED_URL=" + publisher.URL, "RISKMON_FRED_API_URL=" + publisher.URL, "RISKMON_VALET_URL=" + publisher.URL,
	}
	return s
}

// container is the binary with one service's environment and nowhere to write.
type container struct {
	process *exec.Cmd
	url     string
	ended   chan error
}

func (s *stack) start(service string, args []string) *container {
	listen := fmt.Sprint("127.0.0.1:", testenv.FreePort(s.t))
	process := exec.CommandContext(s.t.Context(), testenv.Binary(s.t), args...)
	process.Dir, process.Stderr = s.t.TempDir(), s.t.Output()
	for variable, value := range s.services[service].Environment {
		process.Env = append(process.Env, variable+"="+value)
	}
	// Permissions do not stop root, but no one can make a folder inside a file.
	unwritable := testenv.File(s.t, "read-only", "")
	process.Env = slices.Concat(process.Env, s.local,
		[]string{"RISKMON_LISTEN=" + listen, "TMPDIR=" + unwritable, "HOME=" + unwritable})
	testenv.OK(s.t, process.Start())
	c := &container{process: process, url: "http://" + listen, ended: make(chan error, 1)}
	go func() { c.ended <- process.Wait() }()
	return c
}

// wait checks that the container ends well, and has written nothing.
func (s *stack) wait(c *container) {
	if err := <-c.ended; err != nil {
		s.t.Fatalf("%v: %v", c.process.Args[1:], err)
	}
	if written, _ := os.ReadDir(c.process.Dir); len(written) > 0 {
		s.t.Errorf("%v wrote %v, but its container is read-only", c.process.Args[1:], written)
	}
}

// scale starts or stops containers until a service has so many, and waits for their health check.
func (s *stack) scale(name string, count int) {
	if _, ok := s.services[name]; !ok || count > 1 && len(s.services[name].Ports) > 0 {
		s.t.Fatalf("the stack cannot have %d of %s", count, name)
	}
	for _, c := range s.running[name][min(count, len(s.running[name])):] {
		testenv.OK(s.t, c.process.Process.Signal(syscall.SIGTERM))
		s.wait(c)
		s.running[name] = s.running[name][:count]
	}
	for len(s.running[name]) < count {
		c := s.start(name, s.services[name].Command)
		s.running[name] = append(s.running[name], c)
		testenv.Eventually(s.t, name+" is ready", func() bool {
			if len(c.ended) > 0 {
				s.t.Fatalf("%s ended: %v", name, <-c.ended)
			}
			return name == "fetch" && s.fetched.Load() || ask(c.url+"/readyz", "", "") == http.StatusOK
		})
	}
}

// ask returns the status of a GET, or with a body of a POST. It is zero if there is no answer.
func ask(url, password, body string) int {
	method := http.MethodGet
	if body != "" {
		method = http.MethodPost
	}
	request, err := http.NewRequest(method, url, strings.NewReader(body))
	if err != nil {
		return 0
	}
	request.SetBasicAuth("riskmon", password)
	request.Header.Set("Content-Type", "application/json")
	response, err := http.DefaultClient.Do(request)
	if err != nil || response.Body.Close() != nil {
		return 0
	}
	return response.StatusCode
}

var riskmonServices = []string{"tracker", "worker", "sink", "alerter", "web", "fetch"}

// compose does what `docker compose` would with the arguments. data stands for any folder that is mounted.
func (s *stack) compose(line, data string) {
	flags := pflag.NewFlagSet(line, pflag.ContinueOnError)
	flags.SetInterspersed(false)
	profile, scale := flags.String("profile", "", ""), flags.StringToInt("scale", nil, "")
	volume, recreate := flags.StringP("volume", "v", "", ""), flags.Bool("force-recreate", false, "")
	for _, ignored := range []string{"rm", "build", "detach"} {
		flags.Bool(ignored, false, "")
	}
	testenv.OK(s.t, flags.Parse(strings.Fields(line)))
	verb := flags.Arg(0)
	testenv.OK(s.t, flags.Parse(flags.Args()[1:]))
	switch {
	case verb == "run":
		command := strings.Join(flags.Args()[1:], " ")
		if mount := strings.Split(*volume, ":"); len(mount) > 1 {
			command = strings.ReplaceAll(command, mount[1], data)
		}
		// The episode would take minutes, and the data of the test does not cover it.
		command = strings.Replace(command, "replay 2008", fmt.Sprint("replay --from ", lastDay-3, " --to ", lastDay), 1)
		s.wait(s.start(flags.Arg(0), strings.Fields(command)))
	case verb == "restart" || verb == "stop" || verb == "up" && *recreate:
		for _, name := range flags.Args() {
			s.scale(name, 0)
			if verb != "stop" {
				s.scale(name, 1)
			}
		}
	case verb == "up":
		for _, name := range riskmonServices {
			if profiles := s.services[name].Profiles; len(profiles) == 0 || slices.Contains(profiles, *profile) {
				s.scale(name, max((*scale)[name], 1))
			}
		}
	default:
		s.t.Fatalf("the test cannot run docker compose %s", line)
	}
}

// documentedCommands returns the arguments of each `docker compose` in the manual, the deployment's page first.
func documentedCommands(t *testing.T) (lines []string) {
	pages, err := filepath.Glob("../docs/*.md")
	testenv.OK(t, err)
	for _, page := range slices.Concat([]string{"../docs/deploy.md", "../README.md"}, pages) {
		for _, match := range regexp.MustCompile("docker compose ([^`#\n]+)").FindAllStringSubmatch(read(t, page), -1) {
			if line := strings.TrimSpace(match[1]); !slices.Contains(lines, line) {
				lines = append(lines, line)
			}
		}
	}
	return lines
}

func TestEveryDocumentedCommandWorksUnderTheContainersConditions(t *testing.T) {
	testenv.Long(t)
	s := newStack(t)
	table := []byte("date,series,value\n")
	for _, e := range bundled.Simulated(realdata.Catalogue(t), 1, lastDay-100, lastDay) {
		if slices.Contains([]string{"us.spread.baa", "us.vix", "us.yield_10y"}, e.Series) && e.Period > lastDay-500 {
			table = fmt.Appendf(table, "%s,%s,%g\n", e.Period, e.Series, e.Value)
		}
	}
	data := filepath.Dir(testenv.File(t, "history.csv", string(table)))
	commands := documentedCommands(t)
	if len(commands) < 6 {
		t.Fatalf("found only %q", commands)
	}
	for _, line := range commands {
		t.Log("docker compose", line)
		s.compose(line, data)
	}

	page, password := s.running["web"][0].url, s.services["web"].Environment["PAGE_PASSWORD"]
	if ask(page, "", "") != http.StatusUnauthorized || ask(page, password, "") != http.StatusOK {
		t.Error("the page does not ask for the stack's password")
	}
	if status := ask(page+"/api/v1/whatif", password, `{"run":"last","changes":["run.seed=2"]}`); status != http.StatusOK {
		t.Errorf("a what-if gave %d", status)
	}
	for _, name := range riskmonServices {
		s.scale(name, 0)
	}
}
