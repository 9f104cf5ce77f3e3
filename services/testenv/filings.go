package testenv

import (
	"fmt"
	"math"
	"strings"
)

// The made-up banks of Filings that stand out.
const (
	// BondBank put uninsured deposits into long bonds.
	BondBank = "fdic_101"
	// BuildersBank lends for construction.
	BuildersBank = "fdic_102"
	// Branch files no capital.
	Branch = "fdic_103"
)

// Filings returns a BankFind table of made-up banks for the given report dates, such as 20231231.
// Beside the three above it has banks plain ones, numbered from 1, of USD 400 billion and down.
func Filings(banks int, dates ...string) string {
	var text strings.Builder
	text.WriteString("CERT,REPDTE,NAMEFULL,ASSET,CHBAL,SC,LNLSGR,LNCI,LNRECONS,LNRENRES,LNREMULT,LNRERES," +
		"LNCON,LNCRCD,NCLNLS,LNATRES,DEP,DEPUNINS,RBCT1C,RWAJ,INTINC,EINTEXP,NONII,NONIX,ELNATR,NETINC\n")
	for _, date := range dates {
		year := float64(10*(date[4]-'0')+date[5]-'0') / 12
		file := func(cert int, name string, assets float64, shares ...float64) {
			fmt.Fprintf(&text, "%d,%s,%q,%.0f", cert, date, name, assets)
			for _, share := range shares {
				fmt.Fprintf(&text, ",%.0f", share*assets)
			}
			for _, flow := range []float64{0.04, 0.01, 0.01, 0.022, 0.002, 0.012} {
				fmt.Fprintf(&text, ",%.0f", flow*year*assets)
			}
			text.WriteString("\n")
		}
		for cert := 1; cert <= banks; cert++ {
			file(cert, fmt.Sprint("PLAIN BANK ", cert), 4e8/math.Pow(float64(cert), 1.5),
				0.15, 0.2, 0.6, 0.2, 0.02, 0.1, 0.03, 0.2, 0.04, 0.01, 0.005, 0.01, 0.8, 0.2, 0.1, 0.7)
		}
		file(101, "LONG BOND BANK, N.A.", 5e7, 0.05, 0.7, 0.2, 0.2, 0, 0, 0, 0, 0, 0, 0.001, 0.003, 0.9, 0.8, 0.06, 0.4)
		file(102, "BUILDERS <&> SAVINGS", 1e5,
			0.1, 0.1, 0.75, 0.05, 0.6, 0.1, 0, 0, 0, 0, 0.04, 0.01, 0.85, 0.05, 0.08, 0.8)
		file(103, "A FOREIGN BRANCH", 2e6, 0.5, 0.1, 0.3, 0.3, 0, 0, 0, 0, 0, 0, 0, 0, 0.5, 0.4, 0, 0)
	}
	return text.String()
}
