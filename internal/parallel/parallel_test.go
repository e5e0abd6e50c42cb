package parallel

import (
	"context"
	"slices"
	"testing"
)

func TestEachJobIsDoneOnce(t *testing.T) {
	done := make([]int, 100)
	For(t.Context(), 3, len(done), func(_, job int) { done[job]++ })
	if slices.Min(done) != 1 || slices.Max(done) != 1 {
		t.Errorf("the jobs were done %v times", done)
	}
}

func TestAnEndedContextStopsTheJobs(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	done := 0
	For(ctx, 1, 100, func(_, _ int) { done++; cancel() })
	cancel()
	if done != 1 {
		t.Errorf("%d jobs were done", done)
	}
}

func TestAPanicReachesTheCaller(t *testing.T) {
	defer func() {
		if cause := recover(); cause != "broken" {
			t.Errorf("recovered %v", cause)
		}
	}()
	For(t.Context(), 4, 8, func(_, _ int) { panic("broken") })
}
