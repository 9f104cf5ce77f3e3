package deploy

import (
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/goccy/go-yaml"

	"github.com/riskmon/riskmon/services/config"
	"github.com/riskmon/riskmon/services/testenv"
)

// service is what the tests read of `docker-compose config`.
type service struct {
	Command     []string          `json:"command"`
	Environment map[string]string `json:"environment"`
	Profiles    []string          `json:"profiles"`
	Ports       []any             `json:"ports"`
}

func read(t *testing.T, path string) string {
	text, err := os.ReadFile(path)
	testenv.OK(t, err)
	return string(text)
}

// newEnvFile runs a copy of init.sh, and returns the script and the file that it wrote.
func newEnvFile(t *testing.T) (script, envFile string) {
	dir := t.TempDir()
	script = filepath.Join(dir, "init.sh")
	testenv.OK(t, os.WriteFile(script, []byte(read(t, "init.sh")), 0o600))
	testenv.OK(t, exec.Command("sh", script).Run())
	return script, filepath.Join(dir, ".env")
}

// composeConfig only reads the files; it needs no container engine.
func composeConfig(t *testing.T, envFile string) ([]byte, error) {
	program, err := exec.LookPath("docker-compose")
	if err != nil {
		testenv.Missing(t, "docker-compose on PATH")
	}
	command := exec.Command(program, "--file", "compose.yaml", "--env-file", envFile, "--profile", "fetch", "config")
	command.Env = []string{"PATH=" + os.Getenv("PATH"), "HOME=" + t.TempDir()}
	return command.CombinedOutput()
}

func resolvedServices(t *testing.T) map[string]service {
	_, envFile := newEnvFile(t)
	text, err := composeConfig(t, envFile)
	if err != nil {
		t.Fatalf("%v: %s", err, text)
	}
	var stack struct {
		Services map[string]service `json:"services"`
	}
	testenv.OK(t, yaml.Unmarshal(text, &stack))
	return stack.Services
}

func TestPasswordsAreRandomPrivateAndRequired(t *testing.T) {
	script, envFile := newEnvFile(t)
	_, other := newEnvFile(t)
	first := read(t, envFile)
	if info, err := os.Stat(envFile); err != nil || info.Mode().Perm() != 0o600 || first == read(t, other) {
		t.Errorf(".env is not private, or not random (%v)", err)
	}
	if exec.Command("sh", script).Run() == nil || read(t, envFile) != first {
		t.Error("a second run did not leave the passwords alone")
	}
	testenv.OK(t, os.WriteFile(other, nil, 0o600))
	if text, err := composeConfig(t, other); err == nil || !strings.Contains(string(text), "set it in .env") {
		t.Errorf("without passwords Compose said %s", text)
	}
	for _, line := range regexp.MustCompile(`(?m)^ +\w*PASSWORD:.*`).FindAllString(read(t, "compose.yaml"), -1) {
		if !strings.Contains(line, "_PASSWORD:?") {
			t.Errorf("%s has a default", line)
		}
	}
}

func TestStackIsPinnedProbedAndPrivate(t *testing.T) {
	var stack struct {
		Services map[string]struct {
			Image       string   `json:"image"`
			ReadOnly    bool     `json:"read_only"`
			Ports       []string `json:"ports"`
			Volumes     []string `json:"volumes"`
			Healthcheck struct {
				Test []string `json:"test"`
			} `json:"healthcheck"`
		} `json:"services"`
	}
	testenv.OK(t, yaml.UnmarshalWithOptions([]byte(read(t, "compose.yaml")), &stack, yaml.AllowDuplicateMapKey()))
	if len(stack.Services) != 10 {
		t.Fatalf("read %d services", len(stack.Services))
	}
	pinned := regexp.MustCompile(`:\d+\.\d+\.\d+`)
	for name, s := range stack.Services {
		switch {
		case s.Image == "" && !s.ReadOnly:
			t.Errorf("%s can write to its file system", name)
		case s.Image != "" && (!pinned.MatchString(s.Image) || !strings.HasPrefix(s.Volumes[0], name+":")):
			t.Errorf("%s lacks a pinned image or a volume", name)
		case len(s.Healthcheck.Test) == 0 && name != "fetch":
			t.Errorf("%s has no health check", name)
		case slices.ContainsFunc(s.Ports, func(port string) bool { return !strings.HasPrefix(port, "127.0.0.1:") }):
			t.Errorf("%s publishes %v", name, s.Ports)
		}
		for _, volume := range s.Volumes {
			source, _, _ := strings.Cut(volume, ":")
			if _, err := os.Stat(source); strings.HasPrefix(source, "./") && err != nil {
				t.Errorf("%s mounts what is not there: %v", name, err)
			}
		}
	}
}

func TestImageHasAllItsSourceAndIsNotRoot(t *testing.T) {
	packages, err := exec.Command("go", "list", "-deps", "../services/cmd/riskmon").Output()
	testenv.OK(t, err)
	kept := strings.Fields(read(t, "../.dockerignore"))
	for _, path := range strings.Fields(string(packages)) {
		inside, ours := strings.CutPrefix(path, "github.com/riskmon/riskmon/")
		if top, _, _ := strings.Cut(inside, "/"); ours && !slices.Contains(kept, "!"+top) {
			t.Errorf(".dockerignore leaves out %s", inside)
		}
	}
	dockerfile := read(t, "Dockerfile")
	goVersion := regexp.MustCompile(`(?m)^go (\d+\.\d+)`).FindStringSubmatch(read(t, "../go.mod"))[1]
	if !strings.Contains(dockerfile, "FROM golang:"+goVersion+".") ||
		!regexp.MustCompile(`(?m)^USER [1-9]`).MatchString(dockerfile) {
		t.Errorf("the Dockerfile must build with Go %s and run as a user other than root", goVersion)
	}
}

func TestConfigLoadsWithItsReceiversTurnedOn(t *testing.T) {
	uncomment := strings.NewReplacer("# - {", "- {", "# watchdog:", "watchdog:")
	path := filepath.Join(t.TempDir(), "riskmon.yaml")
	testenv.OK(t, os.WriteFile(path, []byte(uncomment.Replace(read(t, "riskmon.yaml"))), 0o600))
	c, err := config.Load(path)
	testenv.OK(t, err)
	testenv.OK(t, c.HTTP.CheckExposure(c.HTTP.Listen))
	if len(c.Alerts.Receivers) != 3 || !c.Watchdog.HeartbeatURL.IsSet() {
		t.Errorf("the receivers are %+v", c.Alerts.Receivers)
	}
	for _, id := range c.Alerts.Rules[0].Except {
		if _, ok := c.Catalogue.Lookup(id); !ok {
			t.Errorf("%s is not in the catalogue", id)
		}
	}
}

func TestGrafanaGetsEveryVariableOfItsDataSource(t *testing.T) {
	services := resolvedServices(t)
	environment := services["grafana"].Environment
	for _, variable := range regexp.MustCompile(`\$\{?(\w+)`).FindAllStringSubmatch(read(t,
		"grafana/provisioning/datasources/riskmon.yaml"), -1) {
		if environment[variable[1]] == "" {
			t.Errorf("Grafana lacks %s", variable[1])
		}
	}
	if environment["CLICKHOUSE_PASSWORD"] != services["clickhouse"].Environment["READER_PASSWORD"] {
		t.Error("Grafana does not have the reader's password")
	}
}

func TestTheSingleKafkaBrokerSyncsEveryWrite(t *testing.T) {
	if every := resolvedServices(t)["kafka"].Environment["KAFKA_LOG_FLUSH_INTERVAL_MESSAGES"]; every != "1" {
		t.Errorf("it syncs every %q messages", every)
	}
}
