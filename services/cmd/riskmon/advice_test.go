package main

import (
	"bytes"
	"strings"
	"testing"
)

// failure runs a command and returns its error's text.
func failure(args ...string) string {
	root := newRoot()
	root.SetArgs(args)
	root.SetOut(new(bytes.Buffer))
	root.SetErr(new(bytes.Buffer))
	if err := root.Execute(); err != nil {
		return err.Error()
	}
	return ""
}

func TestAdviceNamesOnlyFlagsThatTheCommandHas(t *testing.T) {
	r := newFeedRig(t)
	tick := r.write("RY.TO.csv", "Date,Close\n2017-06-12,94.2\n2017-06-13,9390\n")
	points := r.write("a.csv", "date,DGS10\n2008-09-12,374\n")
	misnamed := r.write("DGS10.csv", "date,DGS2\n2008-09-12,2.2\n")
	ingest := []string{"ingest", "--dry-run"}
	replay := []string{"replay", "--from", "2017-06-12", "--to", "2017-06-12", "--once", "--data"}
	for _, c := range []struct {
		command    []string
		file, want string
	}{
		{ingest, tick, "give --scale 1 if it is right"},
		{replay, tick, "give --vouch if it is right"},
		{ingest, points, "give --scale 0.01 if it is in basis points"},
		{replay, points, "multiply the file's values by 0.01 if it is in basis points"},
		{ingest, misnamed, "give --series us.yield_2y if the header is right, " +
			"or give --series us.yield_10y --column DGS2 if the name is"},
		{replay, misnamed, "name both the file and its values us.yield_10y if the name is"},
	} {
		if got := failure(append(c.command, c.file)...); !strings.HasSuffix(got, c.want) {
			t.Errorf("%s: got %q, want it to end %q", c.command[0], got, c.want)
		}
	}
	for _, advised := range [][]string{
		{tick, "--vouch"},
		{misnamed, "--series", "us.yield_2y"},
		{misnamed, "--series", "us.yield_10y", "--column", "DGS2"},
	} {
		if got := failure(append(ingest, advised...)...); got != "" {
			t.Errorf("%v does not work: %s", advised[1:], got)
		}
	}
}
