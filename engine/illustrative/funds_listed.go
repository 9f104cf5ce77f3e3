package illustrative

import (
	"github.com/riskmon/riskmon/engine/book"
	"github.com/riskmon/riskmon/engine/scenario"
)

// ListedFunds returns invented holdings for the ten real funds whose prices the
// catalogue knows. Each portfolio is a judgement from the fund's mandate, not a
// filing. Each is given 0.1 billion, so that it shows its realised return beside
// the book without adding a foreign fund's size to Canadian sales.
func ListedFunds() []book.Fund {
	var (
		investmentGrade = scenario.ByRating{0.03, 0.17, 0.45, 0.35}
		highYield       = scenario.ByRating{0, 0, 0, 0.02, 0.42, 0.42, 0.14}
		blend           = scenario.ByRating{0.05, 0.15, 0.30, 0.30, 0.12, 0.06, 0.02}
	)
	fund := func(id, name string, style book.Style, corporate, duration,
		sensitivity float64, ratings scenario.ByRating) book.Fund {
		const cash = 0.01
		return book.Fund{
			ID: id, Name: name + " (illustrative holdings)", Style: style, Assets: 0.1,
			Allocation: book.Allocation{Cash: cash, Government: 1 - cash - corporate, Corporate: corporate},
			Ratings:    ratings, Duration: duration, Sensitivity: sensitivity,
		}
	}
	return []book.Fund{
		fund("xbb", "XBB.TO", book.Index, 0.29, 6.8, 1.4, investmentGrade),
		fund("xsb", "XSB.TO", book.Index, 0.33, 2.7, 1.4, investmentGrade),
		fund("zag", "ZAG.TO", book.Index, 0.29, 7.0, 1.4, investmentGrade),
		fund("agg", "AGG", book.Index, 0.25, 5.0, 1.4, investmentGrade),
		fund("lqd", "LQD", book.Index, 0.98, 7.5, 1.8, investmentGrade),
		fund("hyg", "HYG", book.Index, 0.98, 4.0, 2.4, highYield),
		fund("jnk", "JNK", book.Index, 0.98, 4.2, 2.4, highYield),
		fund("pttrx", "PTTRX", book.Active, 0.25, 5.0, 1.5, blend),
		fund("vbmfx", "VBMFX", book.Index, 0.25, 5.2, 1.4, investmentGrade),
		fund("vfisx", "VFISX", book.Active, 0, 2.2, 1.2, scenario.ByRating{}),
	}
}
