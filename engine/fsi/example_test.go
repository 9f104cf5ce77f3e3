package fsi_test

import (
	"fmt"
	"log"

	"github.com/riskmon/riskmon/engine/fsi"
	"github.com/riskmon/riskmon/engine/rng"
	"github.com/riskmon/riskmon/schemas"
)

// The index is high only when the segments are stressed together.
func Example() {
	var params fsi.Params
	if err := schemas.Defaults("fsi", &params); err != nil {
		log.Fatal(err)
	}
	segment := func(name string) fsi.Segment {
		return fsi.Segment{Name: name, Weight: 1, Indicators: make([]fsi.Indicator, 1)}
	}
	index := fsi.New(&params, []fsi.Segment{segment("shares"), segment("credit"), segment("money")})

	// Two simulated years of calm. Each indicator is ranked among its own past values.
	random := rng.New(1, "example").Draw(0)
	for range 500 {
		index.Commit([]float64{random.Float64(), random.Float64(), random.Float64()})
	}
	fmt.Printf("an ordinary day: %.2f\n", index.Peek([]float64{0.5, 0.5, 0.5}).Value)
	fmt.Printf("one segment at a record: %.2f\n", index.Peek([]float64{2, 0.5, 0.5}).Value)
	for day := range 20 {
		record := float64(2 + day)
		index.Commit([]float64{record, record, record})
	}
	fmt.Printf("all at records for a month: %.2f\n", index.Peek([]float64{30, 30, 30}).Value)
	// Output:
	// an ordinary day: 0.11
	// one segment at a record: 0.20
	// all at records for a month: 0.83
}
