package network_test

import (
	"testing"

	"github.com/riskmon/riskmon/engine/network"
	"github.com/riskmon/riskmon/engine/state"
	"github.com/riskmon/riskmon/schemas"
	"github.com/riskmon/riskmon/services/feed/files"
	"github.com/riskmon/riskmon/services/testenv"
	"github.com/riskmon/riskmon/services/testenv/realdata"
)

func TestEBABanks(t *testing.T) {
	paths := []string{
		testenv.Shared(t, "data/books/eba-2016-exposures.csv"),
		testenv.Shared(t, "data/books/eba-2016-impairments.csv"),
	}
	catalogue, day := realdata.Catalogue(t), realdata.Date(t, "2017-06-30")
	filings, _, err := files.Read(paths, catalogue, files.Options{})
	if err != nil {
		t.Fatal(err)
	}
	fold := state.New(catalogue)
	fold.Advance(filings[len(filings)-1].KnownAt)
	for i := range filings {
		fold.Add(&filings[i])
	}
	view := fold.View(day)
	request := network.Request{Seed: 1, Banks: view.Banks(), Exposures: view.Exposures()}
	if err := schemas.Defaults("network", &request.Params); err != nil {
		t.Fatal(err)
	}
	for _, request.Params.Stress = range []float64{1.5, 4} {
		result, err := network.Run(request)
		if err != nil || result.Wide == nil || result.Unsettled > 0 ||
			len(result.Refused) > 0 || len(result.Wide.Banks) != 51 {
			t.Fatalf("%+v, %v", result, err)
		}
		pd, loss := result.Wide.DefaultProbability, result.Wide.MeanLoss
		t.Logf("stress %g: default probability %+v, loss %+v", request.Params.Stress, pd, loss)
		if pd.FireSale < pd.Network || loss.FireSale <= loss.Network {
			t.Error("fire sales add less than the network")
		}
	}
}
