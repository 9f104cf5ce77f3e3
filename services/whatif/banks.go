package whatif

import (
	"slices"
	"strings"

	"github.com/riskmon/riskmon/engine/book"
	"github.com/riskmon/riskmon/engine/chain"
)

const bankFields = "cet1, cet1_ratio, rwa, cash, maturing_debt or core_deposits"

// changeBanks takes bank.ID.FIELD for one bank and banks.FIELD for each.
func (out *changed) changeBanks(changes []change) error {
	if len(changes) == 0 {
		return nil
	}
	filed := out.inputs.Banks
	if !filed.OK() {
		return changes[0].errorf("the run has no banks to change: %s", filed.Missing)
	}
	banks := slices.Clone(filed.Value.Banks)
	for _, c := range changes {
		chosen, field, err := c.chooseBanks(banks)
		if err != nil {
			return err
		}
		for i := range chosen {
			if err := c.applyToBank(&chosen[i], field); err != nil {
				return err
			}
		}
	}
	for _, bank := range banks {
		if err := bank.Check().Err(); err != nil {
			return changes[len(changes)-1].errorf("after the changes, bank %q: %w", bank.ID, err)
		}
	}
	out.inputs.Banks = chain.NewPart(chain.BankBook{Banks: banks, Exposures: filed.Value.Exposures}, filed.Provenance)
	return nil
}

func (c change) chooseBanks(banks []book.Bank) (chosen []book.Bank, field string, err error) {
	if field, all := strings.CutPrefix(c.name, "banks."); all {
		return banks, field, nil
	}
	rest, _ := strings.CutPrefix(c.name, "bank.")
	dot := strings.LastIndex(rest, ".")
	var ids []string
	for i, bank := range banks {
		if dot >= 0 && bank.ID == rest[:dot] {
			return banks[i : i+1], rest[dot+1:], nil
		}
		ids = append(ids, bank.ID)
	}
	return nil, "", c.errorf("write bank.ID.FIELD or banks.FIELD; the ids are %.300s", strings.Join(ids, ", "))
}

// applyToBank lets long-term debt, which is what a filing leaves over, balance the change.
func (c change) applyToBank(bank *book.Bank, field string) (err error) {
	cet1, cash := bank.CET1, bank.Cash
	switch field {
	case "cet1_ratio":
		var ratio float64
		ratio, err = c.level(cet1/bank.RWA, rate)
		bank.CET1 = ratio * bank.RWA
	case "cet1":
		bank.CET1, err = c.amount(cet1)
	case "rwa":
		bank.RWA, err = c.amount(bank.RWA)
	case "cash":
		bank.Cash, err = c.amount(cash)
	case "maturing_debt":
		bank.MaturingDebt, err = c.amount(bank.MaturingDebt)
	case "core_deposits":
		bank.CoreDeposits, err = c.amount(bank.CoreDeposits)
	default:
		return c.errorf("a bank has no field %.40q to change; use %s", field, bankFields)
	}
	bank.Tier1 = bank.CET1 + (bank.Tier1 - cet1)
	bank.LeverageExposure += bank.Cash - cash
	return err
}

// amount applies the change to a sum of money. A percentage added or taken away is a share of the sum.
func (c change) amount(now float64) (float64, error) {
	if strings.HasSuffix(c.value, "%") && (c.operator == add || c.operator == subtract) {
		change, err := c.move(share)
		return now * (1 + change), err
	}
	return c.level(now, money)
}
