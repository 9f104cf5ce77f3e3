package bounds

import (
	"math"
	"testing"
)

func TestCheckNamesEveryProblemOnOneLine(t *testing.T) {
	if err := Check(Of("lags", 1, 1, 4), Of("share", 1.0, 0, 1)); err != nil {
		t.Errorf("the ends belong to the range: %v", err)
	}
	const want = "lags is 5; it must be from 1 to 4; share is NaN; it must be from 0 to 1"
	if err := Check(Of("lags", 5, 1, 4), Of("share", math.NaN(), 0, 1)); err == nil || err.Error() != want {
		t.Errorf("got %v", err)
	}
}
