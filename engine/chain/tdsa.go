package chain

import (
	"errors"
	"slices"

	"github.com/riskmon/riskmon/engine/book"
	"github.com/riskmon/riskmon/engine/cdm"
	"github.com/riskmon/riskmon/engine/scenario"
	"github.com/riskmon/riskmon/engine/tdsa"
	"github.com/riskmon/riskmon/events"
)

// creditParts is what MFRAF takes from the sector models and TDSA.
type creditParts struct {
	defaults Part[*cdm.Forecast]
	// projections follow the order of the bank book.
	projections Part[[]tdsa.Projection]
}

func (f *Front) gatherCredit(r *run, in *Inputs) {
	in.LoanHistory = gather(f, r, "cdm/history", f.readLoanHistory)
	in.LoanToday = gather(f, r, "cdm/today", f.readLoanToday)
	in.HouseholdConditions = gather(f, r, "hram/conditions", readHouseholdConditions)
	in.Arrears = gather(f, r, "hram/arrears", readArrears)
}

// creditStages takes a path through firms and households to the banks. name is the rows' scenario.
func creditStages(r *run, in Inputs, name string, path Part[scenario.Path]) creditParts {
	var (
		defaults   Part[*cdm.Forecast]
		households Part[[]tdsa.Cycle]
	)
	r.together(func(r *run) { defaults = cdmStages(r, in, name, path) }, func(r *run) { households = hramStages(r, in, name, path) })
	solvency := solvencyInput{in.Banks, path, Optional[*cdm.Forecast]{defaults}, Optional[[]tdsa.Cycle]{households}, in.Calibration.Value.TDSA, name}
	return creditParts{defaults, stage(r, "tdsa/"+name, solvency, projectSolvency)}
}

// CreditUnder runs CDM, HRAM and TDSA alone along any path, such as a RealisedPath. name is the rows' scenario.
func (b *Back) CreditUnder(in Inputs, name string, path Part[scenario.Path]) Output {
	r := &run{cache: &b.cache}
	creditStages(r, in, name, path)
	return r.Output
}

type solvencyInput struct {
	Banks      Part[BankBook]
	Path       Part[scenario.Path]
	Defaults   Optional[*cdm.Forecast]
	Households Optional[[]tdsa.Cycle]
	Params     tdsa.Params
	Scenario   string
}

// cycles takes household sectors from HRAM and the rest from CDM, which also stands in where HRAM has no answer.
func (in solvencyInput) cycles(rep *report) []tdsa.Cycle {
	cycles := slices.Clone(in.Households.Value)
	if i := slices.IndexFunc(cycles, func(c tdsa.Cycle) bool { return c.Sector == book.Consumer }); i >= 0 {
		cycles = append(cycles, tdsa.Cycle{Sector: book.Cards, Past: cycles[i].Past, Ahead: cycles[i].Ahead})
	}
	if !in.Defaults.OK() {
		return cycles
	}
	for _, sector := range in.Defaults.Value.Sectors {
		if slices.ContainsFunc(cycles, func(c tdsa.Cycle) bool { return c.Sector == sector.Name }) {
			continue
		}
		if sector.Name == book.Mortgages || sector.Name == book.Consumer {
			rep.status(sector.Name, events.MissingInput, "HRAM has no arrears for "+sector.Name+", so CDM's rates stand in")
		}
		cycles = append(cycles, tdsa.Cycle{Sector: sector.Name, Past: cdm.DefaultRates(sector.Past), Ahead: sector.DefaultRate[1:]})
	}
	return cycles
}

func projectSolvency(in solvencyInput, rep *report) ([]tdsa.Projection, error) {
	cycles := in.cycles(rep)
	if len(cycles) == 0 {
		return nil, errors.New("neither CDM nor HRAM gave default rates")
	}
	path := in.Path.Value[:min(len(in.Path.Value), 3*cdm.Horizon+1)]
	projections, err := tdsa.Project(in.Params, in.Banks.Value.Banks, path, cycles)
	if err != nil {
		return nil, err
	}
	system := make([]tdsa.Quarter, len(projections[0].Quarters))
	for _, bank := range projections {
		for _, loan := range bank.Quarters[0].Loans {
			if loan.Follows == "" {
				rep.status(loan.Sector, events.MissingInput, "no model gave default rates for "+loan.Sector+", so its PD is not stressed")
			}
		}
		for t, q := range bank.Quarters {
			sum := &system[t]
			sum.CET1, sum.RWA, sum.CreditLoss = sum.CET1+q.CET1, sum.RWA+q.RWA, sum.CreditLoss+q.CreditLoss
			sum.PreProvisionIncome, sum.Provisions = sum.PreProvisionIncome+q.PreProvisionIncome, sum.Provisions+q.Provisions
			sum.NetIncome, sum.Dividends = sum.NetIncome+q.NetIncome, sum.Dividends+q.Dividends
		}
		reportSolvency(rep.rows(in.Scenario, bank.Bank), bank.Quarters, 4)
	}
	rows := rep.rows(in.Scenario, events.System)
	reportSolvency(rows, system, 1)
	reportIncome(rows, system)
	return projections, nil
}

// reportSolvency gives the CET1 ratio every so many quarters, its low point, and total losses.
func reportSolvency(rows rowWriter, quarters []tdsa.Quarter, every int) {
	var ratios []float64
	losses := 0.0
	for t, q := range quarters[1:] {
		ratios, losses = append(ratios, q.CET1/q.RWA), losses+q.CreditLoss
		if (t+1)%every == 0 {
			rows.at("cet1_ratio", 3*(t+1), ratios[t])
		}
	}
	rows.add("cet1_low", slices.Min(ratios))
	rows.add("credit_losses", losses)
}

func reportIncome(rows rowWriter, quarters []tdsa.Quarter) {
	rows.add("cet1_ratio", quarters[0].CET1/quarters[0].RWA)
	for end := 4; end < len(quarters); end += 4 {
		var year tdsa.Quarter
		for _, q := range quarters[end-3 : end+1] {
			year.PreProvisionIncome += q.PreProvisionIncome
			year.Provisions += q.Provisions
			year.NetIncome += q.NetIncome
			year.Dividends += q.Dividends
		}
		rows.at("pre_provision_income", 3*end, year.PreProvisionIncome)
		rows.at("provisions", 3*end, year.Provisions)
		rows.at("net_income", 3*end, year.NetIncome)
		rows.at("dividends", 3*end, year.Dividends)
		rows.at("rwa", 3*end, quarters[end].RWA)
	}
}
