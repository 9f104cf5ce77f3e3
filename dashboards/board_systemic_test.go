package dashboards

import "testing"

func TestFirmsKeepToTheirOwnPanelsAndCurrency(t *testing.T) {
	m := memory{}
	m.put("firms/observed/EUR/firms", 1, 1)
	for _, entity := range []string{"bank_a", "firm_x", "firms"} {
		m.put("cca/observed/"+entity+"/expected_loss", 1, 2)
	}
	for id, want := range map[string][2]string{
		"claims-table": {"bank_a", "CAD billions"},
		"firms-claims": {"firm_x", "EUR billions"},
	} {
		_, p := Find(id)
		lines := p.InCurrencies(m, 1).Evaluate(m, Selection{From: 1, To: 1})
		if len(lines) != 1 || [2]string{lines[0].Name, lines[0].Series.Unit.Name} != want {
			t.Errorf("%s shows %+v, want %v", id, lines, want)
		}
	}
}
