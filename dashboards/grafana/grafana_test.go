package grafana

import (
	"bytes"
	"encoding/json"
	"errors"
	"io/fs"
	"net/http"
	"net/http/httptest"
	"os"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/goccy/go-yaml"
	"github.com/grafana/grafana-foundation-sdk/go/cog/plugins"
	"github.com/grafana/grafana-foundation-sdk/go/dashboard"
	"github.com/grafana/grafana-foundation-sdk/go/expr"

	"github.com/riskmon/riskmon/dashboards"
)

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

// faults undoes the SDK's habit of returning an empty list of errors as an error.
func faults(err error) error {
	if err == nil || err.Error() == "" {
		return nil
	}
	return err
}

// strictly decodes and validates a dashboard, and its field configs, which the SDK's own strict decoding passes over.
//
//nolint:staticcheck // The sdk writes, and file provisioning reads, the first version of the schema.
func strictly(text []byte) (decoded dashboard.Dashboard, err error) {
	var raw struct {
		Panels []struct{ FieldConfig json.RawMessage }
	}
	err = errors.Join(faults(new(dashboard.Dashboard).UnmarshalJSONStrict(text)),
		json.Unmarshal(text, &raw), json.Unmarshal(text, &decoded))
	for _, panel := range raw.Panels {
		err = errors.Join(err, faults(new(dashboard.FieldConfigSource).UnmarshalJSONStrict(panel.FieldConfig)))
	}
	return decoded, errors.Join(err, faults(decoded.Validate()))
}

func TestStrictDecodingNoticesAStrayField(t *testing.T) {
	plugins.RegisterDefaultPlugins()
	text := string(must(Dashboard(&dashboards.Boards()[0])))
	for _, beside := range []string{
		`"schemaVersion"`,
		`"gridPos"`,
		`"showHeader"`,
		`"skipUrlSync"`,
		`"iconColor"`,
		`"keepTime"`,
		`"matcher"`,
	} {
		if _, err := strictly([]byte(strings.Replace(text, beside, `"stray": 1, `+beside, 1))); err == nil {
			t.Errorf("a stray field beside %s passes", beside)
		}
	}
}

func TestCommittedFilesAreGenerated(t *testing.T) {
	files, committed := must(Files()), os.DirFS("../../deploy/grafana")
	for name, want := range files {
		if got, err := fs.ReadFile(committed, name); err != nil || !bytes.Equal(got, want) {
			t.Errorf("%s is out of date; run `riskmon dashboards --out deploy/grafana`", name)
		}
	}
	for _, name := range must(fs.Glob(committed, "dashboards/*")) {
		if files[name] == nil {
			t.Errorf("%s is no longer generated", name)
		}
	}
}

func TestDashboardsPassStrictDecoding(t *testing.T) {
	plugins.RegisterDefaultPlugins()
	used := regexp.MustCompile(`\$\{([a-z][a-z0-9_]*)`)
	for _, board := range allBoards() {
		text := must(Dashboard(board))
		decoded, err := strictly(text)
		if err != nil {
			t.Fatalf("%s: %v", board.ID, err)
		}
		if len(decoded.Panels) < len(board.Panels) {
			t.Errorf("%s has %d panels of %d", board.ID, len(decoded.Panels), len(board.Panels))
		}
		for _, name := range used.FindAllSubmatch(text, -1) {
			if !slices.ContainsFunc(decoded.Templating.List,
				func(v dashboard.VariableModel) bool { return v.Name == string(name[1]) }) {
				t.Errorf("%s uses the variable %s, which it lacks", board.ID, name[1])
			}
		}
	}
}

func TestProvisioningAgrees(t *testing.T) {
	files := must(Files())
	var sources struct{ Datasources []struct{ UID, Type string } }
	if err := yaml.Unmarshal(files["provisioning/datasources/riskmon.yaml"], &sources); err != nil {
		t.Fatal(err)
	}
	if got := sources.Datasources[0]; got.UID != datasource["uid"] || got.Type != datasource["type"] {
		t.Errorf("the data source is %v, but dashboards ask for %v", got, datasource)
	}
	var alerting struct {
		Groups []struct {
			Rules []struct {
				Data []struct{ Model json.RawMessage }
			}
		}
	}
	if err := json.Unmarshal(files["provisioning/alerting/riskmon.json"], &alerting); err != nil {
		t.Fatal(err)
	}
	for _, rule := range alerting.Groups[0].Rules {
		if err := faults(new(expr.TypeReduce).UnmarshalJSONStrict(rule.Data[1].Model)); err != nil {
			t.Error(err)
		}
		if err := faults(new(expr.TypeThreshold).UnmarshalJSONStrict(rule.Data[2].Model)); err != nil {
			t.Error(err)
		}
	}
}

func TestPush(t *testing.T) {
	var pushed []string
	server := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		var body struct {
			Dashboard struct{ UID string }
			Overwrite bool
		}
		_, password, _ := r.BasicAuth()
		switch {
		case r.Header.Get("Authorization") != "Bearer good-token" && password != "good-password":
			http.Error(w, "{}", http.StatusUnauthorized)
		case r.URL.Path != "/grafana/api/dashboards/db" || json.NewDecoder(r.Body).Decode(&body) != nil || !body.Overwrite:
			http.Error(w, "{}", http.StatusBadRequest)
		default:
			pushed = append(pushed, body.Dashboard.UID)
			_, _ = w.Write([]byte(`{"status":"success"}`))
		}
	}))
	defer server.Close()
	for _, credential := range []string{"good-token", "admin:good-password"} {
		pushed = nil
		if n, err := Push(t.Context(), server.URL+"/grafana", credential); err != nil || n != len(allBoards()) ||
			len(pushed) != n || pushed[0] != "riskmon-overview" {
			t.Errorf("pushed %d (%v): %v", n, pushed, err)
		}
	}
	for _, c := range []struct{ address, credential, want string }{
		{server.URL + "/grafana", "secret", "401"},
		{server.URL + "/grafana", "admin:secret", "401"},
		{strings.Replace(server.URL, "//", "//admin:secret@", 1), "", "without a user or password"},
		{"", "secret", "must be like"},
	} {
		if _, err := Push(t.Context(), c.address, c.credential); err == nil ||
			!strings.Contains(err.Error(), c.want) || strings.Contains(err.Error(), "secret") {
			t.Errorf("got %v, want %q and no secret", err, c.want)
		}
	}
}
