package main

import (
	"bytes"
	"fmt"
	"net/http"
	"net/http/httptest"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/riskmon/riskmon/services/testenv"
)

// feedRig runs commands in a state folder of its own, with a local server for both publishers.
type feedRig struct {
	*testing.T
	dir, state string
	server     *httptest.Server
}

func newFeedRig(t *testing.T) feedRig {
	server := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		switch id := r.FormValue("id"); id {
		case "":
			fmt.Fprint(w, `{"observations":[]}`)
		case "VIXCLS":
			fmt.Fprint(w, "observation_date,VIXCLS\n2008-09-15,31.70\n")
		default:
			fmt.Fprintf(w, "observation_date,%s\n", id)
		}
	}))
	t.Cleanup(server.Close)
	dir := t.TempDir()
	r := feedRig{t, dir, filepath.Join(dir, "state"), server}
	for _, name := range []string{"RISKMON_FRED_URL", "RISKMON_FRED_API_URL", "RISKMON_VALET_URL"} {
		t.Setenv(name, server.URL)
	}
	t.Setenv("FRED_API_KEY", "")
	t.Setenv("RISKMON_KAFKA", "")
	t.Setenv("RISKMON_STATE", r.state)
	t.Setenv("RISKMON_CONFIG", r.write("config.yaml", "fetch: {requests_per_minute: 100000, start: 2000-01-01}\n"))
	return r
}

func (r feedRig) write(name, text string) string {
	path := filepath.Join(r.dir, name)
	testenv.OK(r, os.WriteFile(path, []byte(text), 0o644))
	return path
}

// expect runs a command and looks for a text in its output, its error and its notes, in that order.
func (r feedRig) expect(want string, args ...string) {
	r.Helper()
	var out, notes bytes.Buffer
	root := newRoot()
	root.SetArgs(args)
	root.SetOut(&out)
	root.SetErr(&notes)
	if err := root.ExecuteContext(r.Context()); err != nil {
		fmt.Fprintf(&out, "failed: %v\n", err)
	}
	if got := out.String() + notes.String(); !strings.Contains(got, want) {
		r.Errorf("%v: got %q, want %q", args, got, want)
	}
}

func TestIngestCommand(t *testing.T) {
	r := newFeedRig(t)
	prices := r.write("prices.csv", "Date;Open;Close\n15.09.2008;1;1.192,70\n12.09.2008;1;1.251,70\n")
	r.expect("series,date,value\nmine,2008-09-12,1251.7\nmine,2008-09-15,1192.7\n",
		"ingest", prices, "--series", "mine", "--dry-run")
	r.expect(`failed: series "mine" is not in the catalogue`, "ingest", prices, "--series", "mine")
	r.expect("failed: ", "ingest", r.write("GSPC.csv", "Date,Close\n2008-09-12,1251.7\n"),
		r.write("DGS10.csv", "DATE,DGS10\n2008-09-12,374\n"))
	if _, err := os.Stat(r.state); err == nil {
		t.Error("a dry run or a refused file started a broker")
	}
	r.expect("published 2 events; 0 were known", "ingest", prices, "--series", "us.equity")
	r.expect("published 0 events; 2 were known", "ingest", prices, "--series", "us.equity")

	books := filepath.Join(r.dir, "books.xlsx")
	r.expect(books, "template", "banks", "--out", books)
	r.expect("bank_filing:bank_f,", "ingest", books, "--dry-run")
}

func TestFetchCommand(t *testing.T) {
	r := newFeedRig(t)
	r.expect("1 new or revised values", "fetch")
	r.expect("0 new or revised values", "fetch")
	folder := filepath.Join(r.dir, "history")
	r.expect("no ca.equity: ", "fetch", "--out", folder)
	r.expect("us.vix,2008-09-15,31.7\n", "ingest", folder, "--dry-run")

	r.server.Close()
	r.expect("cannot be reached", "fetch")
	r.expect("--data DIR, or use --simulated", "replay", "2008", "--once")
}
