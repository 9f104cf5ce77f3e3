// Package fdic defines the quarterly filings of US banks as the FDIC's BankFind service gives
// them, and the tables in which they travel as events. See docs/fdic.md.
//
// It holds what was filed and judges none of it: package panel fills the gaps.
package fdic

import (
	"fmt"
	"math"
	"strconv"
)

// IDPrefix starts the id of every bank; its certificate number follows.
const IDPrefix = "fdic_"

// Quarter is 4·year + quarter - 1, so that quarters subtract.
type Quarter int

// Year returns the calendar year.
func (q Quarter) Year() int { return int(q) / 4 }

// OfYear returns the quarter's place in its year, from 1 to 4.
func (q Quarter) OfYear() int { return int(q)%4 + 1 }

func (q Quarter) String() string { return fmt.Sprintf("%dQ%d", q.Year(), q.OfYear()) }

// Filing is one bank's report for one quarter. The zero value has no field.
type Filing struct {
	// Cert is the FDIC's certificate number.
	Cert int
	Name string

	values [FieldCount]float64
	// filed has bit f set when field f is present.
	filed uint64
}

// ID returns the bank's id in results.
func (f *Filing) ID() string { return IDPrefix + strconv.Itoa(f.Cert) }

// Has reports whether every one of the fields was filed.
func (f *Filing) Has(fields ...Field) bool {
	for _, field := range fields {
		if f.filed&(1<<field) == 0 {
			return false
		}
	}
	return true
}

// Value returns a field, or zero if it was not filed.
func (f *Filing) Value(field Field) float64 { return f.values[field] }

// Set files a field. NaN takes it out.
func (f *Filing) Set(field Field, value float64) {
	if math.IsNaN(value) {
		f.values[field] = 0
		f.filed &^= 1 << field
		return
	}
	f.values[field] = value
	f.filed |= 1 << field
}

// Amended returns a copy of the filing with every field that the later one has.
func (f *Filing) Amended(later *Filing) *Filing {
	amended := *f
	if later.Name != "" {
		amended.Name = later.Name
	}
	for field := range FieldCount {
		if later.Has(field) {
			amended.Set(field, later.values[field])
		}
	}
	return &amended
}
