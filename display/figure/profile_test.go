package figure

import (
	"fmt"
	"math"
	"testing"
)

func TestProfile(t *testing.T) {
	costs := [][]float64{{2, 1}, {3, 12}, {math.NaN(), 5}, {math.Inf(1), math.Inf(1)}}
	if ratios, err := costRatios(2, costs); err != nil || fmt.Sprint(ratios) != "[[1 2] [1 1 4]]" {
		t.Errorf("ratios %v, %v", ratios, err)
	}
	if p, err := Profile([]string{"a", "b"}, costs); err != nil || p.X.Min != 1 || p.X.Max <= 4 {
		t.Errorf("the axis does not hold every step: %v", err)
	}
	for _, bad := range [][][]float64{nil, {{1}}, {{0, 1}}} {
		if _, err := Profile([]string{"a", "b"}, bad); err == nil {
			t.Errorf("%v is accepted", bad)
		}
	}
}
