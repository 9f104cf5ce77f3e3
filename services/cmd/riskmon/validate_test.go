package main

import (
	"io"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/go-json-experiment/json"

	"github.com/riskmon/riskmon/services/testenv"
	"github.com/riskmon/riskmon/services/validate"
)

func runValidate(t *testing.T, args ...string) (string, error) {
	var out strings.Builder
	root := newRoot()
	root.SetOut(&out)
	root.SetErr(io.Discard)
	root.SetArgs(append([]string{"validate"}, args...))
	err := root.ExecuteContext(t.Context())
	return out.String(), err
}

func TestValidateScoresTheOnsetOf2008(t *testing.T) {
	testenv.Long(t)
	out := t.TempDir()
	text, err := runValidate(t, "--data", testenv.Shared(t, "data/history"), "--from", "2007-06-01",
		"--to", "2008-03-31", "--format", "json", "--out", out)
	testenv.OK(t, err)
	var card validate.Scorecard
	testenv.OK(t, json.Unmarshal([]byte(text), &card))
	for _, section := range card.Sections {
		if len(section.Contests)+len(section.Alarms) == 0 {
			t.Errorf("%s has no score: %v", section.Name, section.Lacks)
		}
	}
	// The recession dates come from the folder beside the data.
	us := card.Sections[1].Alarms[0]
	if len(us.Recessions) != 1 || us.Recessions[0].LeadDays == nil || *us.Recessions[0].LeadDays < 30 {
		t.Errorf("the US alert did not precede the recession: %+v", us)
	}
	if saved, err := os.ReadFile(filepath.Join(out, "scorecard.md")); err != nil || string(saved) != card.Markdown() {
		t.Errorf("scorecard.md is not the scorecard printed; error %v", err)
	}
}

func TestValidateNamesTheFlagAtFault(t *testing.T) {
	empty := t.TempDir()
	for want, args := range map[string][]string{
		"give --data":     nil,
		"--format is":     {"--data", empty, "--format", "pdf"},
		"--from:":         {"--data", empty, "--from", "2008"},
		"--to is":         {"--data", empty, "--from", "2009-01-01", "--to", "2008-01-01"},
		"--published: ":   {"--data", empty, "--published", filepath.Join(empty, "absent")},
		"mdy, dmy or ymd": {"--data", empty, "--dates", "backwards"},
		"no series":       {"--data", empty},
	} {
		if _, err := runValidate(t, args...); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q gave %v, want %q", args, err, want)
		}
	}
}
