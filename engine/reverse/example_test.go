package reverse_test

import (
	"fmt"
	"log"

	"github.com/riskmon/riskmon/engine/reverse"
)

// A portfolio loses from falling shares and from rising rates. The most
// plausible way to lose 10% is a little of both, not all of it from one.
func ExampleSearch() {
	var covariance reverse.Covariance
	covariance[reverse.Equity][reverse.Equity] = 0.08 * 0.08
	covariance[reverse.LongRate][reverse.LongRate] = 0.006 * 0.006
	space, err := reverse.NewSpace(covariance)
	if err != nil {
		log.Fatal(err)
	}
	search := reverse.Search{Space: space, Range: 10, Breaks: func(move reverse.Move) bool {
		return 0.5*move[reverse.Equity]-5*move[reverse.LongRate] < -0.1
	}}

	ray := search.Nearest(reverse.Effort{Starts: 3, Finest: 1.0 / 256})
	ray = search.First(ray, 1e-4)
	move := search.Move(ray)
	fmt.Printf("%.1f standard deviations: shares %.0f%%, long rate %+.1f points\n",
		ray.Distance, 100*move[reverse.Equity], 100*move[reverse.LongRate])
	// Output:
	// 2.0 standard deviations: shares -13%, long rate +0.7 points
}
