package main

import (
	"encoding/json"
	"fmt"
	"os/exec"
	"path/filepath"
	"syscall"
	"testing"
	"time"

	"github.com/stackel/stackel/internal/testenv"
)

// measure runs a command as a process that must print the given words, and
// reports its processor time and its peak memory too.
func measure(b *testing.B, words string, args func() []string) {
	var (
		busy time.Duration
		peak int64
	)
	for b.Loop() {
		p := spawn(b, nil, args()...)
		p.end(b, 0, words)
		busy += p.ProcessState.UserTime() + p.ProcessState.SystemTime()
		peak = max(peak, int64(p.ProcessState.SysUsage().(*syscall.Rusage).Maxrss)) //nolint:unconvert // int32 on 32 bits
	}
	b.ReportMetric(busy.Seconds()/float64(b.N), "cpu-s/op")
	b.ReportMetric(float64(peak)/1024, "peak-MiB")
}

// BenchmarkGrowth solves models with about 100, 1,000 and 10,000 variables in the follower.
func BenchmarkGrowth(b *testing.B) {
	for _, method := range []string{"auto", "ir"} {
		for _, c := range []struct {
			model string
			n     int
		}{{"control", 10}, {"control", 32}, {"control", 100}, {"tolls", 8}, {"tolls", 23}, {"tolls", 71}} {
			b.Run(fmt.Sprintf("%s/%s-%d", method, c.model, c.n), func(b *testing.B) {
				path := testenv.Shared(b, "problems", "scale", c.model+".blp")
				measure(b, "solved", func() []string {
					return []string{"solve", path, "--set", fmt.Sprint("n=", c.n), "--method", method, "--starts", "1"}
				})
			})
		}
	}
}

// BenchmarkSweep sweeps a model with two variables.
func BenchmarkSweep(b *testing.B) {
	for _, c := range []struct {
		method        string
		rows, workers int
	}{
		{"auto", 10_000, 1}, {"auto", 10_000, 2}, {"auto", 100_000, 2}, {"kkt", 10_000, 1}, {"kkt", 10_000, 2},
	} {
		b.Run(fmt.Sprintf("method=%s/rows=%d/workers=%d", c.method, c.rows, c.workers), func(b *testing.B) {
			measure(b, fmt.Sprintf("%d rows: %[1]d ", c.rows), func() []string {
				return []string{"sweep", marketModel, "--vary", fmt.Sprint("target=0:10:", c.rows),
					"--method", c.method, "--workers", fmt.Sprint(c.workers), "--out", b.TempDir()}
			})
		})
	}
}

// peerRows builds the peer's solver for each row, as peer.py does for each model,
// and prints the seconds that it took by the clock and of the processor, without
// its start-up.
const peerRows = `
import sys, time, peer
peer.timed(sys.argv[1], 1)
began = time.process_time()
clock = sum(peer.timed(sys.argv[1], 10, {"target": str(10*k/99)})[0] for k in range(100))
print([clock, time.process_time() - began])
`

// BenchmarkSweepPeer gives the peer 100 rows of BenchmarkSweep's range.
func BenchmarkSweepPeer(b *testing.B) {
	python, dir := testenv.Program(b, "python"), testenv.Shared(b, "peer")
	model, err := filepath.Abs(marketModel)
	if err != nil {
		b.Fatal(err)
	}
	var seconds [2]float64
	for b.Loop() {
		cmd := exec.Command(python, "-B", "-c", peerRows, model)
		cmd.Dir = dir
		out, err := cmd.CombinedOutput()
		if err != nil || json.Unmarshal(out, &seconds) != nil {
			b.Fatalf("%v\n%s", err, out)
		}
	}
	b.ReportMetric(seconds[0]*1e9, "ns/op")
	b.ReportMetric(seconds[1], "cpu-s/op")
}
