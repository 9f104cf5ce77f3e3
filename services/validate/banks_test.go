package validate_test

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/riskmon/riskmon/services/feed/files"
	"github.com/riskmon/riskmon/services/testenv"
	"github.com/riskmon/riskmon/services/testenv/realdata"
	"github.com/riskmon/riskmon/services/validate"
)

// scoreMadeUpBanks scores the made-up filings of 2022 against keys in which the Federal Reserve
// finds the given loan losses, and the five banks numbered from failed on fail in 2025.
func scoreMadeUpBanks(t *testing.T, loanLosses float64, failed int) []validate.Section {
	catalogue, dir := realdata.Catalogue(t), t.TempDir()
	closings := "Bank Name,Cert,Closing Date\nA,102,3/14/2025\n"
	for cert := failed; cert < failed+4; cert++ {
		closings += fmt.Sprintf("B,%d,5/30/2025\n", cert)
	}
	for name, text := range map[string]string{
		"failed.csv": closings,
		"leads.csv":  "id_rssd,cert\n11,1\n12,101\n13,102\n",
		"results.csv": "dt_exercise_quarter,id_rssd,scenario_name,common_equity_tier1_actual_rat," +
			"common_equity_tier1_min_rat,loss_total_loan_rate\n" + strings.ReplaceAll(fmt.Sprintf(
			"12/31/2021,,S,12,10,5\n12/31/2022,,S,12,9,%g\n12/31/2022,11,S,12,9,4\n12/31/2022,12,S,12,9,5\n"+
				"12/31/2022,13,S,12,9,20\n12/31/2022,,Adverse,12,11,1\n", loanLosses), "S", "Severely Adverse"),
		"path.csv": "Scenario Name,Date,Real GDP growth,CPI inflation rate,Unemployment rate," +
			"3-month Treasury rate,10-year Treasury yield,BBB corporate yield,Dow Jones Total Stock Market Index," +
			"House Price Index,Market Volatility Index\n" +
			"Actual,2022 Q4,2,2,4,3,4,5.5,100,100,15\nSeverely Adverse,2023 Q1,-8,1,10,0.1,2,7,50,70,60\n",
	} {
		testenv.OK(t, os.WriteFile(filepath.Join(dir, name), []byte(text), 0o600))
	}
	keys, err := validate.ReadBankKeys(dir)
	testenv.OK(t, err)
	feed, _, err := files.Read([]string{
		testenv.File(t, "filings.csv", testenv.Filings(20, "20221231")),
		testenv.File(t, "VIXCLS.csv", "date,VIXCLS\n2022-06-01,25.7\n2023-03-01,20.6\n"),
	}, catalogue, files.Options{})
	testenv.OK(t, err)
	card, err := validate.Run(t.Context(), validate.Input{
		Catalogue: catalogue, Feed: feed, BankKeys: keys, OnlyBanks: true,
	})
	testenv.OK(t, err)
	if len(card.Sections) != 3 || len(card.Sections[0].Aims) != 3 || len(card.Sections[2].Aims) != 1 {
		t.Fatalf("the scorecard is %s", card.Text())
	}
	return card.Sections
}

func TestKeysScoreUSBanksAndNeverMoveThem(t *testing.T) {
	sections := scoreMadeUpBanks(t, 6, 1)
	fall, losses, correlation := sections[0].Aims[0], sections[0].Aims[1], sections[0].Aims[2]
	if fall.Lowest != 2 || fall.Highest != 4 || fall.RivalScore != 2 || losses.Lowest != 5.25 || losses.RivalScore != 5 {
		t.Errorf("the aims are %+v and %+v", fall, losses)
	}
	if !correlation.Met() {
		t.Errorf("the builders' bank should lose most, as in the key: %+v", correlation)
	}
	if area := sections[2].Aims[0]; !strings.HasPrefix(area.Subject, "2022: 5 failures") {
		t.Errorf("got %+v", area)
	}
	if len(sections[1].Lacks) != 1 {
		t.Errorf("without later filings the actual path lacks %q", sections[1].Lacks)
	}

	other := scoreMadeUpBanks(t, 30, 10)[0].Aims
	if other[0].Model != fall.Model || other[1].Model != losses.Model || other[1].Met() {
		t.Errorf("with other keys the model gives %+v", other)
	}
}
