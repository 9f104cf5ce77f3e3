package files

import (
	"os"
	"path/filepath"
	"testing"

	"github.com/riskmon/riskmon/services/testenv"
	"github.com/riskmon/riskmon/services/testenv/realdata"
)

func TestATableOfNAVsStatesSplitsAndDistributions(t *testing.T) {
	path := filepath.Join(t.TempDir(), "navs.csv")
	const table = "fund,date,nav,split,distribution\nf,2016-03-14,20,,\nf,2016-03-15,10,2,\nf,2016-03-16,9,,1\n"
	testenv.OK(t, os.WriteFile(path, []byte(table), 0o644))
	all, _, err := Read([]string{path}, realdata.Catalogue(t), Options{})
	testenv.OK(t, err)
	if len(all) != 3 || all[1].Split != 2 || all[2].Distribution != 1 {
		t.Errorf("got %+v", all)
	}
}
